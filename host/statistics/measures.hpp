// The columns that a table or a figure can show, and the one that leads a study.
#pragma once

#include <string_view>

#include "host/statistics/columns.hpp"

namespace movant {

inline bool is_power(const Column& measure) { return measure.score == kernels::kPowerDbm; }
// Whether the row has a part in the measure's statistics.
inline bool counts_for(const Column& measure, const Row& row) {
  return is_power(measure) ? row.meets_targets : !row.failed;
}

// By its name or its heading. Throws InputError.
const Column& find_measure(std::string_view name);
const Column& measure_of(Objective objective);

// That of the objective which all the schemes have, or else of the scenario's.
const Column& leading_measure(const Study& study);
// The one whose outage `outage_rates` are for: the leading one, if that is a rate.
const Column& outage_measure_beside(const Column& lead);
// The one that --quantity names, or else the leading one.
const Column& chosen_measure(const Study& study, const std::string& quantity);

}  // namespace movant
