// That the interpreter computes, counts and catches what it claims to, on kernels written by hand.
#include "tests/ptx/kernel_fixture.hpp"

namespace ptx {
namespace {

using testing::HasSubstr;

using Interpreter = KernelFixture;

TEST_F(Interpreter, WhatIsUnknownFailsByName) {
  for (const std::string mnemonic : {"sin.approx.f32", "add.rz.ftz.f32", "add.rn.f32"})
    EXPECT_EQ(fault_of(mnemonic + " %r1, %r0, %r0;"), "unknown instruction " + mnemonic);
  EXPECT_EQ(fault_of("ld.const.u32 %r1, [%rd1];"), "unknown instruction ld.const.u32");
  EXPECT_EQ(fault_of("atom.global.max.u32 %r1, [%rd0], 1;"),
            "unknown instruction atom.global.max.u32");
  EXPECT_EQ(fault_of("mov.u32 %r1, %clock;"), "unknown symbol %clock");
}

TEST_F(Interpreter, EdgeCasesFollowTheInstructionSet) {
  EXPECT_EQ(result_of("mul.rn.ftz.f32 %r1, 0f80800000, 0f3F000000"), 0x80000000);  // subnormal
  EXPECT_EQ(result_of("fma.rn.ftz.f32 %r1, 0f3F800001, 0f3F800001, 0fBF800002"), 0x28800000);
  EXPECT_EQ(result_of("min.ftz.f32 %r1, 0f3F800000, 0f7FC00000"), 0x3F800000);
  EXPECT_EQ(result_of("cvt.rzi.s32.f64 %r1, 0d4270000000000000"), 0x7FFFFFFF);
  EXPECT_EQ(result_of("shr.s32 %r1, -8, 40"), 0xFFFFFFFF);
  EXPECT_EQ(result_of("shr.u32 %r1, -8, 28"), 0xF);
}

TEST_F(Interpreter, BitFieldsFollowTheInstructionSet) {
  EXPECT_EQ(result_of("bfi.b32 %r1, 255, 1, 4, 4"), 0xF1);
  EXPECT_EQ(result_of("bfe.u32 %r1, 0xABCD, 4, 8"), 0xBC);
  EXPECT_EQ(result_of("bfe.s32 %r1, 0xABCD, 4, 8"), 0xFFFFFFBC);
  EXPECT_EQ(result_of("bfe.u32 %r1, 0xA0000000, 28, 8"), 0xA);
  EXPECT_EQ(result_of("bfe.s32 %r1, 0xA0000000, 40, 2"), 0xFFFFFFFF);
  EXPECT_EQ(result_of("prmt.b32 %r1, 0x33221100, 0xF7665544, 0xF961"), 0xFF006611);
  EXPECT_EQ(result_of("shf.l.wrap.b32 %r1, 0x12345678, 0x9ABCDEF0, 40"), 0xBCDEF012);
  EXPECT_EQ(result_of("shf.r.wrap.b32 %r1, 0x12345678, 0x9ABCDEF0, 40"), 0xF0123456);
  EXPECT_EQ(result_of("shf.l.clamp.b32 %r1, 0x12345678, 0x9ABCDEF0, 40"), 0x12345678);
  EXPECT_EQ(result_of("shf.r.clamp.b32 %r1, 0x12345678, 0x9ABCDEF0, 40"), 0x9ABCDEF0);
  EXPECT_EQ(result_of("popc.b32 %r1, -2"), 31);
  EXPECT_EQ(result_of("mul.hi.s32 %r1, -2, 0x60000000"), 0xFFFFFFFF);
  EXPECT_EQ(result_of("mul.hi.u32 %r1, -2, 0x60000000"), 0x5FFFFFFF);
}

TEST_F(Interpreter, EachThreadIndexesALocalArrayOfItsOwn) {
  run(R"(st.local.v4.u32 [depot], {%r0, 100, 200, 300};
    and.b32 %r1, %r0, 3; mul.wide.u32 %rd2, %r1, 4; add.s64 %rd2, %rd2, depot;
    ld.local.u32 %r1, [%rd2]; st.global.u32 [%rd1], %r1;)");
  for (int lane = 0; lane < kLanes; ++lane)
    EXPECT_EQ(words[lane], lane % 4 == 0 ? lane : lane % 4 * 100);
}

TEST_F(Interpreter, LanesPartAndRejoinAndTheIdleOnesAreCounted) {
  const Counters counted = run(R"(mov.u32 %r1, 0;
    $AGAIN: add.s32 %r1, %r1, 1; setp.le.u32 %p0, %r1, %r0; @%p0 bra $AGAIN;
    st.global.u32 [%rd1], %r1;)");
  for (int lane = 0; lane < kLanes; ++lane) EXPECT_EQ(words[lane], lane + 1);
  EXPECT_EQ(counted.slots, (5 + 3 * 32) * 32);
  EXPECT_EQ(counted.active_slots, 5 * 32 + 3 * (32 * 33 / 2));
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

}  // namespace
}  // namespace ptx
