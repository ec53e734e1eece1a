// That the model computes and catches what it claims to, on listings written by hand.
#include "host/util/text.hpp"
#include "tests/gpu_model/listing_fixture.hpp"

namespace gpu_model {
namespace {

using testing::HasSubstr;

class Execution : public ListingFixture {
 protected:
  // The instructions are parted by semicolons. Each thread then stores R8 in its word.
  void execute(const std::string& instructions, unsigned threads = kLanes, unsigned blocks = 1) {
    std::string code;
    for (const std::string& instruction : movant::split(instructions + "; STG.E [R4.64], R8", ';'))
      code += "00:-:-:1 " + instruction + '\n';
    run(code, threads, blocks);
  }

  template <class Expected>
  void expect_each(const std::string& instructions, const Expected& expected) {
    execute(instructions);
    for (int lane = 0; lane < kLanes; ++lane)
      EXPECT_EQ(words[lane], expected(lane)) << instructions;
  }

  Word result_of(const std::string& instructions) {
    execute(instructions, 1);
    return words[0];
  }

  std::string fault_of(const std::string& instructions) {
    try {
      execute(instructions);
    } catch (const Fault& fault) {
      return fault.what();
    }
    return "no fault";
  }
};

TEST_F(Execution, WhatIsUnknownFailsByNameOnceItIsReached) {
  for (const std::string unknown :
       {"BAR.SYNC 0x0", "FADD.ODD R8, R0, R0", "MUFU.TANH R8, R0", "S2R R8, SR_CLOCKLO",
        "MOV R8, R256", "ATOMG.E.ADD.64 PT, R8, [R2.64], R0"}) {
    EXPECT_EQ(fault_of(unknown), "an unknown instruction, at 0x40: " + unknown);
    EXPECT_EQ(fault_of("@!PT " + unknown), "no fault");
  }
  EXPECT_EQ(fault_of("FADD R8, R0"), "too few operands, at 0x40: FADD R8, R0");
}

TEST_F(Execution, ABrokenListingIsRefused) {
  for (const char* line :
       {"FADD R8, R0, R0", "00:6:-:1 NOP", "00:-:-:1", "constants 0g", "registers"})
    EXPECT_THAT([&] { run(line); }, testing::ThrowsMessage<Fault>(HasSubstr("a broken line")));
  EXPECT_THROW(Listing("kernel one\nregisters 8 shared 0 stack 0\n00:-:-:1 EXIT").kernel("on"),
               Fault);
}

TEST_F(Execution, BadAccessesAreCaught) {
  EXPECT_EQ(fault_of("LDG.E R8, [R4.64+0xfff80]"), "no fault");
  EXPECT_THAT(fault_of("LDG.E R8, [R4.64+0xfff84]"),
              HasSubstr("bounds of device memory, at 0x40: LDG"));
  EXPECT_THAT(fault_of("ST.E [R4.64+-0x4], R8"), HasSubstr("bounds of device memory"));
  EXPECT_THAT(fault_of("LDG.E R8, [RZ]"), HasSubstr("bounds of device memory"));
  EXPECT_THAT(fault_of("LDG.E.64 R8, [R4.64]"), HasSubstr("misaligned"));
  EXPECT_EQ(fault_of("STS [R0.X4+0xf80], R8; STL [R1+-0x4], R8"), "no fault");
  EXPECT_THAT(fault_of("STS [R0.X4+0xf84], R8"), HasSubstr("bounds of shared or local memory"));
  EXPECT_THAT(fault_of("STL [R1], R8"), HasSubstr("bounds of shared or local memory"));
  EXPECT_THAT(fault_of("MOV R8, c[0x2][0x0]"), HasSubstr("a constant out of bounds"));
  EXPECT_EQ(fault_of("LDC.64 R6, c[0x0][0x40]; LD.E R8, [R6.64+0x160]"), "no fault");
  EXPECT_THAT(fault_of("LDC.64 R6, c[0x0][0x40]; ST.E [R6.64+0x160], R8"),
              HasSubstr("a store to the parameters"));
  EXPECT_THAT(fault_of("BRA 0x1000"), HasSubstr("out of the kernel's code"));
}

TEST_F(Execution, EdgeCasesFollowTheInstructionSet) {
  const std::string smallest = "MOV R6, 0x80800000;";
  EXPECT_EQ(result_of(smallest + "FMUL R8, R6, 0x3f000000"), 0x80400000);
  EXPECT_EQ(result_of(smallest + "FMUL.FTZ R8, R6, 0x3f000000"), 0x80000000);
  EXPECT_EQ(result_of(smallest + "FADD.RP R8, |R6|, 0x3f800000"), 0x3F800001);
  EXPECT_EQ(result_of(smallest + "FADD.RP R8, R6, R6; FADD R8, -R6, 0x3f800000"), 0x3F800000);
  EXPECT_EQ(result_of("FMNMX R8, -RZ, RZ, PT"), 0x80000000);
  EXPECT_EQ(result_of("FMNMX R8, RZ, 0x7fc00000, !PT"), 0);
  EXPECT_EQ(result_of("F2I.TRUNC R8, 0x5f000000"), 0x7FFFFFFF);
  EXPECT_EQ(result_of("MOV R6, -0x1; IADD3 R8, P0, R6, 0x1, RZ; IADD3.X R8, RZ, 0x6, RZ, P0, !PT"),
            7);
  EXPECT_EQ(result_of("MOV R6, 0x80; STS.U8 [RZ], R6; LDS.S8 R8, [RZ]"), 0xFFFFFF80);
  EXPECT_EQ(result_of("MOV R6, 0x5; R2P PR, R6, 0x7f; P2R.B1 R8, PR, R6, 0x6"), 0x405);
}

TEST_F(Execution, LanesShareSharedMemoryButNotTheirStacks) {
  expect_each("MOV R11, R0; STS.128 [R0.X16], R8; LDS R8, [0x5c]", [](int) { return 5; });
  expect_each("STL [R1+-0x4], R0; LDL R8, [R1+-0x4]", [](int lane) { return lane; });
  expect_each("STS [R0.X4], R0; MOV R6, 0x14; MOV R7, c[0x0][0x1c]; LD.E R8, [R6.64]",
              [](int) { return 5; });
  expect_each("STL [0x8], R0; MOV R6, 0x8; MOV R7, c[0x0][0x24]; LD.E R8, [R6.64]",
              [](int lane) { return lane; });
}

TEST_F(Execution, ShufflesAndVotesGiveTheirValues) {
  expect_each("SHFL.IDX PT, R8, R0, 0x6, 0x1c1f", [](int lane) { return lane / 4 * 4 + 2; });
  expect_each("SHFL.BFLY PT, R8, R0, 0x3, 0x1f", [](int lane) { return lane ^ 3; });
  expect_each("SHFL.DOWN P0, R8, R0, 0x1, 0x1f; @!P0 MOV R8, RZ",
              [](int lane) { return (lane + 1) % 32; });
  const std::string vote = "ISETP.LT.AND P0, PT, R0, 0x6, PT;";
  expect_each(
      vote +
          "VOTE.ANY R8, PT, P0; S2R R6, SR_LTMASK; LOP3.LUT R8, R8, R6, RZ, 0xc0, !PT; POPC R8, R8",
      [](int lane) { return std::min(lane, 6); });
  expect_each(vote + "VOTE.ALL P1, P0; SEL R8, RZ, 0x1, P1", [](int) { return 1; });
  expect_each(vote + "@P0 VOTEU.ANY UR4, UPT, PT; MOV R8, UR4", [](int) { return 0x3F; });
}

TEST_F(Execution, AtomicAddsHandOutEachNumberOnce) {
  expect_each("MOV R6, 0x2; ATOMG.E.ADD.STRONG.GPU PT, R8, [R2.64+0x400], R6",
              [](int lane) { return 2 * lane; });
  execute("MOV R6, 0x1; RED.E.ADD.STRONG.GPU [R2.64+0x400], R6", 40, 100);
  EXPECT_EQ(words[0x100], 2 * kLanes + 40 * 100);
}

// The ballot at the end shows which lanes are together.
TEST_F(Execution, LanesPartAndMeetAgain) {
  const auto together_after = [](const std::string& meeting) {
    return "BSSY B0, 0x90; ISETP.LT.AND P0, PT, R0, 0x8, PT; @P0 BRA 0x80; NOP;" + meeting +
           "; VOTE.ANY R8, PT, PT";
  };
  const auto apart = [](int lane) { return lane < 8 ? 0xFFU : ~0xFFU; };
  const auto whole = [](int) { return kAllLanes; };
  expect_each(together_after("NOP"), apart);
  expect_each(together_after("BSYNC B0"), whole);
  expect_each(together_after("WARPSYNC 0xffffffff"), whole);
  expect_each(together_after("BRA.CONV ~URZ, 0xa0; WARPSYNC 0xffffffff"), whole);
  expect_each(together_after("BRA.DIV ~URZ, 0xa0; WARPSYNC 0xffffffff"), apart);
  EXPECT_THAT(fault_of("BSSY B0, 0x90; ISETP.LT.AND P0, PT, R0, 0x8, PT; @P0 BRA 0x80; BSYNC B0; "
                       "WARPSYNC 0xffffffff"),
              HasSubstr("a deadlock"));
}

// ptxas does this when it runs short of barriers. Eight lanes wait while the others reuse B0.
TEST_F(Execution, ASavedBarrierKeepsItsLanesWaiting) {
  expect_each(
      "BSSY B0, 0x100; BMOV.32.CLEAR R9, B0; ISETP.LT.AND P0, PT, R0, 0x8, PT; @P0 BRA 0xe0;"
      "BMOV.32.CLEAR RZ, B0; BSSY B0, 0xe0; ISETP.LT.AND P1, PT, R0, 0x10, PT; @P1 BRA 0xd0; NOP;"
      "BSYNC B0; BMOV.32 B0, R9; BSYNC B0; VOTE.ANY R8, PT, PT",
      [](int) { return kAllLanes; });
}

TEST_F(Execution, EachLaneReturnsToItsOwnCaller) {
  expect_each(
      "ISETP.LT.AND P0, PT, R0, 0x8, PT; SEL R6, RZ, 0x10, P0; CALL.REL.NOINC 0xa0;"
      "IADD3 R8, R8, 0x1, RZ; IADD3 R8, R8, 0x2, RZ; BRA 0xb0; RET.REL.NODEC R6 0x70",
      [](int lane) { return lane < 8 ? 3 : 2; });
}

}  // namespace
}  // namespace gpu_model
