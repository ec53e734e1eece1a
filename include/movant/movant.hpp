// The whole public API.
#pragma once

#include "movant/channels.hpp"
#include "movant/designs.hpp"
#include "movant/results.hpp"
#include "movant/run.hpp"
#include "movant/scenario.hpp"
#include "movant/tools.hpp"
