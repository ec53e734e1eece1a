// The work of one run, in the order of its results. A unit is one realization at one sweep point;
// it has a row of results for each scheme.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "host/study/chosen_scheme.hpp"
#include "host/study/sweeps.hpp"

namespace movant {

class WorkList {
 public:
  // The study's keys must have been checked, and its `realizations` set.
  WorkList(Study study, int shard_index, int shard_count);

  // Keeps only this realization of each point.
  void narrow_to(std::int64_t realization) {
    first_realization_ = realization;
    units_per_point_ = 1;
  }

  [[nodiscard]] const Study& study() const { return study_; }
  [[nodiscard]] const std::vector<StudyPoint>& points() const { return points_; }
  [[nodiscard]] const std::vector<ChosenScheme>& schemes() const { return schemes_; }
  [[nodiscard]] int scheme_count() const { return static_cast<int>(study_.schemes.size()); }
  [[nodiscard]] int shard_index() const { return shard_index_; }
  [[nodiscard]] int shard_count() const { return shard_count_; }

  [[nodiscard]] std::int64_t units_per_point() const { return units_per_point_; }
  [[nodiscard]] std::int64_t units() const { return units_per_point_ * std::ssize(points_); }
  [[nodiscard]] std::size_t point_index(std::int64_t unit) const { return unit / units_per_point_; }
  [[nodiscard]] const StudyPoint& point(std::int64_t unit) const {
    return points_[point_index(unit)];
  }
  [[nodiscard]] std::int64_t realization(std::int64_t unit) const {
    return first_realization_ + unit % units_per_point_;
  }
  // The first unit of the next point.
  [[nodiscard]] std::int64_t point_end(std::int64_t unit) const {
    return (unit / units_per_point_ + 1) * units_per_point_;
  }
  // How many of the first `units` are at that point.
  [[nodiscard]] std::int64_t units_at(std::size_t point, std::int64_t units) const {
    return std::clamp<std::int64_t>(units - static_cast<std::int64_t>(point) * units_per_point_, 0,
                                    units_per_point_);
  }
  [[nodiscard]] Row blank_row(std::int64_t unit, int scheme) const {
    return {scheme, static_cast<int>(point_index(unit)), realization(unit)};
  }

 private:
  Study study_;
  std::vector<StudyPoint> points_;
  std::vector<ChosenScheme> schemes_;
  int shard_index_;
  int shard_count_;
  std::int64_t first_realization_ = 0;
  std::int64_t units_per_point_ = 0;
};

// The results that runs of the same study, with other numbers of realizations, have left.
struct KeptUnits {
  std::vector<std::int64_t> counts;  // by point, and never rising

  // Takes what `work_list` needs from the first `units` of `other`.
  void add(const WorkList& work_list, const WorkList& other, std::int64_t units) {
    counts.resize(work_list.points().size());
    for (std::size_t point = 0; point < counts.size(); ++point) {
      counts[point] = std::max(counts[point],
                               std::min(other.units_at(point, units), work_list.units_per_point()));
    }
  }
  // That many of the point's first realizations need no solving.
  [[nodiscard]] std::int64_t at(std::size_t point) const {
    return point < counts.size() ? counts[point] : 0;
  }
  [[nodiscard]] std::int64_t first_unsolved(const WorkList& work_list, std::int64_t unit) const {
    while (unit < work_list.units()) {
      const std::int64_t left =
          at(work_list.point_index(unit)) - unit % work_list.units_per_point();
      if (left <= 0) break;
      unit += left;
    }
    return unit;
  }
};

// A range of units.
struct Chunk {
  std::int64_t begin = 0;
  std::int64_t end = 0;

  [[nodiscard]] int size() const { return static_cast<int>(end - begin); }
};

}  // namespace movant
