// Whether a run compares its schemes like with like.
#pragma once

#include "movant/results.hpp"

namespace movant {

// Where a given scheme's beams are not a baseline's, and how to level them; the keys that it has of
// its own; and which schemes are judged on fewer users.
std::vector<std::string> comparison_notes(const Summary& summary);

}  // namespace movant
