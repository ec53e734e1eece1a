// The running statistics of one scheme at one sweep point.
#pragma once

#include "host/statistics/columns.hpp"
#include "host/statistics/outage.hpp"
#include "host/statistics/user_distribution.hpp"
#include "host/study/work_list.hpp"

namespace movant {

class PointTally {
 public:
  PointTally(const WorkList& work_list, const Scenario& scenario, const Column& lead,
             bool is_paired);

  // A row that did not fail, with its cells of UserColumns, and the first scheme's row.
  void add(const Row& row, std::span<const double> user_rates, const Row& first);

  // The leading measure's mean and every outage, which are quick to find.
  void fill_intervals(PointSummary& summary) const;
  void fill(PointSummary& summary) const;

 private:
  struct Users {
    int side;
    std::size_t first, count;  // among a row's cells
    UserDistribution distribution;
    OutageCounts outage;
  };

  const Column& lead_;
  const Column& outage_measure_;
  // By column: one of these, according to what its summary holds.
  std::array<Distribution, kColumns.size()> distributions_;
  std::array<double, kColumns.size()> sums_{};
  std::optional<Distribution> difference_;
  std::optional<OutageCounts> outage_;
  std::optional<OutageCounts> misses_;  // of the targets
  std::vector<Users> users_;
};

}  // namespace movant
