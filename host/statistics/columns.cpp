#include "host/statistics/columns.hpp"

#include <algorithm>
#include <functional>

namespace movant {
namespace {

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
static_assert(members_without_a_column<Solution>(&Column::solution) == 15,
              "a member of Solution needs a row here; count it instead if it is no column");
static_assert(members_without_a_column<PointSummary>(&Column::summary) == 18,
              "a member of PointSummary needs a row here; count it instead if it is no column");
static_assert(std::ranges::all_of(kColumns, is_sound),
              "a column needs a member of Row, and a caption needs a Statistic");
static_assert(std::ranges::is_sorted(kColumns, {}, &Column::since), "a new column goes last");

}  // namespace

std::span<const Column> columns_for(bool has_targets) {
  constexpr auto kOfTargets = std::ranges::count(kColumns, Column::kOfTargets, &Column::trait);
  static_assert(kColumns[kColumns.size() - kOfTargets].trait == Column::kOfTargets);
  return std::span(kColumns).first(kColumns.size() - (has_targets ? 0 : kOfTargets));
}

std::vector<Column> with_reals_first(std::span<const Column> columns) {
  std::vector<Column> all(columns.begin(), columns.end());
  std::stable_partition(all.begin(), all.end(), std::mem_fn(&Column::is_real));
  return all;
}

const Column& column_of(kernels::Score score) {
  return *std::ranges::find(kColumns, score, &Column::score);
}

}  // namespace movant
