// The interpreter's checks of threads that work together: barriers, atomics, shuffles and votes.
#include "tests/ptx/kernel_fixture.hpp"

namespace ptx {
namespace {

using testing::HasSubstr;

const std::string kWarpBarrier = "bar.warp.sync -1;";
const std::string kBlockBarrier = "bar.sync 0;";
const std::string kShuffle = "shfl.sync.bfly.b32 %r1, %r0, 1, 31, -1;";
const std::string kVote = "setp.eq.u32 %p1, %r0, 0; vote.sync.any.pred %p1, %p1, -1;";
const std::string kKeep = "st.global.u32 [%rd1], %r1;";
// Sets %r7 to the mask of the lane's team of four.
const std::string kTeamMask = "and.b32 %r7, %r0, 28; shl.b32 %r7, 15, %r7;";

// Guards the next instruction.
std::string only(const std::string& comparison, int thread) {
  return "setp." + comparison + ".u32 %p0, %r0, " + std::to_string(thread) + "; @%p0 ";
}

// A barrier of just these lanes.
std::string barrier_of(Mask lanes) {
  return "shr.u32 %r6, " + std::to_string(lanes) +
         ", %r0; and.b32 %r6, %r6, 1; setp.eq.u32 %p0, %r6, 1; @%p0 bar.warp.sync " +
         std::to_string(lanes) + ";";
}

// One word of the memory that the parameter names.
class Handover : public KernelFixture, public testing::WithParamInterface<std::string> {
 protected:
  static std::string word() { return GetParam() == "device" ? "[%rd0]" : "[tile]"; }
  static std::string space() { return GetParam() == "device" ? "global" : "shared"; }
  static std::string write(int thread) {
    return only("eq", thread) + "st." + space() + ".u32 " + word() + ", 7;";
  }
  static std::string read(int thread) {
    return only("eq", thread) + "ld." + space() + ".u32 %r1, " + word() + ";";
  }
  static auto is_race(const std::string& between) {
    return HasSubstr("a race on " + GetParam() + " memory, between " + between);
  }
};

TEST_P(Handover, NeedsABarrierUnlessBothRead) {
  EXPECT_EQ(fault_of(read(1) + read(2)), "no fault");
  for (const std::string& earlier : {write(1), read(1)}) {
    EXPECT_THAT(fault_of(earlier + write(2)), is_race("thread 2 and thread 1, at st."));
    EXPECT_EQ(fault_of(earlier + kWarpBarrier + write(2)), "no fault");
    EXPECT_EQ(fault_of(earlier + kBlockBarrier + write(2)), "no fault");
  }
  EXPECT_THAT(fault_of(kWarpBarrier + write(1) + read(2)),
              is_race("thread 2 and thread 1, at ld."));
  EXPECT_EQ(fault_of(write(1) + kWarpBarrier + read(2) + only("eq", 2) + kKeep), "no fault");
  EXPECT_EQ(words[2], 7);
}

TEST_P(Handover, ShufflesAndVotesOrderNothing) {
  EXPECT_THAT(fault_of(write(0) + kShuffle + read(1)), is_race("thread 1 and thread 0"));
  EXPECT_THAT(fault_of(write(0) + kVote + read(1)), is_race("thread 1 and thread 0"));
}

TEST_P(Handover, WarpsNeedTheBlocksBarrier) {
  EXPECT_THAT(fault_of(write(1) + kWarpBarrier + read(33), 64), is_race("thread 33 and thread 1"));
  EXPECT_EQ(fault_of(write(33) + kBlockBarrier + read(1), 64), "no fault");
  EXPECT_THAT(fault_of(read(1) + read(34) + kWarpBarrier + write(33), 64),
              is_race("thread 33 and thread 1"));
  EXPECT_EQ(fault_of(read(1) + read(34) + kBlockBarrier + write(33), 64), "no fault");
}

TEST_P(Handover, ABarrierOrdersOnlyThoseWhoTookPart) {
  EXPECT_EQ(fault_of(write(0) + barrier_of(0b011) + read(1)), "no fault");
  EXPECT_THAT(fault_of(write(0) + barrier_of(0b011) + read(2)), is_race("thread 2 and thread 0"));
  EXPECT_THAT(fault_of(write(0) + barrier_of(0b110) + read(2)), is_race("thread 2 and thread 0"));
  EXPECT_EQ(fault_of(write(0) + barrier_of(0b011) + barrier_of(0b110) + read(2)), "no fault");
  for (const std::string& barrier : {kWarpBarrier, kBlockBarrier}) {
    EXPECT_THAT(fault_of(write(0) + only("eq", 0) + "ret;" + barrier + read(1)),
                is_race("thread 1 and thread 0"));
  }
}

TEST_P(Handover, AWriteMustFollowEveryRead) {
  const std::string reads = read(0) + barrier_of(0b1001) + read(1);
  EXPECT_EQ(fault_of(reads + barrier_of(0b1010) + write(3)), "no fault");
  EXPECT_THAT(fault_of(reads + write(3)), is_race("thread 3 and thread 1"));
  EXPECT_THAT(fault_of(reads + barrier_of(0b0110) + write(2)), is_race("thread 2 and thread 0"));
}

INSTANTIATE_TEST_SUITE_P(Each, Handover, testing::Values("shared", "device"));

using Cooperation = KernelFixture;

TEST_F(Cooperation, BlocksShareDeviceMemoryButNoBarrier) {
  EXPECT_EQ(fault_of("st.shared.u32 [%rd3], 1;", 1, 2), "no fault");
  EXPECT_THAT(fault_of(kBlockBarrier + "st.global.u32 [%rd0], 1;" + kBlockBarrier, 1, 2),
              HasSubstr("between thread 0 and another block"));
  const std::string read = "ld.global.u32 %r1, [%rd0];" + kBlockBarrier;
  EXPECT_EQ(fault_of(read, 1, 2), "no fault");
  EXPECT_THAT(fault_of(read + "setp.eq.u32 %p0, %ctaid.x, 1; @%p0 st.u32 [%rd0], 1;", 1, 2),
              HasSubstr("between thread 0 and another block"));
}

TEST_F(Cooperation, EveryWordOfAWideAccessIsChecked) {
  const std::string write = only("eq", 0) + "st.shared.v4.u32 [tile], {1, 2, 3, 4};";
  const std::string read = only("eq", 3) + "ld.shared.u32 %r1, [%rd3]; @%p0 " + kKeep;
  EXPECT_THAT(fault_of(write + read), HasSubstr("a race on shared memory"));
  EXPECT_EQ(fault_of(write + kWarpBarrier + read), "no fault");
  EXPECT_EQ(words[3], 4);
}

TEST_F(Cooperation, GenericPointersReachSharedMemory) {
  const std::string write = "cvta.shared.u64 %rd2, %rd3; st.u32 [%rd2], %r0;";
  const std::string read = "ld.shared.u32 %r1, [tile+20];" + kKeep;
  EXPECT_THAT(fault_of(write + read), HasSubstr("a race on shared memory"));
  EXPECT_EQ(fault_of(write + kWarpBarrier + read), "no fault");
  EXPECT_EQ(words[9], 5);
  EXPECT_THAT(fault_of(write, 65), HasSubstr("out of the bounds of shared"));
}

TEST_F(Cooperation, AFunctionSeesTheKernelsDynamicMemoryAndLanes) {
  functions = R"(.func (.param .b32 result) fifth() {
    .reg .b32 %r<1>;
    bar.warp.sync -1; ld.shared.u32 %r0, [tile+20]; st.param.b32 [result], %r0; ret; })";
  const std::string write = ".shared .align 4 .b8 fixed[64]; st.shared.u32 [%rd3], %r0;";
  const std::string call = ".param .b32 got; call.uni (got), fifth, (); ld.param.b32 %r1, [got];";
  EXPECT_EQ(fault_of(only("gt", 9) + "bra $END;" + write + call + kKeep), "no fault");
  EXPECT_EQ(words[9], 5);
  EXPECT_THAT(fault_of(only("gt", 9) + "bra $ON;" + write + call + "$ON: " + kKeep),
              HasSubstr("waits in vain for lane 10"));
}

TEST_F(Cooperation, AtomicsRaceOnlyWithPlainAccesses) {
  const std::string add = "atom.global.add.u32 %r1, [%rd0], 2;";
  EXPECT_EQ(fault_of(add + "atom.add.u32 %r1, [%rd0], 1;", 64, 3), "no fault");
  EXPECT_EQ(words[0], 3 * 64 * 3);
  EXPECT_EQ(result_of(add), 3 * 64 * 3);
  const auto expect_a_barrier_between = [&](const std::string& plain) {
    EXPECT_THAT(fault_of(add + plain), HasSubstr("a race"));
    EXPECT_THAT(fault_of(plain + add), HasSubstr("a race"));
    EXPECT_EQ(fault_of(add + kWarpBarrier + plain + kWarpBarrier + add), "no fault");
  };
  expect_a_barrier_between(only("eq", 5) + "ld.global.u32 %r2, [%rd0];");
  expect_a_barrier_between(only("eq", 5) + "st.global.u32 [%rd0], 0;");
}

TEST_F(Cooperation, ShufflesAndVotesGiveTheirValues) {
  const auto expect_each = [&](const std::string& code, const auto& expected) {
    run(code + kKeep);
    for (int lane = 0; lane < kLanes; ++lane) EXPECT_EQ(words[lane], expected(lane)) << code;
  };
  // 0x1C1F makes segments of four lanes.
  expect_each("shfl.sync.idx.b32 %r1|%p0, %r0, 6, 0x1C1F, -1;",
              [](int lane) { return lane / 4 * 4 + 2; });
  expect_each("shfl.sync.bfly.b32 %r1, %r0, 3, 31, -1;", [](int lane) { return lane ^ 3; });
  expect_each("shfl.sync.up.b32 %r1, %r0, 1, 0x1C00, -1;",
              [](int lane) { return lane % 4 == 0 ? lane : lane - 1; });
  const std::string vote = "setp.lt.u32 %p1, %r0, 6;" + kTeamMask;
  expect_each(vote + "vote.sync.any.pred %p1, %p1, %r7; selp.u32 %r1, 1, 0, %p1;",
              [](int lane) { return lane < 8 ? 1 : 0; });
  expect_each(
      vote +
          "vote.sync.ballot.b32 %r1, %p1, -1; and.b32 %r1, %r1, %lanemask_lt; popc.b32 %r1, %r1;",
      [](int lane) { return std::min(lane, 6); });
}

TEST_F(Cooperation, EveryNamedLaneMustComeOrExit) {
  const auto expect_checked = [&](const std::string& meeting) {
    SCOPED_TRACE(meeting);
    EXPECT_THAT(fault_of(only("ge", 8) + "bra $ON;" + meeting + "$ON: " + kKeep),
                HasSubstr("waits in vain for lane 8"));
    EXPECT_THAT(fault_of(only("ge", 8) + "bra $ELSE;" + meeting + "ret; $ELSE: " + meeting),
                HasSubstr("waits in vain"));
    EXPECT_EQ(fault_of(meeting, 8), "no fault");
    EXPECT_EQ(fault_of(only("ge", 8) + "bra $END;" + meeting), "no fault");
    EXPECT_EQ(fault_of(only("lt", 8) + "bra $MEET;" + kKeep + "ret; $MEET: " + meeting),
              "no fault");
  };
  for (const std::string& meeting : {kShuffle, kVote, kWarpBarrier, kBlockBarrier})
    expect_checked(meeting);
  EXPECT_THAT(fault_of(only("lt", 8) + kWarpBarrier), HasSubstr("waits in vain for lane 8"));
}

// The way out leaves the two paths no rejoining point before the end.
TEST_F(Cooperation, LanesOnTwoPathsMeetAtOneShuffle) {
  run(only("lt", 16) + "bra $MEET;" + only("eq", 99) + "ret;" +
      "$MEET: shfl.sync.bfly.b32 %r1, %r0, 16, 31, -1;" + kKeep);
  for (int lane = 0; lane < kLanes; ++lane) EXPECT_EQ(words[lane], lane ^ 16);
}

TEST_F(Cooperation, LanesMustAgreeOnTheirMask) {
  EXPECT_EQ(fault_of(kTeamMask + "bar.warp.sync %r7;"), "no fault");
  EXPECT_THAT(fault_of("bar.warp.sync 15;"), HasSubstr("leaves out its own lane"));
  EXPECT_THAT(fault_of(kTeamMask + "or.b32 %r7, %r7, 1; bar.warp.sync %r7;"),
              HasSubstr("names a lane that has another mask"));
}

TEST_F(Cooperation, AShuffleReadsOnlyLanesThatTakePart) {
  EXPECT_EQ(fault_of(kTeamMask + "shfl.sync.bfly.b32 %r1, %r0, 2, 31, %r7;"), "no fault");
  EXPECT_THAT(fault_of(kTeamMask + "shfl.sync.bfly.b32 %r1, %r0, 4, 31, %r7;"),
              HasSubstr("reads lane 4, which takes no part"));
  EXPECT_THAT(fault_of(only("ge", 7) + "bra $END;" + kShuffle),
              HasSubstr("reads lane 7, which takes no part"));
}

}  // namespace
}  // namespace ptx
