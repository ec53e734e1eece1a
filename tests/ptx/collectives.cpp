#include "tests/ptx/collectives.hpp"

#include <map>

#include "tests/ptx/bits.hpp"

namespace ptx {
namespace {

template <Shuffle Mode>
void shuffle(const Instruction& instruction, Register* registers, Mask lanes) {
  const Register values = registers[instruction.operands[0]];
  for_each_lane(lanes, [&](int lane) {
    const int wanted = source_lane(Mode, lane, registers[instruction.operands[1]][lane],
                                   registers[instruction.operands[2]][lane]);
    const bool inside = wanted >= 0;
    const int source = inside ? wanted : lane;
    if ((lanes >> source & 1U) == 0)
      throw Fault("a shuffle reads lane " + std::to_string(source) + ", which takes no part");
    registers[instruction.results[0]][lane] = values[source];
    if (instruction.results.size() > 1) registers[instruction.results[1]][lane] = inside ? 1 : 0;
  });
}

template <class Verdict>
Compute vote(Verdict /*verdict*/) {
  return [](const Instruction& instruction, Register* registers, Mask lanes) {
    const Register& votes = registers[instruction.operands[0]];
    const Mask ayes = lanes_where(lanes, [&](int lane) { return (votes[lane] & 1U) != 0; });
    for_each_lane(
        lanes, [&](int lane) { registers[instruction.results[0]][lane] = Verdict{}(ayes, lanes); });
  };
}

}  // namespace

Compute find_collective(const std::string& mnemonic) {
  static const std::map<std::string, Compute> known{
      {"shfl.sync.up.b32", shuffle<Shuffle::kUp>},
      {"shfl.sync.down.b32", shuffle<Shuffle::kDown>},
      {"shfl.sync.bfly.b32", shuffle<Shuffle::kButterfly>},
      {"shfl.sync.idx.b32", shuffle<Shuffle::kIndex>},
      {"vote.sync.all.pred", vote([](Mask ayes, Mask all) { return ayes == all; })},
      {"vote.sync.any.pred", vote([](Mask ayes, Mask) { return ayes != 0; })},
      {"vote.sync.ballot.b32", vote([](Mask ayes, Mask) { return ayes; })}};
  const auto found = known.find(mnemonic);
  return found == known.end() ? nullptr : found->second;
}

}  // namespace ptx
