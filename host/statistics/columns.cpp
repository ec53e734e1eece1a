#include "host/statistics/columns.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace movant {
namespace {

// A new column goes last, with the release that will first write it.
// clang-format off
constexpr auto kColumns = std::to_array<Column>({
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
});
// clang-format on

constexpr bool every_score_has_a_column() {
  for (int score = 0; score < kernels::kScoreCount; ++score) {
    if (std::ranges::count(kColumns, score, &Column::score) == 0) return false;
  }
  return true;
}

// A member that two rows name counts for neither.
template <class Struct, class Member>
constexpr int members_without_a_column(Member Column::*member) {
  return member_count<Struct>() - std::ranges::count_if(kColumns, [&](const Column& column) {
           return exists(column.*member) &&
                  std::ranges::count(kColumns, column.*member, member) == 1;
         });
}

// One that rows lack is optional, and solution_from_row() says when it is there.
constexpr bool is_sound(const Column& column) {
  if (exists(column.row)) return column.has_statistic() || !column.is_measure();
  return std::holds_alternative<std::optional<double> Solution::*>(column.solution) &&
         !exists(column.summary) && !column.is_measure();
}

static_assert(every_score_has_a_column(), "a kernels::Score needs a row here");
static_assert(members_without_a_column<Row>(&Column::row) == 3,  // scheme, point, realization
              "a member of Row needs a row here");
static_assert(members_without_a_column<Solution>(&Column::solution) == 12,
              "a member of Solution needs a row here; count it instead if it is no column");
static_assert(members_without_a_column<PointSummary>(&Column::summary) == 9,
              "a member of PointSummary needs a row here; count it instead if it is no column");
static_assert(std::ranges::all_of(kColumns, is_sound),
              "a column needs a member of Row, and a caption needs a Statistic");
static_assert(std::ranges::is_sorted(kColumns, {}, &Column::since), "a new column goes last");

}  // namespace

double Column::value_in(const Row& of) const {
  double value = std::nan("");
  with_member(of, row, [&](auto cell) { value = cell; });
  return value;
}

void Column::set(Row& of, double value) const {
  with_member(of, row, [&]<class Cell>(Cell& cell) {
    cell = std::is_integral_v<Cell> && std::isnan(value) ? Cell{} : static_cast<Cell>(value);
  });
}

std::span<const Column> all_columns() { return kColumns; }

const std::vector<Column>& columns_with_reals_first() {
  static const std::vector<Column> columns = [] {
    std::vector<Column> all(kColumns.begin(), kColumns.end());
    std::ranges::stable_partition(all, &Column::is_real);
    return all;
  }();
  return columns;
}

const Column& column_of(kernels::Score score) {
  return *std::ranges::find(kColumns, score, &Column::score);
}

}  // namespace movant
