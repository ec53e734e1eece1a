// Loads, stores and the atomic add. They take effect as they issue.
#include "tests/gpu_model/operations.hpp"
#include "tests/gpu_model/step.hpp"

namespace gpu_model {
namespace {

// Shared and local memory have 32-bit addresses. The others are pairs of registers.
Lanes<Wide> addresses_of(const Step& step, const Operand& address) {
  const auto& registers = step.warp.registers;
  const bool wide = step.instruction.unit == Unit::kLoad || step.instruction.unit == Unit::kStore;
  const auto upper_half = [&](int index, bool is_pair) -> const Words& {
    return registers[is_pair && index != kZeroRegister ? index + 1 : kZeroRegister];
  };
  const Wide base = address.value + (Wide{upper_half(address.uniform, wide)[0]} << 32U |
                                     registers[address.uniform][0]);
  return lanewise([=, scale = Word{address.scale}](
                      Wide low, Wide high) { return base + (high << 32U | low * scale); },
                  registers[address.index], upper_half(address.index, wide && !address.narrow));
}

Space space_of(Unit unit, Wide address) {
  if (unit == Unit::kShared || address >> 32U == kSharedWindow) return Space::kShared;
  return unit == Unit::kLocal || address >> 32U == kLocalWindow ? Space::kLocal : Space::kGlobal;
}

// Checks each lane's access, and calls `action` with the lane and its bytes on the host.
template <int Bytes, class Action>
void visit_memory(Step& step, int place, const Action& action) {
  constexpr Wide kWindowBits = 0xFFFFFF;
  Access& access = step.access;
  access.lanes = step.lanes;
  access.bytes = Bytes;
  access.writes = place == 0;
  access.addresses = addresses_of(step, step.operand(place));
  const Unit unit = step.instruction.unit;
  const bool changes_memory = place != 1;
  const std::size_t stack_bytes = step.spaces.stack_bytes();
  Space space = Space::kGlobal;
  for_each_lane(step.lanes, [&](int lane) {
    Wide& address = access.addresses[lane];
    if (address % Bytes != 0) throw Fault("a misaligned access");
    space = space_of(unit, address);
    if (space == Space::kGlobal)
      return action(lane, step.spaces.global(address, Bytes, changes_memory));
    const std::span<char> memory =
        space == Space::kShared
            ? step.warp.shared
            : std::span(step.warp.stacks).subspan(lane * stack_bytes, stack_bytes);
    address &= kWindowBits;
    if (!AddressSpaces::holds(memory.size(), address, Bytes))
      throw Fault("an access out of the bounds of shared or local memory");
    action(lane, &memory[address]);
  });
  access.space = space;
}

// Calls `action` with the width of the instruction's access, as a constant.
template <class Action>
void with_width(const Step& step, const Action& action) {
  switch (step.instruction.bytes) {
    case 1: return action(std::integral_constant<int, 1>());
    case 2: return action(std::integral_constant<int, 2>());
    case 4: return action(std::integral_constant<int, 4>());
    case 8: return action(std::integral_constant<int, 8>());
    default: return action(std::integral_constant<int, 16>());
  }
}

// The registers that one access fills or empties.
template <int Bytes>
struct Payload {
  static constexpr int kWordBytes = std::min(Bytes, 4);

  void take(int lane, const char* from) {
    for (std::size_t i = 0; i < words.size(); ++i)
      std::memcpy(&words[i][lane], from + 4 * i, kWordBytes);
  }
  void give(int lane, char* to) const {
    for (std::size_t i = 0; i < words.size(); ++i)
      std::memcpy(to + 4 * i, &words[i][lane], kWordBytes);
  }

  void write_result(Step& step) {
    constexpr int kAbove = 32 - 8 * kWordBytes;
    if (step.has(kSigned))
      words[0] =
          lanewise([](Word a) -> Word { return static_cast<std::int32_t>(a << kAbove) >> kAbove; },
                   words[0]);
    for (int i = 0; i < std::ssize(words); ++i) step.write(0, words[i], i);
  }

  std::array<Words, Bytes / kWordBytes> words{};
};

void load(Step& step) {
  with_width(step, [&](auto width) {
    Payload<width> payload;
    visit_memory<width>(step, 1, [&](int lane, const char* held) { payload.take(lane, held); });
    payload.write_result(step);
  });
}

void store(Step& step) {
  with_width(step, [&](auto width) {
    Payload<width> payload;
    for (int i = 0; i < std::ssize(payload.words); ++i) payload.words[i] = step.bits(1, i);
    visit_memory<width>(step, 0, [&](int lane, char* held) { payload.give(lane, held); });
  });
}

// "ATOMG P, before, [address], added", or "RED [address], added" where nothing needs the result.
void add_atomically(Step& step) {
  if (step.instruction.bytes != 4 || step.has(kFlushes | kDoublePrecision))
    throw Fault("an unknown instruction");
  const Words added = step.bits(step.last());
  Payload<4> before;
  visit_memory<4>(step, step.last() - 1, [&](int lane, char* held) {
    before.take(lane, held);
    const Word after = before.words[0][lane] + added[lane];
    std::memcpy(held, &after, sizeof after);
  });
  if (step.last() > 1) step.write(1, before.words[0]);
}

void load_constant(Step& step) {
  const Operand& source = step.operand(1);
  const auto& registers = step.warp.registers;
  with_width(step, [&](auto width) {
    Payload<width> payload;
    for_each_lane(step.instruction.unit == Unit::kUniform ? kAllLanes : step.lanes, [&](int lane) {
      const auto index =
          static_cast<std::int32_t>(registers[source.index][lane] + registers[source.uniform][0]);
      payload.take(lane, step.spaces.constant(source.bank, source.value + index, width));
    });
    payload.write_result(step);
  });
}

}  // namespace

Operations memory_operations() {
  return {{"LD", {load, Unit::kLoad}},
          {"LDG", {load, Unit::kLoad}},
          {"LDS", {load, Unit::kShared}},
          {"LDL", {load, Unit::kLocal}},
          {"LDC", {load_constant, Unit::kOther}},
          {"ST", {store, Unit::kStore}},
          {"STG", {store, Unit::kStore}},
          {"STS", {store, Unit::kShared}},
          {"STL", {store, Unit::kLocal}},
          {"ATOM.ADD", {add_atomically, Unit::kLoad}},
          {"ATOMG.ADD", {add_atomically, Unit::kLoad}},
          {"RED.ADD", {add_atomically, Unit::kStore}}};
}

}  // namespace gpu_model
