// The part of the CUDA runtime that nvcc's own code calls, with the interpreter as the GPU. The
// stand-in of tests/cuda_on_host gives the rest.
#pragma once

#include <map>
#include <string>

#include "tests/ptx/counters.hpp"

namespace ptx {

// The program's exit status after a Fault.
inline constexpr int kFaultStatus = 70;

struct Profile {
  bool models_cache = false;
  std::map<std::string, Counters> kernels;  // by a short name
};

Profile& profile();

}  // namespace ptx
