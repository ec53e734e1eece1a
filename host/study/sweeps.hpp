// Sweeps, and the points that their product gives.
#pragma once

#include <vector>

#include "host/study/keys.hpp"
#include "movant/results.hpp"

namespace movant {

struct StudyPoint {
  Scenario scenario;
  SweepPoint sweep;
};

// A sweep from V1,V2 or FROM:STEP:TO. For a key whose value is a list, ';' parts the values.
Sweep parse_sweep(std::string_view key, std::string_view values);

// The sweep with its key and values checked and in canonical form.
Sweep canonical_sweep(const Sweep& sweep);

// Every point, the last sweep varying fastest. One point if there is no sweep.
std::vector<StudyPoint> expand_sweeps(const Study& study);

// As "antennas=2, region=1".
std::string describe(const SweepPoint& sweep);

// Has a run say so, if a sweep replaces the value that the key has just been given.
void warn_if_swept(Study& study, const Key& key);

}  // namespace movant
