// The model's timing against closed forms. The numbers are spelled out, so that a change to an
// assumption fails here.
#include "tests/gpu_model/listing_fixture.hpp"
#include "tests/gpu_model/occupancy.hpp"

namespace gpu_model {
namespace {

std::string repeated(const std::string& line, int times) {
  std::string lines;
  for (int i = 0; i < times; ++i) lines += '\n' + line;
  return lines;
}

class Timing : public ListingFixture {
 protected:
  // What one more of a long run of these lines adds, when each of the warps executes it.
  double cycles_of(const std::string& line, unsigned warps = 1, const std::string& before = "") {
    constexpr int kTimes = 64;
    const auto cycles = [&](int times) {
      multiprocessor = Multiprocessor(kRtx4090);
      return static_cast<double>(run(before + repeated(line, times), warps * kLanes).cycles);
    };
    return (cycles(2 * kTimes) - cycles(kTimes)) / kTimes;
  }

  // Of a chain of accesses, in which each lane is that many bytes past the one before.
  double cycles_of_access(const std::string& access, const std::string& stride) {
    return cycles_of(
        "01:-:0:1 " + access, 1,
        "00:-:-:4 IMAD R6, R0, " + stride + ", RZ\n00:-:-:4 IMAD.WIDE R4, R6, 0x1, R2");
  }

  // Each block reads or writes 4 kB of its own, and the launch covers every word.
  double bytes_a_cycle(const Card& card, const std::string& access) {
    multiprocessor = Multiprocessor(card);
    const std::string code = R"(00:-:-:4 S2R R6, SR_CTAID.X
      00:-:-:4 LEA R6, R6, R0, 0x8
      00:-:-:4 IMAD.WIDE R4, R6, 0x10, R2
      )" + access;
    const Cycle cycles = run(code, 256, kWords / 1024).cycles;
    return static_cast<double>(words.size_bytes()) / cycles;
  }
};

TEST_F(Timing, WarpsHideAChainsLatencyUntilTheSchedulersAreFull) {
  const std::string chained = "00:-:-:4 FFMA R8, R8, R8, R8";
  EXPECT_EQ(cycles_of(chained), 4);
  EXPECT_EQ(cycles_of(chained, 16), 4);
  EXPECT_EQ(cycles_of(chained, 32), 8);
}

TEST_F(Timing, EachSchedulersPipesHaveTheirRates) {
  for (const unsigned warps : {1, 4}) {
    EXPECT_EQ(cycles_of("00:-:-:1 FFMA R8, R9, R9, R9", warps), 1);
    EXPECT_EQ(cycles_of("00:-:-:1 IADD3 R8, R9, R9, RZ", warps), 2);
    EXPECT_EQ(cycles_of("00:-:-:1 IMAD R8, R9, R9, RZ", warps), 2);
    EXPECT_EQ(cycles_of("00:-:-:1 IMAD R8, R9, R9, RZ\n00:-:-:1 MOV R10, R9", warps), 2);
    EXPECT_EQ(cycles_of("00:-:-:1 IMAD.WIDE R8, R9, R9, RZ", warps), 4);
    EXPECT_EQ(cycles_of("00:-:-:1 MUFU.RCP R8, R9", warps), 8);
    EXPECT_EQ(cycles_of("00:-:-:1 UIADD3 UR4, UR5, UR5, URZ", warps), 1);
  }
}

TEST_F(Timing, AllSchedulersShareTheDoublePrecisionPipe) {
  const std::string independent = "00:-:-:1 DFMA R8, R10, R10, R10";
  EXPECT_EQ(cycles_of(independent), 16);
  EXPECT_EQ(cycles_of(independent, 4), 4 * 16);
  EXPECT_EQ(cycles_of("00:-:-:1 F2F.F32.F64 R8, R10"), 16);
}

TEST_F(Timing, AScoreboardHoldsAWarpForTheLatency) {
  EXPECT_EQ(cycles_of("01:-:0:1 DFMA R8, R8, R8, R8"), 16 + 32);
  EXPECT_EQ(cycles_of("01:0:-:1 DFMA R8, R10, R10, R10"), 16);
  EXPECT_EQ(cycles_of("02:-:1:1 MUFU.RCP R8, R8"), 8 + 10);
  EXPECT_EQ(cycles_of("20:-:5:1 SHFL.BFLY PT, R8, R8, 0x1, 0x1f"), 2 + 23);
  EXPECT_EQ(cycles_of("01:-:1:1 SHFL.BFLY PT, R8, R9, 0x1, 0x1f"), 4);

  const Statistics counted = run("00:-:0:1 DADD R8, R8, R8");
  EXPECT_EQ(counted.waits[Wait::kDouble], 16 + 32 - 1);
  EXPECT_EQ(profile.back().stalled, 16 + 32 - 1);
}

TEST_F(Timing, AJumpCostsEightCycles) {
  const Cycle straight = run("00:-:-:5 @!PT BRA 0x60\n00:-:-:1 NOP").cycles;
  EXPECT_EQ(run("00:-:-:5 BRA 0x60\n00:-:-:1 NOP").cycles, straight - 1 + 8);
}

TEST_F(Timing, WordsInOneBankTakeTurns) {
  EXPECT_EQ(cycles_of_access("LDS R8, [R6]", "0x0"), 25 + 2);
  EXPECT_EQ(cycles_of_access("LDS R8, [R6]", "0x4"), 25 + 2);
  EXPECT_EQ(cycles_of_access("LDS R8, [R6]", "0x7c"), 25 + 2);
  EXPECT_EQ(cycles_of_access("LDS R8, [R6]", "0x20"), 25 + 8);
  EXPECT_EQ(cycles_of_access("LDS R8, [R6]", "0x80"), 25 + 32);
  EXPECT_EQ(cycles_of_access("LDS.128 R8, [R6]", "0x10"), 25 + 4);
  EXPECT_EQ(cycles_of_access("LDS.128 R8, [R6]", "0x40"), 25 + 16);
}

TEST_F(Timing, LinesOfTheL1CacheTakeTurns) {
  EXPECT_EQ(cycles_of_access("LDG.E R8, [R4.64]", "0x4"), 38 + 2);
  EXPECT_EQ(cycles_of_access("LDG.E R8, [R4.64]", "0x80"), 38 + 32);
  // Stacks are interleaved, so lanes share a line only if they are at one offset.
  EXPECT_EQ(cycles_of_access("LDL R8, [R6]", "0x0"), 38 + 2);
  EXPECT_EQ(cycles_of_access("LDL R8, [R6]", "0x4"), 38 + 32);
}

TEST_F(Timing, OnlyTheL2CacheOutlastsALaunch) {
  const Cycle idle = run("").cycles;
  const std::string load = "00:-:0:1 LDG.E R8, [R2.64]";
  // A sector takes 2 cycles of L2's bandwidth, and 11.4 of the memory's.
  const Statistics first = run(load);
  EXPECT_EQ(first.cycles - idle, 2 + 11 + 541);
  EXPECT_EQ(first.traffic.dram_bytes(), 32);
  const Statistics second = run(load);
  EXPECT_EQ(second.cycles - idle, 2 + 273);
  EXPECT_EQ(second.traffic.bytes_past_l1(), 32);
  EXPECT_EQ(second.traffic.dram_bytes(), 0);
}

TEST_F(Timing, AStreamGetsTheCardsBandwidth) {
  const std::string load = "00:-:0:1 LDG.E.128 R8, [R4.64]";
  EXPECT_NEAR(bytes_a_cycle(kRtx4090, load), 2.8, 0.01);
  EXPECT_NEAR(bytes_a_cycle(kRtx3070, load), 5.1, 0.02);
  // Stores fill L2, then push lines out to memory, and end with the last queue of those pending.
  const double bytes = 1 << 20;
  const double kept = 88 << 10;
  EXPECT_NEAR(bytes_a_cycle(kRtx3070, "00:-:-:1 STG.E.128 [R4.64], R8"),
              bytes / (kept / 22 + (bytes - kept) / 5.1 - 4096), 0.05);
}

TEST(Cache, TheLeastRecentlyUsedLineGoesFirst) {
  Cache one_set(16 * 128);
  for (Wide number = 0; number < 16; ++number) one_set.find(number).line = {{}, 0b1111, 0b0111};
  EXPECT_EQ(one_set.find(0).line.valid, 0b1111);
  EXPECT_EQ(one_set.find(16).written_back, 3);
  EXPECT_EQ(one_set.find(0).line.valid, 0b1111);
  EXPECT_EQ(one_set.find(1).line.valid, 0);
}

TEST(Occupancy, TheScarcestResourceDecides) {
  const auto blocks_and_l1_kb = [](unsigned threads, int registers, int shared_bytes) {
    Kernel kernel;
    kernel.registers = registers;
    const Occupancy occupancy = occupancy_of({kernel, 1, threads, shared_bytes, {}, {}});
    return std::pair(occupancy.blocks, occupancy.l1_bytes >> 10);
  };
  EXPECT_EQ(blocks_and_l1_kb(32, 16, 0), std::pair(24, 120));
  EXPECT_EQ(blocks_and_l1_kb(256, 16, 0), std::pair(6, 120));
  EXPECT_EQ(blocks_and_l1_kb(64, 168, 0), std::pair(6, 120));
  EXPECT_EQ(blocks_and_l1_kb(64, 169, 7 << 10), std::pair(4, 96));
  EXPECT_EQ(blocks_and_l1_kb(32, 16, 10 << 10), std::pair(9, 28));
  EXPECT_THROW(blocks_and_l1_kb(32, 16, 100 << 10), Fault);
}

}  // namespace
}  // namespace gpu_model
