// Whether this thread takes subnormal numbers as zero.
#pragma once

#include <cstdint>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace movant::kernels {

// A GPU flushes subnormal floats and keeps subnormal doubles. A CPU has one mode for both.
enum class Subnormals { kKept, kFlushed };

// Holds a mode, which new threads inherit. The earlier one is put back because the thread may be
// the caller's.
class SubnormalMode {
 public:
  explicit SubnormalMode(Subnormals wanted) : saved_(mode() & kFlushBits) {
    set_flush_bits(wanted == Subnormals::kFlushed ? kFlushBits : 0);
  }
  SubnormalMode(const SubnormalMode&) = delete;
  SubnormalMode& operator=(const SubnormalMode&) = delete;
  ~SubnormalMode() { set_flush_bits(saved_); }

 private:
#if defined(__x86_64__)
  using Mode = unsigned;
  static constexpr Mode kFlushBits = 0x8040;
  static Mode mode() { return _mm_getcsr(); }
  static void set_mode(Mode bits) { _mm_setcsr(bits); }
#else
  using Mode = std::uint64_t;
  static constexpr Mode kFlushBits = Mode{1} << 24U;
  static Mode mode() {
    Mode bits = 0;
    asm volatile("mrs %0, fpcr" : "=r"(bits));
    return bits;
  }
  static void set_mode(Mode bits) { asm volatile("msr fpcr, %0" : : "r"(bits)); }
#endif

  static void set_flush_bits(Mode bits) {
    const Mode now = mode();
    if ((now & kFlushBits) != bits) set_mode((now & ~kFlushBits) | bits);
  }

  Mode saved_;
};

}  // namespace movant::kernels
