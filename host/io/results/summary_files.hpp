// summary.csv, and the parts of summary.json that other reports share.
#pragma once

#include "host/io/json_input.hpp"
#include "movant/results.hpp"

namespace movant {

std::string summary_csv(const Summary& summary);

// Every key in use, with its value.
OrderedJson settings_json(const Study& study);

}  // namespace movant
