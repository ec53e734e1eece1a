// What a run says, before it starts, of keys that some of its schemes do not follow in full.
#pragma once

#include "host/run/job.hpp"

namespace movant {

void remark_on_keys(const Job& job, const Notice& notice);

// Given channels that are a run's other fade have themselves for their own other fade.
void warn_if_already_another_fade(const Job& job, const Notice& notice);

// For those who design for ideal radios.
std::string words_on_ignored_distortion(const std::vector<std::string>& designers);

inline constexpr const char* kIdleTarget =
    "target_rate has no effect without objective = least-power";
inline constexpr const char* kWithoutUserPositions =
    "where a design has no users' positions, beams = best moves the users; with other beams, or "
    "its own, they stay at the centres";

}  // namespace movant
