// What a run reports of each realization. Files, summaries, figures and Python follow one table.
#pragma once

#include <compare>
#include <span>
#include <vector>

#include "host/util/members.hpp"
#include "kernels/data/record.hpp"
#include "movant/results.hpp"

namespace movant {

struct Release {
  int major;
  int minor;

  friend auto operator<=>(const Release&, const Release&) = default;
};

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
  [[nodiscard]] double value_in(const Row& of) const;
  void set(Row& of, double value) const;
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

// Oldest first, as CSV files have them.
std::span<const Column> all_columns();
// As JSON and MATLAB files have them.
const std::vector<Column>& columns_with_reals_first();

// The first that reports this score.
const Column& column_of(kernels::Score score);

}  // namespace movant
