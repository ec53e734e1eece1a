// What a run reports of each realization. Files, summaries, figures and Python follow one table.
#pragma once

#include <array>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "host/util/members.hpp"
#include "kernels/data/record.hpp"
#include "movant/results.hpp"

namespace movant {

using Release = std::pair<int, int>;  // major, minor
inline constexpr Release kFirstRelease{0, 1};

struct Column {
  struct Caption {
    const char* words = nullptr;  // for an axis or a title
    const char* brief = nullptr;  // for a heading
    const char* unit = "bit/s/Hz";
  };
  enum Trait {
    kOrdinary,
    kRescored,  // the self-check scores the design again, and expects this value
    kNotInMat,
    kOfTargets,  // only a study with `least-power` has it. These come last.
  };

  const char* name;
  kernels::Score score;
  Release since;  // older files lack it, and are read with NaN or 0 there
  AnyMember<Row, double, int, bool> row;
  AnyMember<Solution, double, std::optional<double>, int, bool> solution;
  AnyMember<PointSummary, Statistic, double> summary;  // a double has the mean alone
  Caption caption;                                     // with one, it is a measure
  Trait trait = kOrdinary;

  // NaN if rows lack it.
  [[nodiscard, gnu::always_inline]] double value_in(const Row& of) const {
    double value = std::nan("");
    with_member(of, row, [&](auto cell) { value = cell; });
    return value;
  }
  [[gnu::always_inline]] void set(Row& of, double value) const {
    with_member(of, row, [&]<class Cell>(Cell& cell) {
      cell = std::is_integral_v<Cell> && std::isnan(value) ? Cell{} : static_cast<Cell>(value);
    });
  }
  [[nodiscard]] constexpr bool has_statistic() const {
    return std::holds_alternative<Statistic PointSummary::*>(summary);
  }
  [[nodiscard]] auto& statistic_in(auto& point) const {
    return point.*std::get<Statistic PointSummary::*>(summary);
  }
  [[nodiscard]] constexpr bool is_measure() const { return caption.words != nullptr; }
  // As against a count or a flag.
  [[nodiscard]] bool is_real() const {
    return !std::holds_alternative<int Row::*>(row) && !std::holds_alternative<bool Row::*>(row);
  }
};

// CSV files have this order. A new column goes last, with the release that will first write it.
// clang-format off
inline constexpr auto kColumns = std::to_array<Column>({
  {"rate", kernels::kTotalRate, kFirstRelease,
   &Row::rate, &Solution::rate, &PointSummary::rate,
   {"Weighted sum rate", "rate"}, Column::kRescored},
  {"downlink_rate", kernels::kDownlinkRate, kFirstRelease,
   &Row::downlink_rate, {}, &PointSummary::downlink_rate,
   {"Weighted downlink rate", "down"}, Column::kRescored},
  {"uplink_rate", kernels::kUplinkRate, kFirstRelease,
   &Row::uplink_rate, {}, &PointSummary::uplink_rate,
   {"Weighted uplink rate", "up"}, Column::kRescored},
  {"upper_bound", kernels::kUpperBound, kFirstRelease,
   &Row::upper_bound, &Solution::upper_bound, &PointSummary::upper_bound,
   {"Upper bound", "bound"}},
  {"iterations", kernels::kIterations, kFirstRelease,
   &Row::iterations, &Solution::iterations, &PointSummary::iterations, {}},
  {"converged", kernels::kFinalStatus, kFirstRelease,
   &Row::converged, &Solution::converged, {}, {}},
  {"failed", kernels::kFinalStatus, kFirstRelease,
   &Row::failed, &Solution::failed, {}, {}, Column::kNotInMat},
  {"served_downlink_users", kernels::kServedDownlink, kFirstRelease,
   &Row::served_downlink_users, {}, &PointSummary::served_downlink_users, {}, Column::kNotInMat},
  {"served_uplink_users", kernels::kServedUplink, kFirstRelease,
   &Row::served_uplink_users, {}, &PointSummary::served_uplink_users, {}, Column::kNotInMat},
  {"least_rate", kernels::kLeastRate, Release{0, 2},
   &Row::least_rate, &Solution::least_rate, &PointSummary::least_rate,
   {"Least rate", "least"}, Column::kRescored},
  {"geometric_mean_rate", kernels::kGeometricMeanRate, Release{0, 2},
   &Row::geometric_mean_rate, &Solution::geometric_mean_rate, &PointSummary::geometric_mean_rate,
   {"Geometric mean rate", "geo. mean"}},
  {"expected_rate", kernels::kExpectedRate, Release{0, 2},
   {}, &Solution::expected_rate, {}, {}},
  {"power_dbm", kernels::kPowerDbm, Release{0, 3},
   &Row::power_dbm, &Solution::power_dbm, &PointSummary::power_dbm,
   {"Total power", "power", "dBm"}, Column::kOfTargets},
  {"meets_targets", kernels::kMeetsTargets, Release{0, 3},
   &Row::meets_targets, &Solution::meets_targets, &PointSummary::meets_targets, {}, Column::kOfTargets},
});
// clang-format on

// Calls action(index) for each, with the index as a constant. A loop that runs for every row of
// results then costs no more than one that names the members.
template <class Action>
void for_each_column(const Action& action) {
  [&]<std::size_t... Index>(std::index_sequence<Index...>) {
    (action(std::integral_constant<std::size_t, Index>{}), ...);
  }
  (std::make_index_sequence<kColumns.size()>{});
}

// Those that a study has.
std::span<const Column> columns_for(bool has_targets);

// As JSON and MATLAB files have them.
std::vector<Column> with_reals_first(std::span<const Column> columns);

// The first that reports this score.
const Column& column_of(kernels::Score score);

}  // namespace movant
