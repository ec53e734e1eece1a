#include "tests/gpu_model/report.hpp"

#include <fmt/format.h>

#include <numeric>

#include "host/util/table.hpp"

namespace gpu_model {
namespace {

using Rows = std::vector<std::pair<std::string, Statistics>>;

double ratio(double part, double whole) { return whole > 0 ? part / whole : 0; }
std::string percent(double part, double whole) {
  return fmt::format("{:.0f}%", 100 * ratio(part, whole));
}

std::string work_table(const Rows& rows, double realizations) {
  movant::TextTable table{{"kernel, per realization", "launches", "cycles", "instructions",
                           "active", "a cycle", "warps", "L1 hits", "kB past L1", "kB DRAM"}};
  for (const auto& [name, counted] : rows) {
    const Traffic& traffic = counted.traffic;
    table.push_back({name, fmt::to_string(counted.launches),
                     fmt::format("{:.0f}", ratio(counted.cycles, realizations)),
                     fmt::format("{:.0f}", ratio(counted.instructions, realizations)),
                     percent(counted.active_lanes, kLanes * counted.instructions),
                     fmt::format("{:.2f}", ratio(counted.instructions, counted.cycles)),
                     fmt::format("{:.1f}", ratio(counted.warp_cycles, counted.cycles)),
                     percent(traffic.l1_reads - traffic.l2_reads, traffic.l1_reads),
                     fmt::format("{:.1f}", ratio(traffic.bytes_past_l1(), 1000 * realizations)),
                     fmt::format("{:.1f}", ratio(traffic.dram_bytes(), 1000 * realizations))});
  }
  return movant::as_columns(table, 1) +
         "launches: in all. instructions: of a warp. active: their lanes. a cycle: instructions, "
         "of 4.\n"
         "warps: resident, on average.\n";
}

template <class Names, class Member>
std::string table_of_shares(const char* title, const Names& names, const Rows& rows,
                            Member counts) {
  movant::TextTable table{{title}};
  table[0].insert(table[0].end(), names.begin(), names.end());
  for (const auto& [name, counted] : rows) {
    const auto& parts = (counted.*counts).of;
    const double whole = std::accumulate(parts.begin(), parts.end(), 0.0);
    table.push_back({name});
    for (const std::uint64_t part : parts) table.back().push_back(percent(part, whole));
  }
  return movant::as_columns(table, 1);
}

}  // namespace

std::string report_of(const std::map<std::string, Statistics>& kernels, const ptx::Counters& work,
                      const Card& card, double realizations) {
  Rows rows(kernels.begin(), kernels.end());
  Statistics all;
  for (const auto& [name, counted] : kernels) all.add(counted);
  rows.emplace_back("all", all);
  const double cycles = ratio(all.cycles, realizations);
  const double per_second = ratio(card.cycles_a_second, cycles);

  std::string text = fmt::format(
      "Modelled, not measured: the machine code on one multiprocessor of an RTX {}.\n"
      "Thrust's kernels, copies and the gaps between launches take no time here.\n\n",
      card.name);
  text += work_table(rows, realizations) + '\n';
  text += table_of_shares("instructions, by unit", kUnitNames, rows, &Statistics::mix) + '\n';
  text += table_of_shares("where warps wait", kWaitNames, rows, &Statistics::waits);
  text +=
      "fixed: ptxas's stalls. global: global and local loads. short: shared memory, shuffles and\n"
      "special functions. pipe: a busy pipe or scheduler. queue: for the load and store unit.\n\n";
  text += fmt::format(
      "Modelled: {:.0f} cycles a realization, or {:.3g} million a second on the whole card.\n",
      cycles, per_second / 1e6);
  return text +
         fmt::format(R"({{"slots": {:.0f}, "active_lanes": {:.4f}, "bytes_past_l1": {:.0f}, )"
                     R"("dram_bytes": {:.0f}, "cycles": {:.0f}, "per_second": {:.0f}}})"
                     "\n",
                     ratio(work.slots, realizations), ratio(work.active_slots, work.slots),
                     ratio(work.bytes_past_l1, realizations),
                     ratio(all.traffic.dram_bytes(), realizations), cycles, per_second);
}

std::string profile_of(const Kernel& kernel, const Profile& profile) {
  const auto line = [](const auto&... cells) {
    return fmt::format("{:>7} {:>10} {:>12} {:>12} {:<8} {}\n", cells...);
  };
  std::string text = line("address", "executions", "lanes", "stalled", "unit", "instruction");
  for (std::size_t i = 0; i < profile.size(); ++i) {
    text +=
        line(fmt::format("{:#x}", i * kInstructionBytes), profile[i].executions, profile[i].lanes,
             profile[i].stalled, kUnitNames[static_cast<int>(kernel.code[i].unit)], kernel.text[i]);
  }
  return text;
}

}  // namespace gpu_model
