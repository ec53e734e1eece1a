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

// One key and value of a point, in that form.
SweepPoint::value_type sweep_label(std::string_view key, const std::string& value);

// Every point, the last sweep varying fastest. One point if there is no sweep.
std::vector<StudyPoint> expand_sweeps(const Study& study);

// As "antennas=2, region=1".
std::string describe(const SweepPoint& sweep);
// As " at antennas=2"; empty where there is no sweep.
inline std::string at_point(const SweepPoint& sweep) {
  return sweep.empty() ? "" : " at " + describe(sweep);
}

// Has a run say so, if a sweep replaces the value that the key has just been given.
void warn_if_swept(Study& study, const Key& key);

}  // namespace movant
