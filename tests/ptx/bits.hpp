// Rules of the instruction set that PTX and the machine code have in common.
#pragma once

#include <algorithm>
#include <cstdint>
#include <type_traits>

namespace ptx {

inline std::uint32_t reversed(std::uint32_t word) {
  std::uint32_t result = 0;
  for (int bit = 0; bit < 32; ++bit) result |= (word >> bit & 1U) << (31 - bit);
  return result;
}

// A signed field is extended from its last bit. Past the word's end, so is a signed word.
template <class T>
T bit_field(T word, std::uint8_t first, std::uint8_t count) {
  constexpr int kLast = 8 * sizeof(T) - 1;
  if (count == 0 || (std::is_unsigned_v<T> && first > kLast)) return 0;
  const int above = kLast - std::min<int>(count - 1, kLast);
  const auto field = static_cast<std::uint64_t>(word >> std::min<int>(first, kLast));
  return static_cast<T>(field << above) >> above;
}

// Each digit of the selector picks one of the eight bytes, or from 8 on, that byte's sign.
inline std::uint32_t permuted(std::uint32_t low, std::uint32_t high, std::uint32_t selector) {
  const std::uint64_t bytes = std::uint64_t{high} << 32U | low;
  std::uint32_t result = 0;
  for (int i = 0; i < 4; ++i, selector >>= 4U) {
    const std::uint32_t byte = bytes >> 8 * (selector & 7U) & 0xFFU;
    result |= ((selector & 8U) != 0 ? (byte >> 7U) * 0xFFU : byte) << 8 * i;
  }
  return result;
}

enum class Shuffle { kUp, kDown, kButterfly, kIndex };

// -1 if it lies outside the lane's segment. `bounds` holds the segment's last lane, and above that
// the bits that number the segments.
inline int source_lane(Shuffle mode, int lane, std::uint32_t choice, std::uint32_t bounds) {
  const auto offset = static_cast<int>(choice % 32);
  const auto segment_bits = static_cast<int>((bounds >> 8U) % 32);
  const auto in_segment = [&](int place) {
    return (lane & segment_bits) | (place & ~segment_bits);
  };
  const int limit = in_segment(static_cast<int>(bounds % 32));
  if (mode == Shuffle::kUp) return lane - offset >= limit ? lane - offset : -1;
  const int source = mode == Shuffle::kDown        ? lane + offset
                     : mode == Shuffle::kButterfly ? lane ^ offset
                                                   : in_segment(offset);
  return source <= limit ? source : -1;
}

}  // namespace ptx
