// Reading anyone's designs, from JSON Lines or a MATLAB file.
#pragma once

#include <functional>

#include "host/io/results/design_survey.hpp"
#include "host/study/sweeps.hpp"

namespace movant {

// A design with the labels that its file gives it.
struct DesignEntry {
  Design design;           // without positions, if its solver failed
  std::string scheme;      // empty if the file names none
  std::string definition;  // of a labelled scheme
  SweepPoint sweep;        // in the order of the keys' names
  std::int64_t realization;
  std::int64_t line;  // or its page of a MATLAB file, from 1
  bool is_numbered;   // or else its realization is its place
};

using TakeDesign = std::function<void(DesignEntry)>;

// Tells `notice` what was read and what was ignored. Any InputError, also from `take`, gets the
// file's name and the place. The study's sweeps stand in for labels that the file lacks.
void read_designs(const std::filesystem::path& file, const Study& study, const Notice& notice,
                  const Progress& progress, const TakeDesign& take);

void read_json_designs(const std::filesystem::path& file, const Study& study, DesignSurvey& survey,
                       const Progress& progress, const TakeDesign& take);
void read_mat_designs(const std::filesystem::path& file, const Study& study, DesignSurvey& survey,
                      const TakeDesign& take);

}  // namespace movant
