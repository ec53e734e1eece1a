#include "host/run/design_table.hpp"

#include <set>

#include "host/run/design_numbers.hpp"
#include "host/run/design_points.hpp"
#include "host/run/misreadings.hpp"
#include "host/study/design_faults.hpp"
#include "host/util/checksum.hpp"
#include "host/util/messages.hpp"
#include "host/util/packing.hpp"

namespace movant {
namespace {

std::string bytes_of(const Design& design) {
  Packer packer;
  packer(design.tx_positions, design.rx_positions, design.tx_beamformer, design.rx_beamformer,
         design.uplink_power_w);
  if (has_user_positions(design))
    packer(design.downlink_user_positions, design.uplink_user_positions);
  return std::move(packer.bytes());
}

}  // namespace

DesignTable::DesignTable(LabelledDesigns designs, const Job& job, const ChosenScheme& scheme,
                         const Notice& notice)
    : work_list_(job.work_list), designs_(std::move(designs)) {
  std::string doubt;
  for (const StudyPoint& point : work_list_.points())
    labels_.push_back(label_for(designs_, job, point, scheme, doubt));
  if (!doubt.empty()) tell(notice, doubt, NoticeKind::kWarning, designs_.source);
  settle_numbers(designs_, labels_.front(), job,
                 scheme.scenario_at(work_list_.points().front().scenario), notice);
  if (work_list_.units() > 0) check_complete(notice);
}

bool DesignTable::check(const Job& job, const ChosenScheme& scheme, const Notice& notice) const {
  if (work_list_.units() == 0) return false;
  check_shapes(scheme);
  check_channels(job, scheme, notice);
  if (!notice) return false;
  mention_sweeps(notice);
  return mention_misreadings(job, scheme, notice);
}

const Design* DesignTable::find(std::size_t point, std::int64_t realization) const {
  for (const auto designs : {designs_.by_point.find(labels_[point]), designs_.by_point.find({})}) {
    if (designs == designs_.by_point.end()) continue;
    const auto found = designs->second.find(designs_.number_for(realization));
    if (found != designs->second.end()) return &found->second;
  }
  return nullptr;
}

const Design& DesignTable::at(std::size_t point, std::int64_t realization) const {
  return *find(point, realization);
}

std::string DesignTable::numbering_doubt(std::size_t point) const {
  const auto found = designs_.by_point.find(labels_[point]);
  if (found == designs_.by_point.end() || !designs_.numbers.empty()) return "";
  const auto& designs = found->second;
  return doubt_about_numbers(std::ssize(designs), designs.begin()->first, designs.rbegin()->first);
}

void DesignTable::check_complete(const Notice& notice) const {
  std::int64_t held = 0;
  for (const auto& [label, designs] : designs_.by_point) held += std::ssize(designs);
  std::set<const Design*> taken;
  for (std::int64_t unit = 0; unit < work_list_.units(); ++unit) {
    const std::size_t point = work_list_.point_index(unit);
    if (*taken.insert(find(point, work_list_.realization(unit))).first != nullptr) continue;
    const std::string at = at_point(work_list_.point(unit).sweep);
    if (!designs_.by_point.contains(labels_[point]))
      refuse("{}: it has no designs for the scenario{}. Its sweep has {}, such as {}",
             designs_.source, at, counted(std::ssize(designs_.by_point), "point"),
             describe(designs_.by_point.begin()->first));
    const std::string numbering = numbering_doubt(point);
    refuse("{}: it has no design for realization {}{}{}", designs_.source,
           designs_.number_for(work_list_.realization(unit)), at,
           numbering.empty() || work_list_.realization(unit) > 0
               ? fmt::format(", counted from 0. It holds {}; set -n, or `realizations`, to match",
                             counted(held, "design"))
               : ": " + numbering);
  }
  if (held <= std::ssize(taken) || work_list_.shard_count() > 1) return;
  const bool fits_sweep = held == work_list_.units();
  tell(notice,
       fmt::format("{} of its {} designs are taken{}", taken.size(), held,
                   fits_sweep ? ", the same at every point; label each with its `sweep`" : ""),
       fits_sweep ? NoticeKind::kWarning : NoticeKind::kRemark, designs_.source);
}

// A misshapen design fails its own row, but a point with no other kind is a mistake of the input.
void DesignTable::check_shapes(const ChosenScheme& scheme) const {
  for (std::size_t p = 0; p < labels_.size(); ++p) {
    const StudyPoint& point = work_list_.points()[p];
    const Scenario scenario = scheme.scenario_at(point.scenario);
    std::string fault;
    for (std::int64_t unit = 0; unit < work_list_.units_per_point(); ++unit) {
      const Design& design = at(p, work_list_.realization(unit));
      if (has_positions(design) && (fault = shape_fault(scenario, design)).empty()) break;
    }
    if (!fault.empty()) refuse("{}{}: {}", designs_.source, at_point(point.sweep), fault);
  }
}

void DesignTable::check_channels(const Job& job, const ChosenScheme& scheme,
                                 const Notice& notice) const {
  std::set<std::pair<std::size_t, std::string>> ids;
  for (std::int64_t unit = 0; unit < work_list_.units(); ++unit) {
    const std::size_t point = work_list_.point_index(unit);
    const std::string& id = at(point, work_list_.realization(unit)).channels_id;
    if (!id.empty()) ids.emplace(point, id);
  }
  std::string doubt;
  for (const auto& id : ids) {
    const StudyPoint& point = work_list_.points()[id.first];
    const Scenario scenario = scheme.scenario_at(point.scenario);
    const std::string found =
        with_place([&] { return designs_.source + at_point(point.sweep); },
                   [&] { return check_channels_id(id.second, job, scenario); });
    if (!found.empty()) doubt = found;
  }
  if (!doubt.empty()) tell(notice, doubt, NoticeKind::kWarning, designs_.source);
}

// One design for every realization depends on no channel, and a stated rate shows the wrong ones.
void DesignTable::mention_sweeps(const Notice& notice) const {
  const Design& first = at(0, work_list_.realization(0));
  const Design& last = at(0, work_list_.realization(work_list_.units_per_point() - 1));
  if (designs_.one_serves_all || (&first != &last && bytes_of(first) == bytes_of(last))) return;
  for (const Sweep& sweep : work_list_.study().sweeps) {
    if (sweep.values.size() < 2) continue;
    const auto is_in = [&](const SweepPoint& label) {
      return std::ranges::count(label, sweep.key, &SweepPoint::value_type::first) > 0;
    };
    const bool is_labelled = std::ranges::all_of(labels_, is_in);
    const Key& key = find_key(sweep.key);
    if (!shapes_channels(key, work_list_.study()) && !key.affects(Key::kError | Key::kFade)) {
      if (!is_labelled)
        tell(notice, fmt::format("the same designs are scored at every value of {}", sweep.key),
             has_beams(first) ? NoticeKind::kWarning : NoticeKind::kRemark, designs_.source);
      continue;
    }
    if (!first.channels_id.empty() || (is_labelled && first.rate && has_beams(first))) continue;
    tell(notice,
         fmt::format("the sweep over {} changes the channels, and {}; `draw --sweep` writes each "
                     "point's, with its channels_id",
                     sweep.key,
                     is_labelled ? "the designs do not say which they were made for"
                                 : "the same designs are scored on all of them"),
         is_labelled ? NoticeKind::kRemark : NoticeKind::kWarning, designs_.source);
  }
}

bool DesignTable::mention_misreadings(const Job& job, const ChosenScheme& scheme,
                                      const Notice& notice) const {
  const std::size_t points = labels_.size();
  const std::size_t looks = std::min(points, DesignSample::kMostPoints);
  for (std::size_t look = 0; look < looks; ++look) {
    const std::size_t p = look * points / looks;
    const StudyPoint& point = work_list_.points()[p];
    DesignSample sample;
    for (std::int64_t unit = 0; unit < work_list_.units_per_point(); ++unit)
      sample.offer(work_list_.realization(unit), at(p, work_list_.realization(unit)));
    std::string doubt = sample.doubt(job, scheme.scenario_at(point.scenario));
    if (doubt.empty() && holds_other_realizations()) doubt = numbering_doubt(p);
    if (doubt.empty()) continue;
    tell(notice, doubt, NoticeKind::kWarning, designs_.source + at_point(point.sweep));
    return true;
  }
  return false;
}

std::string DesignTable::fingerprint(const WorkList& units) const {
  Checksum checksum;
  for (std::int64_t unit = 0; unit < units.units(); ++unit) {
    const Design* design = find(units.point_index(unit), units.realization(unit));
    if (design == nullptr) return "";
    checksum.add(bytes_of(*design));
  }
  return checksum.text();
}

bool DesignTable::holds_other_realizations() const {
  return designs_.one_serves_all || std::ranges::any_of(designs_.by_point, [&](const auto& point) {
           return work_list_.units() == 0 ||
                  point.second.begin()->first < work_list_.realization(0) ||
                  point.second.rbegin()->first > work_list_.realization(work_list_.units() - 1);
         });
}

std::string DesignTable::fingerprint_of_source() const {
  if (!holds_other_realizations()) return "";
  Checksum checksum;
  for (const auto& [label, designs] : designs_.by_point) {
    checksum.add(describe(label));
    for (const auto& [realization, design] : designs)
      checksum.add(std::to_string(realization)).add(bytes_of(design));
  }
  return checksum.text();
}

}  // namespace movant
