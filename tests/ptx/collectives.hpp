// The instructions that pass registers between lanes. They do not order memory.
#pragma once

#include "tests/ptx/instruction.hpp"

namespace ptx {

// By the whole mnemonic; null if it is no shuffle or vote. It takes the lanes of one member mask.
Compute find_collective(const std::string& mnemonic);

}  // namespace ptx
