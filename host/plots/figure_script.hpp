// A figure's data and its commands for gnuplot.
#pragma once

#include "host/plots/chart.hpp"
#include "host/plots/gnuplot.hpp"

namespace movant {

Drawing drawing_of(const Figure& figure);

}  // namespace movant
