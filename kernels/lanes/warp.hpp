// What the threads of a warp do together. All of them must call these functions.
#pragma once

#include "kernels/lanes/lane.hpp"

namespace movant::kernels {

// Off a GPU one thread stands for a whole warp, and takes every member's part in turn.
#if defined(__CUDACC__)
inline constexpr bool kHasWarps = true;
#else
inline constexpr bool kHasWarps = false;
#endif

namespace warp {

inline constexpr unsigned kEveryone = 0xFFFFFFFFU;

#if defined(__CUDA_ARCH__)
MOVANT_INLINE int thread() { return static_cast<int>(threadIdx.x); }
MOVANT_INLINE void sync() { __syncwarp(); }
MOVANT_INLINE bool anyone(bool flag) { return __any_sync(kEveryone, flag) != 0; }
MOVANT_INLINE unsigned ballot(bool flag) { return __ballot_sync(kEveryone, flag); }
MOVANT_INLINE int from(int thread, int value) { return __shfl_sync(kEveryone, value, thread); }
MOVANT_INLINE float across(int bit, float value) { return __shfl_xor_sync(kEveryone, value, bit); }
MOVANT_INLINE int count_of(unsigned threads) { return __popc(threads); }
#else
MOVANT_INLINE int thread() { return 0; }
MOVANT_INLINE void sync() {}
MOVANT_INLINE bool anyone(bool flag) { return flag; }
MOVANT_INLINE unsigned ballot(bool flag) { return flag ? 1U : 0U; }
MOVANT_INLINE int from(int /*thread*/, int value) { return value; }
MOVANT_INLINE float across(int /*bit*/, float value) { return value; }
MOVANT_INLINE int count_of(unsigned threads) { return __builtin_popcount(threads); }
#endif

// across() for a value of any size.
template <class T>
MOVANT_INLINE T whole_across(int bit, T value) {
  constexpr int kWords = sizeof(T) / sizeof(float);  // NOLINT(bugprone-sizeof-expression)
  float words[kWords];
  memcpy(words, &value, sizeof value);
  MOVANT_UNROLL
  for (int i = 0; i < kWords; ++i) words[i] = across(bit, words[i]);
  memcpy(&value, words, sizeof value);
  return value;
}

}  // namespace warp

}  // namespace movant::kernels
