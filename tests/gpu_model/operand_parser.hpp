// From the disassembler's text of an operand to its fields.
#pragma once

#include <string_view>

#include "tests/gpu_model/instruction.hpp"

namespace gpu_model {

// As in "-|R4|", "c[0x0][R2+0x160]" or "!P0", without spaces. Empty if the form is unknown.
std::optional<Operand> parse_operand(std::string_view text);

}  // namespace gpu_model
