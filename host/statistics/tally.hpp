// From rows of results, in order, to a summary.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "host/statistics/distribution.hpp"
#include "host/statistics/measures.hpp"
#include "host/study/work_list.hpp"

namespace movant {

// Of the designs that a given scheme has had scored. A set of them is their sum.
enum DesignKind { kWholeDesigns = 1, kPositionsAlone = 2, kFoundBeforehand = 4 };

inline constexpr const char* kOwnBeams = "own";

class Tally {
 public:
  explicit Tally(const WorkList& work_list);

  // Takes the next units, with a row for each scheme.
  void add(std::span<const Row> outcomes);
  [[nodiscard]] std::int64_t units() const { return units_; }

  // Once every unit is in. `seconds` has an entry for each point and scheme, and
  // `design_kinds` one for each scheme, if they are known.
  [[nodiscard]] Summary summary(const std::vector<double>& seconds,
                                const std::vector<int>& design_kinds = {}) const;

 private:
  struct Running {
    // By column: one of these, according to what its summary holds.
    std::array<Distribution, kColumns.size()> distributions;
    std::array<double, kColumns.size()> sums{};
    Distribution difference;
  };

  void add_unit(std::span<const Row> row);
  void close_point(std::size_t point);

  const WorkList& work_list_;
  const Column& objective_;
  std::int64_t units_ = 0;
  std::vector<Running> running_;  // of the present point, by scheme
  std::vector<PointSummary> points_;
};

}  // namespace movant
