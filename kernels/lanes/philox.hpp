// The Philox-4x32-10 generator over lanes. A one-wide lane calls Random123. Compilers vectorise
// that poorly, so a pack runs the same rounds with each word in the low half of a 64-bit element.
#pragma once

#include <Random123/philox.h>

#include "kernels/lanes/lane.hpp"

namespace movant::kernels {

// Four 32-bit words in each lane.
template <class Real>
struct Words {
  decltype(to_bits(Real())) of[4];
};

// Only the low half of each element matters.
template <class Real, int Count, class Wide>
MOVANT_INLINE void philox_rounds(Wide (&words)[Count][4], std::uint64_t seed) {
  Wide key[2] = {Wide{} + seed, Wide{} + (seed >> 32U)};
  for (int round = 0; round < PHILOX4x32_DEFAULT_ROUNDS; ++round) {
    for (auto& word : words) {
      const Wide first = Real::low_product(word[0], PHILOX_M4x32_0);
      const Wide second = Real::low_product(word[2], PHILOX_M4x32_1);
      word[0] = (second >> 32U) ^ word[1] ^ key[0];
      word[1] = second;
      word[2] = (first >> 32U) ^ word[3] ^ key[1];
      word[3] = first;
    }
    key[0] += PHILOX_W32_0;
    key[1] += PHILOX_W32_1;
  }
}

// Replaces each counter by its random words.
template <class Real, int Count>
MOVANT_INLINE void philox(Words<Real> (&counters)[Count], std::uint64_t seed) {
  if constexpr (Lane<Real>::kWidth == 1) {
    const auto low = [](std::uint64_t bits) { return static_cast<std::uint32_t>(bits); };
    for (auto& [word] : counters) {
      const auto drawn =
          r123::Philox4x32{}({{low(word[0]), low(word[1]), low(word[2]), low(word[3])}},
                             {{low(seed), low(seed >> 32U)}});
      for (int i = 0; i < 4; ++i) word[i] = drawn.v[i];
    }
  } else {
    // Two single-precision lanes share an element, and are drawn apart.
    using Wide = typename Real::Wide;
    constexpr int kShare = kIsSingle<Real> ? 2 : 1;
    Wide words[Count * kShare][4];
    for (int c = 0; c < Count * kShare; ++c) {
      for (int i = 0; i < 4; ++i)
        words[c][i] = from_bits<Wide>(counters[c / kShare].of[i]) >> (32U * (c % kShare));
    }
    philox_rounds<Real>(words, seed);
    for (int c = 0; c < Count; ++c) {
      for (int i = 0; i < 4; ++i) {
        Wide joined = words[c * kShare][i] & 0xFFFFFFFFU;
        if constexpr (kShare == 2) joined |= words[c * kShare + 1][i] << 32U;
        counters[c].of[i] = from_bits<decltype(to_bits(Real()))>(joined);
      }
    }
  }
}

}  // namespace movant::kernels
