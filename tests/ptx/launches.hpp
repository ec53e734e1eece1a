// The part of the CUDA runtime that nvcc's own code calls, with gpu() as the GPU. The
// stand-in of tests/cuda_on_host gives the rest.
#pragma once

#include <map>
#include <string>

#include "tests/ptx/counters.hpp"

namespace ptx {

// The program's exit status after a Fault.
inline constexpr int kFaultStatus = 70;

// The body of for_each_index<BODY, N, N>(BODY, int, int), without namespaces; or else kThrust.
std::string short_name(const std::string& mangled);
inline constexpr const char* kThrust = "Thrust";

struct Profile {
  std::map<std::string, Counters> kernels;  // by a short name

  [[nodiscard]] Counters total() const;
};

Profile& profile();

}  // namespace ptx
