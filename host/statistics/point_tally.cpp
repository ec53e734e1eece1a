#include "host/statistics/point_tally.hpp"

#include "host/statistics/measures.hpp"

namespace movant {

PointTally::PointTally(const WorkList& work_list, const Scenario& scenario, const Column& lead,
                       bool is_paired)
    : lead_(lead), outage_measure_(outage_measure_beside(lead)) {
  const std::vector<double>& thresholds = work_list.study().outage_rates;
  if (is_paired) difference_.emplace();
  if (!thresholds.empty()) outage_.emplace(thresholds);
  if (work_list.has_targets()) misses_.emplace(std::vector{1.0});
  const UserColumns columns = work_list.user_columns();
  for (const int side : {0, 1}) {
    const std::size_t first = side == 0 ? 0 : columns.sides[0];
    const std::size_t count = side == 0 ? scenario.downlink_users : scenario.uplink_users;
    if (columns.size() > 0 && count > 0)
      users_.push_back({side, first, count, {}, OutageCounts(thresholds)});
  }
}

void PointTally::add(const Row& row, std::span<const double> user_rates, const Row& first) {
  for_each_column([&](auto c) {
    if constexpr (kColumns[c].trait == Column::kOfTargets) {
      if (misses_ && !std::isnan(kColumns[c].value_in(row)))
        distributions_[c].add(kColumns[c].value_in(row));
    } else if constexpr (kColumns[c].has_statistic()) {
      distributions_[c].add(kColumns[c].value_in(row));
    } else if constexpr (exists(kColumns[c].summary)) {
      sums_[c] += kColumns[c].value_in(row);
    }
  });
  if (difference_ && counts_for(lead_, row) && counts_for(lead_, first))
    difference_->add(lead_.value_in(row) - lead_.value_in(first));
  if (outage_) outage_->add(std::array{outage_measure_.value_in(row)});
  if (misses_) misses_->add(std::array{row.meets_targets ? 1.0 : 0.0});
  for (Users& users : users_) {
    const auto rates = user_rates.subspan(users.first, users.count);
    users.distribution.add(rates);
    users.outage.add(rates);
  }
}

void PointTally::fill_intervals(PointSummary& summary) const {
  lead_.statistic_in(summary) = distributions_.at(&lead_ - kColumns.data()).moments().statistic();
  if (outage_) summary.outage = outage_->outages();
  if (misses_) summary.missed_targets = misses_->outages().front();
  for (const Users& users : users_)
    summary.*kOutageKinds.at(1 + users.side).member = users.outage.outages();
}

void PointTally::fill(PointSummary& summary) const {
  fill_intervals(summary);
  const auto solved = static_cast<double>(summary.realizations - summary.failed);
  for (std::size_t c = 0; c < kColumns.size(); ++c) {
    const Column& column = kColumns[c];
    if (column.has_statistic()) {
      Statistic& statistic = column.statistic_in(summary) = distributions_[c].statistic();
      // Of a count, a histogram's bin can end between two whole numbers.
      for (const Percentile& percentile : kPercentiles) {
        if (!column.is_real()) statistic.*percentile.high = std::floor(statistic.*percentile.high);
      }
    } else if (exists(column.summary)) {
      summary.*std::get<double PointSummary::*>(column.summary) = sums_[c] / solved;
    }
  }
  // Wide enough to hold the exact interval, which is lopsided near 0 and 1.
  if (summary.missed_targets) summary.meets_targets.margin95 = reach_of(*summary.missed_targets);
  if (difference_) summary.difference = difference_->statistic();
  for (const Users& users : users_)
    summary.*kUserSides.at(users.side).member = users.distribution.user_rate();
}

}  // namespace movant
