// Reading a line of anyone's solutions.jsonl.
#pragma once

#include "host/io/json_values.hpp"
#include "movant/results.hpp"

namespace movant {

// Absent members stay empty. The scheme's name is left in `label`.
Solution solution_from(JsonValue line);

// Every line of a file that a run wrote.
std::vector<Solution> read_solutions(const std::filesystem::path& file);

// A key's JSON value as it would be written for --set.
std::string key_text_from(JsonValue value);
// In the order of the keys' names.
SweepPoint sweep_from(JsonValue sweep);

}  // namespace movant
