// A job's channels, as the host's types. Random ones are drawn on the calling thread.
#pragma once

#include "host/run/job.hpp"

namespace movant {

// The job's channels at its first point, whether given or drawn.
ChannelSource channels_of(const Job& job);

}  // namespace movant
