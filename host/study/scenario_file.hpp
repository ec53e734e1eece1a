// Scenario files, in TOML.
#pragma once

#include <string>

#include "movant/scenario.hpp"

namespace movant {

// `name` is for messages, and relative channel files are found beside it.
Study parse_study(const std::string& text, const std::filesystem::path& name);

// A file that gives this study back, with every key stated.
std::string to_toml(const Study& study);

Study read_scenario_file(const std::filesystem::path& file);

}  // namespace movant
