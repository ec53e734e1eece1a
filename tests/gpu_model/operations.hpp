// What each instruction does. Most that are missing take a few lines in one of these files.
#pragma once

#include <map>

#include "tests/gpu_model/instruction.hpp"

namespace gpu_model {

struct Operation {
  Execute execute;
  Unit unit;
};

// By the opcode, or by the opcode and the one modifier that chooses among its kinds: "MUFU.RCP".
using Operations = std::map<std::string, Operation, std::less<>>;

Operations float_operations();
Operations integer_operations();
Operations bit_operations();
Operations memory_operations();
Operations warp_operations();

}  // namespace gpu_model
