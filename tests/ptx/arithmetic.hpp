// The instructions that compute registers from registers.
#pragma once

#include <string>

#include "tests/ptx/instruction.hpp"

namespace ptx {

// By the whole mnemonic, such as "fma.rn.ftz.f32"; null if it is unknown.
Compute find_arithmetic(const std::string& mnemonic);

// The forms of mov.b64 that join and part two halves.
void pack_halves(const Instruction& instruction, Register* registers, Mask lanes);
void unpack_halves(const Instruction& instruction, Register* registers, Mask lanes);

}  // namespace ptx
