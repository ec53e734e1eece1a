// From a function's text to its instructions.
#pragma once

#include <string_view>

#include "tests/ptx/instruction.hpp"

namespace ptx {

// The text has no comments. Throws a Fault that names whatever is unknown.
Function decode(std::string_view parameters, std::string_view body, bool is_kernel);

}  // namespace ptx
