// A job's channels, as the host's types. Random ones are drawn on the calling thread.
#pragma once

#include "host/run/job.hpp"

namespace movant {

// The job's channels at its first point, whether given or drawn.
ChannelSource channels_of(const Job& job);
// As that, at any point.
ChannelSource channels_of(const Job& job, const Scenario& scenario);

enum class View {
  kTruth,     // on which designs are scored
  kEstimate,  // for which antennas are placed: with any errors, and perhaps in another fade
  kOwn,       // as they were given or drawn
};

// The channels at one of the job's scenarios.
ChannelSource channels_of(const Job& job, const Scenario& scenario, View view);

// For messages: what View::kEstimate is.
const char* name_of_estimate(const Scenario& scenario);

// The channels_id of those.
std::string channels_id_of(const Job& job, const Scenario& scenario, View view);

}  // namespace movant
