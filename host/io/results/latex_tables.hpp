// A summary's tables for a paper.
#pragma once

#include "host/io/results/sheets.hpp"

namespace movant {

// The first sheet is that of the measure's means.
std::string latex_tables(const Summary& summary, const Column& measure, int digits,
                         std::vector<Sheet> sheets, const Notice& notice);

}  // namespace movant
