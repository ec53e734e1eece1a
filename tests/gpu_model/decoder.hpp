// From the disassembler's text of an instruction to what the model executes.
#pragma once

#include <string_view>

#include "tests/gpu_model/instruction.hpp"

namespace gpu_model {

// As in "@!P0 FFMA.FTZ R0, R1, -R2, R3". If any part is unknown, `execute` is null.
Instruction decode(std::string_view text, Control control);

}  // namespace gpu_model
