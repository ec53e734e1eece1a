// Single-precision lanes of this machine's widest instruction set.
#pragma once

#include "kernels/cpu/pack.hpp"

namespace movant::bench {

#if defined(__AVX512F__)
using Arch = xsimd::avx512f;
#else
using Arch = xsimd::default_arch;
#endif
using Lanes = kernels::Pack<float, Arch>;
inline constexpr int kLanes = kernels::Lane<Lanes>::kWidth;

}  // namespace movant::bench
