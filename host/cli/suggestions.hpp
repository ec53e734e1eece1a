// What a mistyped command line probably meant.
#pragma once

#include <string>
#include <vector>

namespace movant::cli {

// Advice for `--set KEY VALUE` and its like; empty if there is none.
std::string missing_equals_sign(const std::vector<std::string>& words);

// For the first unknown option, or outside a command the first unknown word.
std::string suggestion_for(const std::vector<std::string>& words,
                           const std::vector<std::string>& known, bool in_command);

}  // namespace movant::cli
