// From rows of results, in order, to a summary.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "host/statistics/measures.hpp"
#include "host/statistics/narrowness.hpp"
#include "host/statistics/point_tally.hpp"
#include "host/study/work_list.hpp"

namespace movant {

// Of the designs that a given scheme has had scored. A set of them is their sum.
enum DesignKind { kWholeDesigns = 1, kPositionsAlone = 2, kFoundBeforehand = 4 };

inline constexpr const char* kOwnBeams = "own";

class Tally {
 public:
  explicit Tally(const WorkList& work_list);

  // Takes the next units, with a row for each scheme, and each row's cells of UserColumns.
  void add(std::span<const Row> outcomes, std::span<const double> user_rates);
  [[nodiscard]] std::int64_t units() const { return units_; }

  // Of the units so far, for a study with an `until`.
  [[nodiscard]] Narrowness narrowness() const;
  // Of the units so far. `seconds` has an entry for each point and scheme, and `design_kinds` one
  // for each scheme, if they are known.
  [[nodiscard]] Summary summary(const std::vector<double>& seconds,
                                const std::vector<int>& design_kinds = {}) const;

 private:
  using Schemes = std::vector<PointTally>;

  [[nodiscard]] Schemes blank_tallies(std::size_t point) const;
  void add_unit(std::size_t point, Schemes& tallies, std::span<const Row> rows,
                std::span<const double> user_rates);
  [[nodiscard]] std::vector<PointSummary> points_so_far(void (PointTally::*fill)(PointSummary&)
                                                            const) const;

  const WorkList& work_list_;
  const Column& objective_;
  std::int64_t units_ = 0;
  std::map<std::size_t, Schemes> open_;  // the points that have begun, and lack some units
  std::vector<PointSummary> points_;
};

}  // namespace movant
