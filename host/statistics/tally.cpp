#include "host/statistics/tally.hpp"

#include "host/util/enum_words.hpp"

namespace movant {
namespace {

// A refit replaces even a whole design's beams.
std::string beams_text(const ChosenScheme& scheme, const Scenario& point, int design_kinds) {
  static const std::vector<std::string> words = words_of_enum<Beams>();
  std::string solved = words.at(static_cast<int>(scheme.beams_at(point)));
  if (scheme.row->beamforming == kernels::Beamforming::kConvex &&
      scheme.scenario_at(point).beams == Beams::kAuto)
    return "sca";
  if (!scheme.row->is_given() || scheme.scenario_at(point).refit) return solved;
  std::vector<std::string> both;
  if ((design_kinds & kWholeDesigns) != 0) both.emplace_back(kOwnBeams);
  if ((design_kinds & kPositionsAlone) != 0) both.push_back(solved);
  return joined(both, "+");
}

}  // namespace

Tally::Tally(const WorkList& work_list)
    : work_list_(work_list), objective_(leading_measure(work_list.study())) {
  for (const StudyPoint& point : work_list.points()) {
    for (const ChosenScheme& scheme : work_list.schemes()) {
      PointSummary& summary = points_.emplace_back();
      summary.scheme = scheme.row->scheme;
      summary.label = scheme.name;
      summary.sweep = point.sweep;
    }
  }
}

Tally::Schemes Tally::blank_tallies(std::size_t point) const {
  Schemes tallies;
  for (int s = 0; s < work_list_.scheme_count(); ++s)
    tallies.emplace_back(work_list_, work_list_.points()[point].scenario, objective_, s > 0);
  return tallies;
}

void Tally::add(std::span<const Row> outcomes, std::span<const double> user_rates) {
  const std::size_t schemes = work_list_.scheme_count();
  const std::size_t cells = schemes * work_list_.user_columns().size();
  while (!outcomes.empty()) {
    const std::size_t point = work_list_.point_index(units_);
    if (!open_.contains(point)) open_.emplace(point, blank_tallies(point));
    Schemes& tallies = open_.at(point);
    for (const std::int64_t end = work_list_.point_end(units_); units_ < end && !outcomes.empty();
         ++units_) {
      add_unit(point, tallies, outcomes.first(schemes), user_rates.first(cells));
      outcomes = outcomes.subspan(schemes);
      user_rates = user_rates.subspan(cells);
    }
    if (points_[point * schemes].realizations < work_list_.units_per_point()) continue;
    for (std::size_t s = 0; s < schemes; ++s) tallies[s].fill(points_[point * schemes + s]);
    open_.erase(point);
  }
}

void Tally::add_unit(std::size_t point, Schemes& tallies, std::span<const Row> rows,
                     std::span<const double> user_rates) {
  constexpr std::size_t kFailuresListed = 100;
  const std::size_t cells = work_list_.user_columns().size();
  for (std::size_t s = 0; s < rows.size(); ++s) {
    const Row& row = rows[s];
    PointSummary& summary = points_[point * rows.size() + s];
    ++summary.realizations;
    if (s > 0 && !(counts_for(objective_, row) && counts_for(objective_, rows[0])))
      ++summary.unpaired;
    if (row.failed) {
      ++summary.failed;
      if (summary.failed_realizations.size() < kFailuresListed)
        summary.failed_realizations.push_back(work_list_.realization(units_));
      continue;
    }
    summary.unconverged += row.converged ? 0 : 1;
    tallies[s].add(row, user_rates.subspan(s * cells, cells), rows[0]);
  }
}

std::vector<PointSummary> Tally::points_so_far(void (PointTally::*fill)(PointSummary&)
                                                   const) const {
  const std::size_t schemes = work_list_.scheme_count();
  std::vector<PointSummary> points = points_;
  const auto fill_from = [&](const Schemes& tallies, std::size_t point) {
    for (std::size_t s = 0; s < schemes; ++s) (tallies[s].*fill)(points[point * schemes + s]);
  };
  for (const auto& [point, tallies] : open_) fill_from(tallies, point);
  for (std::size_t point = 0; point < work_list_.points().size(); ++point) {
    if (points[point * schemes].realizations == 0) fill_from(blank_tallies(point), point);
  }
  return points;
}

Narrowness Tally::narrowness() const {
  return narrowness_of(work_list_.study(), points_so_far(&PointTally::fill_intervals));
}

Summary Tally::summary(const std::vector<double>& seconds,
                       const std::vector<int>& design_kinds) const {
  const std::size_t schemes = work_list_.scheme_count();
  Summary summary{work_list_.study(),
                  "",
                  "",
                  work_list_.shard_index(),
                  work_list_.shard_count(),
                  points_so_far(&PointTally::fill)};
  if (!summary.study.until.empty())
    summary.until_met = narrowness_of(summary.study, summary.points).is_met();
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const std::size_t s = i % schemes;
    summary.points[i].seconds = seconds.at(i);
    const int kinds = s < design_kinds.size() ? design_kinds[s] : 0;
    summary.points[i].beams =
        beams_text(work_list_.schemes()[s], work_list_.points()[i / schemes].scenario, kinds);
    summary.points[i].found_beforehand = (kinds & kFoundBeforehand) != 0;
  }
  return summary;
}

}  // namespace movant
