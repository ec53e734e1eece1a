// A job's channels, as the host's types. Random ones are drawn on the calling thread.
#pragma once

#include "host/run/job.hpp"

namespace movant {

// The job's channels at its first point, whether given or drawn.
ChannelSource channels_of(const Job& job);
// As that, at any point.
ChannelSource channels_of(const Job& job, const Scenario& scenario);

enum class View { kTruth, kEstimate };

// The channels at one of the job's scenarios, on which designs are scored or which a solver sees.
ChannelSource channels_of(const Job& job, const Scenario& scenario, View view);

// The channels_id of those.
std::string channels_id_of(const Job& job, const Scenario& scenario, View view);

}  // namespace movant
