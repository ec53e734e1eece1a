// From a function's text to its instructions.
#pragma once

#include <string_view>

#include "tests/ptx/instruction.hpp"

namespace ptx {

// Without comments.
struct FunctionText {
  std::string_view parameters;
  std::string_view body;
  bool is_kernel;
  std::vector<std::string_view> dynamic_shared;  // the names of the memory that a launch sizes
  std::string_view result;                       // its declaration, if there is one
};

// Throws a Fault that names whatever is unknown.
Function decode(const FunctionText& text);

}  // namespace ptx
