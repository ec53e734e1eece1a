// Where the lanes of a warp meet again after a branch.
#pragma once

#include "tests/ptx/instruction.hpp"

namespace ptx {

// Sets each branch's `rejoin` to its immediate post-dominator: the first instruction that every way
// from it to the function's end passes.
void find_rejoining_points(std::vector<Instruction>& code);

}  // namespace ptx
