#include "host/run/design_table.hpp"

#include "host/io/results/design_input.hpp"
#include "host/study/design_faults.hpp"
#include "host/util/checksum.hpp"
#include "host/util/messages.hpp"
#include "host/util/packing.hpp"

namespace movant {

DesignFile::DesignFile(const std::filesystem::path& file, const std::string& scheme,
                       const WorkList& work_list, const Notice& notice, const Progress& progress)
    : work_list_(work_list) {
  std::map<std::string, Designs> by_scheme;
  std::map<std::pair<std::string, SweepPoint>, std::int64_t> counts;
  read_designs(file, work_list, notice, progress, [&](DesignEntry entry) {
    Solution& solution = entry.solution;
    const std::int64_t earlier = counts[{solution.label, solution.sweep}]++;
    if (!entry.numbered) solution.realization = earlier;
    if (!by_scheme[solution.label]
             .try_emplace({solution.sweep, solution.realization},
                          solution.failed ? Design{} : design_in(solution))
             .second)
      refuse("realization {} is given twice", solution.realization);
  });
  std::vector<std::string> names;
  names.reserve(by_scheme.size());
  for (const auto& [name, designs] : by_scheme) names.push_back(in_quotes(name));
  if (names.size() > 1 && !by_scheme.contains(scheme))
    refuse("{}: it holds the schemes {}; name one of them in --solutions", file.string(),
           fmt::join(names, ", "));
  designs_ = std::move(names.size() > 1 ? by_scheme[scheme] : by_scheme.begin()->second);

  for (std::int64_t unit = 0; unit < work_list.units(); ++unit) {
    if (find(work_list.point_index(unit), work_list.realization(unit)) != nullptr) continue;
    const SweepPoint& sweep = work_list.point(unit).sweep;
    refuse(
        "{}: it has no design for realization {}{}, counted from 0. It holds {}; set -n to match",
        file.string(), work_list.realization(unit), sweep.empty() ? "" : " at " + describe(sweep),
        counted(std::ssize(designs_), "design"));
  }
  if (std::ssize(designs_) > work_list.units() && work_list.shard_count() == 1)
    tell(notice, fmt::format("{}: the run takes {} of its {} designs", file.string(),
                             work_list.units(), designs_.size()));
}

// A design with no sweep point serves all of them.
const Design* DesignFile::find(std::size_t point, std::int64_t realization) const {
  SweepPoint sweep = work_list_.points()[point].sweep;
  std::sort(sweep.begin(), sweep.end());
  auto found = designs_.find({sweep, realization});
  if (found == designs_.end()) found = designs_.find({{}, realization});
  return found == designs_.end() ? nullptr : &found->second;
}

const Design& DesignFile::at(std::size_t point, std::int64_t realization) const {
  return *find(point, realization);
}

std::string DesignFile::fingerprint(std::int64_t realizations) const {
  Checksum checksum;
  for (std::int64_t unit = 0; unit < work_list_.units(); ++unit) {
    if (work_list_.realization(unit) >= realizations) continue;
    const Design& design = at(work_list_.point_index(unit), work_list_.realization(unit));
    Packer packer;
    packer(design.tx_positions, design.rx_positions, design.tx_beamformer, design.rx_beamformer,
           design.uplink_power_w);
    checksum.add(packer.bytes());
  }
  return checksum.text();
}

}  // namespace movant
