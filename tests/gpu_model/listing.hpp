// The machine code of some kernels, as scripts/machine_code.py writes it:
//
//   kernel MANGLED_NAME
//   registers 40 shared 0 stack 16
//   constants 0000803f
//   00:-:1:2 LDG.E R0, [R2.64]
//   02:-:-:4 FADD R0, R0, c[0x2][0x0]
//
// Each instruction follows its Control, in hexadecimal: the mask of scoreboards that it waits for,
// the one that it holds until its operands are read, the one until its result is written, and its
// stall. A real number is given by its bits, and a double by the upper half of those.
#pragma once

#include <map>

#include "tests/gpu_model/instruction.hpp"

namespace gpu_model {

class Listing {
 public:
  explicit Listing(std::string text) : text_(std::move(text)) {}

  // It is decoded on first use. Throws a Fault if it is missing or not in that form.
  const Kernel& kernel(const std::string& name);

 private:
  std::string text_;
  std::map<std::string, Kernel> decoded_;
};

}  // namespace gpu_model
