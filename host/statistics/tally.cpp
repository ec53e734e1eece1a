#include "host/statistics/tally.hpp"

namespace movant {

Tally::Tally(const WorkList& work_list)
    : work_list_(work_list),
      objective_(leading_measure(work_list.study()).outcome),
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

void Tally::add(std::span<const Outcome> outcomes) {
  const std::size_t schemes = running_.size();
  for (std::size_t first = 0; first < outcomes.size(); first += schemes) {
    add_unit(outcomes.subspan(first, schemes));
    if (units_ + 1 == work_list_.point_end(units_)) close_point(work_list_.point_index(units_));
    ++units_;
  }
}

void Tally::add_unit(std::span<const Outcome> row) {
  constexpr std::size_t kFailuresListed = 100;
  for (std::size_t s = 0; s < row.size(); ++s) {
    const Outcome& outcome = row[s];
    PointSummary& summary = points_[work_list_.point_index(units_) * row.size() + s];
    if (outcome.failed) {
      ++summary.failed;
      if (summary.failed_realizations.size() < kFailuresListed)
        summary.failed_realizations.push_back(work_list_.realization(units_));
      continue;
    }
    summary.unconverged += outcome.converged ? 0 : 1;
    Running& running = running_[s];
    for (std::size_t m = 0; m < running.measures.size(); ++m)
      running.measures[m].add(outcome.*all_measures()[m].outcome);
    running.iterations.add(outcome.iterations);
    running.served_downlink_users += outcome.served_downlink_users;
    running.served_uplink_users += outcome.served_uplink_users;
    if (s > 0 && !row[0].failed) running.difference.add(outcome.*objective_ - row[0].*objective_);
  }
}

void Tally::close_point(std::size_t point) {
  for (std::size_t s = 0; s < running_.size(); ++s) {
    const Running running = std::exchange(running_[s], {});
    PointSummary& summary = points_[point * running_.size() + s];
    const auto solved = static_cast<double>(summary.realizations - summary.failed);
    for (std::size_t m = 0; m < running.measures.size(); ++m)
      summary.*all_measures()[m].statistic = running.measures[m].statistic();
    summary.iterations = running.iterations.statistic();
    summary.served_downlink_users = static_cast<double>(running.served_downlink_users) / solved;
    summary.served_uplink_users = static_cast<double>(running.served_uplink_users) / solved;
    if (s > 0) summary.difference = running.difference.statistic();
  }
}

Summary Tally::summary(const std::vector<double>& seconds) const {
  Summary summary{work_list_.study(),       "",     "", work_list_.shard_index(),
                  work_list_.shard_count(), points_};
  for (std::size_t i = 0; i < points_.size(); ++i) summary.points[i].seconds = seconds.at(i);
  return summary;
}

}  // namespace movant
