// The columns that a table or a figure can show, and the one that leads a study.
#pragma once

#include <string_view>

#include "host/statistics/columns.hpp"

namespace movant {

// By its name or its heading. Throws InputError.
const Column& find_measure(std::string_view name);
const Column& measure_of(Objective objective);

// That of the objective which all the schemes have, or else of the scenario's.
const Column& leading_measure(const Study& study);
// The one that --quantity names, or else the leading one.
const Column& chosen_measure(const Study& study, const std::string& quantity);

}  // namespace movant
