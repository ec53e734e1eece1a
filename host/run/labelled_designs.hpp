// One scheme's designs, from a file or from memory, under the labels that they came with.
#pragma once

#include <map>

#include "host/study/chosen_scheme.hpp"
#include "movant/designs.hpp"

namespace movant {

struct LabelledDesigns {
  using ByRealization = std::map<std::int64_t, Design>;

  std::string source;                            // for messages
  std::map<SweepPoint, ByRealization> by_point;  // an empty point stands for all
  std::optional<ChosenScheme> maker = {};
  bool one_serves_all = false;  // realizations
  bool is_from_file = false;
  bool are_numbered = false;
  bool has_any_beams = false;
  std::vector<std::int64_t> numbers = {};  // of each realization's design, if not its own

  [[nodiscard]] std::int64_t number_for(std::int64_t realization) const {
    if (one_serves_all) return 0;
    return realization < std::ssize(numbers) ? numbers[realization] : realization;
  }
};

// Of a file with several schemes, those of the one that has this scheme's name.
LabelledDesigns labelled_designs(const GivenScheme& scheme, const Study& study,
                                 const Notice& notice, const Progress& progress);

// The scheme that a file's `scheme` and `definition` name. Someone else's is a given one, which may
// carry keys.
std::optional<ChosenScheme> maker_of(const std::string& scheme, const std::string& definition);

// Of the maker's own keys, those under which its designs are scored. Positions alone also take
// those that say how beams are solved.
std::vector<Assignment> scoring_keys(const ChosenScheme& maker, const Study& study,
                                     bool positions_alone);

}  // namespace movant
