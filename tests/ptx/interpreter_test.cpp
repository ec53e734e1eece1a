// That the interpreter computes, counts and catches what it claims to, on kernels written by hand.
#include "tests/ptx/interpreter.hpp"

#include <gmock/gmock.h>

namespace ptx {
namespace {

using testing::HasSubstr;

class Interpreter : public testing::Test {
 protected:
  // One block. The code starts with %r0 = the thread, %rd0 = `words` and %rd1 = the thread's word.
  Counters run(const std::string& code, unsigned threads = kLanes) {
    Module module(R"(.entry kernel(.param .u64 words) {
      .reg .pred %p<2>; .reg .b32 %r<4>; .reg .b64 %rd<3>; .local .align 4 .b8 depot[16];
      ld.param.u64 %rd0, [words]; mov.u32 %r0, %tid.x;
      mul.wide.u32 %rd1, %r0, 4; add.s64 %rd1, %rd0, %rd1;  // two slots
      )" + code + " ret; }");
    void* pointer = words.data();
    void* argument = &pointer;
    return execute({&module, "kernel", 1, threads, 0,
                    pack_parameters(module.function("kernel"), &argument), true},
                   {{reinterpret_cast<const char*>(words.data()), sizeof words}});
  }

  std::string fault_of(const std::string& code, unsigned threads = kLanes) {
    try {
      run(code, threads);
    } catch (const Fault& fault) {
      return fault.what();
    }
    return "no fault";
  }

  std::uint32_t result_of(const std::string& instruction) {
    run(instruction + "; st.global.u32 [%rd1], %r1;", 1);
    return words[0];
  }

  alignas(WarpCache::kSectorBytes) std::array<std::uint32_t, 64> words{};
};

TEST_F(Interpreter, WhatIsUnknownFailsByName) {
  for (const std::string mnemonic : {"sin.approx.f32", "add.rz.ftz.f32", "add.rn.f32"})
    EXPECT_EQ(fault_of(mnemonic + " %r1, %r0, %r0;"), "unknown instruction " + mnemonic);
  EXPECT_EQ(fault_of("ld.const.u32 %r1, [%rd1];"), "unknown instruction ld.const.u32");
  EXPECT_EQ(fault_of("mov.u32 %r1, %clock;"), "unknown symbol %clock");
}

TEST_F(Interpreter, EdgeCasesFollowTheInstructionSet) {
  EXPECT_EQ(result_of("mul.rn.ftz.f32 %r1, 0f80800000, 0f3F000000"), 0x80000000);  // subnormal
  EXPECT_EQ(result_of("fma.rn.ftz.f32 %r1, 0f3F800001, 0f3F800001, 0fBF800002"), 0x28800000);
  EXPECT_EQ(result_of("min.ftz.f32 %r1, 0f3F800000, 0f7FC00000"), 0x3F800000);
  EXPECT_EQ(result_of("cvt.rzi.s32.f64 %r1, 0d4270000000000000"), 0x7FFFFFFF);
  EXPECT_EQ(result_of("shr.s32 %r1, -8, 40"), 0xFFFFFFFF);
  EXPECT_EQ(result_of("shr.u32 %r1, -8, 28"), 0xF);
  EXPECT_EQ(result_of("bfi.b32 %r1, 255, 1, 4, 4"), 0xF1);
}

TEST_F(Interpreter, LanesPartAndRejoinAndTheIdleOnesAreCounted) {
  const Counters counted = run(R"(mov.u32 %r1, 0;
    $AGAIN: add.s32 %r1, %r1, 1; setp.le.u32 %p0, %r1, %r0; @%p0 bra $AGAIN;
    st.global.u32 [%rd1], %r1;)");
  for (int lane = 0; lane < kLanes; ++lane) EXPECT_EQ(words[lane], lane + 1);
  EXPECT_EQ(counted.slots, (4 + 3 * 32) * 32);
  EXPECT_EQ(counted.active_slots, 4 * 32 + 3 * (32 * 33 / 2));
  EXPECT_EQ(counted.bytes_past_l1, 4 * 32);
}

TEST_F(Interpreter, BadAccessesAreCaught) {
  EXPECT_EQ(fault_of("st.global.u32 [%rd1], 1;", 64), "no fault");
  EXPECT_THAT(fault_of("st.global.u32 [%rd1], 1;", 65), HasSubstr("out of bounds, in thread 64"));
  EXPECT_THAT(fault_of("ld.u32 %r1, [%rd1+-4];"), HasSubstr("out of bounds, in thread 0"));
  EXPECT_THAT(fault_of("ld.local.u32 %r1, [depot+16];"), HasSubstr("out of the bounds"));
  EXPECT_THAT(fault_of("ld.global.v2.u32 {%r1, %r2}, [%rd1];"), HasSubstr("misaligned"));
}

TEST_F(Interpreter, RacesAreCaughtAndSharedReadsAreNot) {
  EXPECT_EQ(fault_of("ld.global.u32 %r1, [%rd0];"), "no fault");
  EXPECT_THAT(fault_of("st.global.u32 [%rd0], %r0;"), HasSubstr("race"));
  EXPECT_THAT(fault_of("st.global.u32 [%rd1], 1; ld.global.u32 %r1, [%rd1+4];"), HasSubstr("race"));
  EXPECT_THAT(
      fault_of("ld.global.u32 %r1, [%rd0]; setp.eq.u32 %p0, %r0, 0; @%p0 st.u32 [%rd0], 1;"),
      HasSubstr("race"));
}

TEST(WarpCache, KeepsTheMostRecentSectors) {
  WarpCache cache;
  const auto read = [&](std::size_t sectors) {
    int bytes = 0;
    for (std::size_t sector = 0; sector < sectors; ++sector) bytes += cache.touch(sector, false);
    return bytes / WarpCache::kSectorBytes;
  };
  EXPECT_EQ(read(320), 320);
  EXPECT_EQ(read(321), 1);
  EXPECT_EQ(read(321), 321);
}

}  // namespace
}  // namespace ptx
