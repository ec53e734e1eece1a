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
    : work_list_(work_list),
      objective_(leading_measure(work_list.study())),
      running_(work_list.scheme_count()) {
  for (const StudyPoint& point : work_list.points()) {
    for (const ChosenScheme& scheme : work_list.schemes()) {
      PointSummary& summary = points_.emplace_back();
      summary.scheme = scheme.row->scheme;
      summary.label = scheme.name;
      summary.sweep = point.sweep;
      summary.realizations = work_list.units_per_point();
    }
  }
  if (work_list.units() > 0) return;
  for (std::size_t point = 0; point < work_list.points().size(); ++point) close_point(point);
}

void Tally::add(std::span<const Row> outcomes) {
  const std::size_t schemes = running_.size();
  for (std::size_t first = 0; first < outcomes.size(); first += schemes) {
    add_unit(outcomes.subspan(first, schemes));
    if (units_ + 1 == work_list_.point_end(units_)) close_point(work_list_.point_index(units_));
    ++units_;
  }
}

void Tally::add_unit(std::span<const Row> row) {
  constexpr std::size_t kFailuresListed = 100;
  for (std::size_t s = 0; s < row.size(); ++s) {
    const Row& outcome = row[s];
    PointSummary& summary = points_[work_list_.point_index(units_) * row.size() + s];
    if (s > 0 && (outcome.failed || row[0].failed)) ++summary.unpaired;
    if (outcome.failed) {
      ++summary.failed;
      if (summary.failed_realizations.size() < kFailuresListed)
        summary.failed_realizations.push_back(work_list_.realization(units_));
      continue;
    }
    summary.unconverged += outcome.converged ? 0 : 1;
    Running& running = running_[s];
    for_each_column([&](auto c) {
      if constexpr (kColumns[c].has_statistic()) {
        running.distributions[c].add(kColumns[c].value_in(outcome));
      } else if constexpr (exists(kColumns[c].summary)) {
        running.sums[c] += kColumns[c].value_in(outcome);
      }
    });
    if (s > 0 && !row[0].failed)
      running.difference.add(objective_.value_in(outcome) - objective_.value_in(row[0]));
  }
}

void Tally::close_point(std::size_t point) {
  for (std::size_t s = 0; s < running_.size(); ++s) {
    const Running running = std::exchange(running_[s], {});
    PointSummary& summary = points_[point * running_.size() + s];
    const auto solved = static_cast<double>(summary.realizations - summary.failed);
    for (std::size_t c = 0; c < kColumns.size(); ++c) {
      const Column& column = kColumns[c];
      if (column.has_statistic()) {
        column.statistic_in(summary) = running.distributions[c].statistic();
      } else if (exists(column.summary)) {
        summary.*std::get<double PointSummary::*>(column.summary) = running.sums[c] / solved;
      }
    }
    if (s > 0) summary.difference = running.difference.statistic();
  }
}

Summary Tally::summary(const std::vector<double>& seconds,
                       const std::vector<int>& design_kinds) const {
  Summary summary{work_list_.study(),       "",     "", work_list_.shard_index(),
                  work_list_.shard_count(), points_};
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const std::size_t s = i % running_.size();
    summary.points[i].seconds = seconds.at(i);
    const int kinds = s < design_kinds.size() ? design_kinds[s] : 0;
    summary.points[i].beams = beams_text(work_list_.schemes()[s],
                                         work_list_.points()[i / running_.size()].scenario, kinds);
    summary.points[i].found_beforehand = (kinds & kFoundBeforehand) != 0;
  }
  return summary;
}

}  // namespace movant
