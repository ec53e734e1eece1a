// What concerns a warp as a whole: its flow of control, its place in the grid, shuffles and votes.
#include "tests/gpu_model/operations.hpp"
#include "tests/gpu_model/step.hpp"
#include "tests/ptx/bits.hpp"

namespace gpu_model {
namespace {

// Besides its guard, a jump may have a predicate as its first operand.
Mask willing_lanes(const Step& step) {
  const bool has_condition = step.last() >= 0 && step.is(0, Operand::Kind::kPredicate);
  return has_condition ? step.lanes & step.predicate(0) : step.lanes;
}

void branch(Step& step) {
  step.warp.paths.jump(willing_lanes(step), step.operand(step.last()).value / kInstructionBytes);
}

// ptxas puts these before shuffles and votes, to skip the WARPSYNC when all their lanes are there.
template <bool Diverged>
void branch_if_diverged(Step& step) {
  const Paths& paths = step.warp.paths;
  const Mask named = step.is(0, Operand::Kind::kRegister) ? step.integers(0)[0] : kAllLanes;
  if (((named & paths.alive()) != paths.lanes()) == Diverged) branch(step);
}

// Each lane goes to the address in its register, plus the offset, counted from `origin`.
void jump_through_register(Step& step, int origin) {
  const Words addresses = step.bits(step.last() - 1);
  for (Mask left = willing_lanes(step); left != 0;) {
    const Word address = addresses[std::countr_zero(left)];
    const Mask together = left & where([=](Word other) { return other == address; }, addresses);
    const std::int64_t bytes = static_cast<std::int32_t>(address) + step.operand(step.last()).value;
    step.warp.paths.jump_later(together, origin + bytes / kInstructionBytes);
    left &= ~together;
  }
}

void return_from_call(Step& step) { jump_through_register(step, 0); }
void branch_by_table(Step& step) { jump_through_register(step, step.warp.paths.next()); }
void exit_kernel(Step& step) { step.warp.paths.exit(willing_lanes(step)); }

void set_up_barrier(Step& step) { step.warp.paths.members(step.operand(0).index) = step.lanes; }

void leave_barrier(Step& step) {
  step.warp.paths.leave(step.operand(step.last()).index, willing_lanes(step));
}

void wait_at_barrier(Step& step) {
  if (step.lanes != step.warp.paths.lanes()) throw Fault("a barrier that only some lanes execute");
  step.warp.paths.wait_at(step.operand(0).index);
}

// Functions keep their caller's barriers in registers.
void move_barrier(Step& step) {
  if (step.is(0, Operand::Kind::kBarrier)) {
    step.warp.paths.members(step.operand(0).index) = step.first_lanes_bits(1);
    return;
  }
  Mask& members = step.warp.paths.members(step.operand(1).index);
  step.write(0, broadcast(members));
  if (step.has(kClears)) members = 0;
}

void synchronize_warp(Step& step) { step.warp.paths.wait_for(step.first_lanes_bits(0)); }

void do_nothing(Step& /*step*/) {}

void read_special(Step& step) {
  const auto value = [&, special = static_cast<Special>(step.operand(1).index)](int lane) -> Word {
    switch (special) {
      case Special::kThread: return step.warp.first_thread + lane;
      case Special::kBlock: return step.warp.block;
      case Special::kLane: return lane;
      case Special::kLanesBelowThis: return ~(kAllLanes << lane);
      default: return 0;
    }
  };
  step.write(0, each_lane(value));
}

// ptxas reads SRZ in this way, to clear two registers at once.
void clear_registers(Step& step) {
  step.write(0, Words{});
  if (!step.has(kOneRegister)) step.write(0, Words{}, 1);
}

void copy_to_uniform(Step& step) {
  const int index = step.operand(0).index;
  if (index != kZeroRegister) step.warp.registers[index].fill(step.first_lanes_bits(step.last()));
}

// SHFL WHETHER INSIDE, result, value, choice of lane, bounds
template <ptx::Shuffle Mode>
void shuffle(Step& step) {
  const Words values = step.bits(2);
  const Words choices = step.bits(3);
  const Words bounds = step.bits(4);
  const Lanes<int> sources = each_lane(
      [&](int lane) { return ptx::source_lane(Mode, lane, choices[lane], bounds[lane]); });
  step.write_predicate(0, where([](int source) { return source >= 0; }, sources));
  step.write(
      1, each_lane([&](int lane) { return values[sources[lane] >= 0 ? sources[lane] : lane]; }));
}

// VOTE [ballot], VERDICT, VOTE
template <bool Unanimous>
void vote(Step& step) {
  const Mask ayes = step.predicate(step.last()) & step.lanes;
  const bool carried = Unanimous ? ayes == step.lanes : ayes != 0;
  step.write_predicate(step.last() - 1, carried ? kAllLanes : 0);
  if (step.last() > 1) step.write(0, broadcast(ayes));
}

}  // namespace

Operations warp_operations() {
  return {{"BRA", {branch, Unit::kControl}},
          {"BRA.DIV", {branch_if_diverged<true>, Unit::kControl}},
          {"BRA.CONV", {branch_if_diverged<false>, Unit::kControl}},
          {"BRX", {branch_by_table, Unit::kControl}},
          {"CALL", {branch, Unit::kControl}},
          {"RET", {return_from_call, Unit::kControl}},
          {"EXIT", {exit_kernel, Unit::kControl}},
          {"BSSY", {set_up_barrier, Unit::kControl}},
          {"BREAK", {leave_barrier, Unit::kControl}},
          {"BSYNC", {wait_at_barrier, Unit::kControl}},
          {"BMOV", {move_barrier, Unit::kControl}},
          {"WARPSYNC", {synchronize_warp, Unit::kControl}},
          {"YIELD", {do_nothing, Unit::kControl}},
          {"NOP", {do_nothing, Unit::kOther}},
          {"DEPBAR", {do_nothing, Unit::kOther}},
          {"S2R", {read_special, Unit::kOther}},
          {"S2UR", {read_special, Unit::kUniform}},
          {"CS2R", {clear_registers, Unit::kAlu}},
          {"R2UR", {copy_to_uniform, Unit::kAlu}},
          {"SHFL.UP", {shuffle<ptx::Shuffle::kUp>, Unit::kShuffle}},
          {"SHFL.DOWN", {shuffle<ptx::Shuffle::kDown>, Unit::kShuffle}},
          {"SHFL.BFLY", {shuffle<ptx::Shuffle::kButterfly>, Unit::kShuffle}},
          {"SHFL.IDX", {shuffle<ptx::Shuffle::kIndex>, Unit::kShuffle}},
          {"VOTE.ALL", {vote<true>, Unit::kAlu}},
          {"VOTE.ANY", {vote<false>, Unit::kAlu}},
          {"VOTEU.ALL", {vote<true>, Unit::kUniform}},
          {"VOTEU.ANY", {vote<false>, Unit::kUniform}}};
}

}  // namespace gpu_model
