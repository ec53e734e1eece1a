// The work of one run, in the order of its results. A unit is one realization at one sweep point;
// it has a row of results for each scheme. Units go by point, and then by realization. A run that
// may end early goes in stages, and each stage has a range of realizations at every point.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "host/study/chosen_scheme.hpp"
#include "host/study/sweeps.hpp"

namespace movant {

// The users whose own rates a row has room for: the most at any point, if the study reports them.
struct UserColumns {
  // A rate there is cut to nine decimals. Its other digits would be slow to write.
  static constexpr std::int64_t kPerUnit = 1000000000;
  static double cut(double rate) {
    return static_cast<double>(static_cast<std::int64_t>(rate * kPerUnit)) / kPerUnit;
  }

  std::array<int, 2> sides{};  // the downlink first

  [[nodiscard]] int size() const { return sides[0] + sides[1]; }
};
UserColumns user_columns_of(const Study& study);

// Whether some scheme is for `least-power` at some point. Every scheme's power is then reported.
bool has_targets(const Study& study);
// Whether some scheme has a `user_region` at some point. The channels then have users' directions.
bool moves_users(const Study& study);

// A range of units.
struct Chunk {
  std::int64_t begin = 0;
  std::int64_t end = 0;

  [[nodiscard]] int size() const { return static_cast<int>(end - begin); }
};

class WorkList {
 public:
  // The study's keys must have been checked, and its `realizations` set.
  WorkList(Study study, int shard_index, int shard_count);

  // Keeps only this realization of each point.
  void narrow_to(std::int64_t realization) {
    first_realization_ = realization;
    units_per_point_ = 1;
  }

  // Each stage ends at that many realizations, and the last at all of them.
  void set_stages(std::vector<std::int64_t> ends) { stages_ = std::move(ends); }
  // Makes it the list of a plain run of that many.
  void end_at(std::int64_t realizations) {
    study_.realizations = units_per_point_ = realizations;
    stages_.clear();
  }
  [[nodiscard]] const std::vector<std::int64_t>& stages() const { return stages_; }
  // The realizations of the unit's stage, from the run's first. A plain run is one stage.
  [[nodiscard]] Chunk stage_of(std::int64_t unit) const {
    if (stages_.empty()) return {0, units_per_point_};
    const auto end =
        std::upper_bound(stages_.begin(), stages_.end() - 1, unit / std::ssize(points_));
    return {end == stages_.begin() ? 0 : end[-1], *end};
  }
  // The first unit of the next stage.
  [[nodiscard]] std::int64_t stage_end(std::int64_t unit) const {
    return stage_of(unit).end * std::ssize(points_);
  }

  [[nodiscard]] const Study& study() const { return study_; }
  [[nodiscard]] const std::vector<StudyPoint>& points() const { return points_; }
  [[nodiscard]] const std::vector<ChosenScheme>& schemes() const { return schemes_; }
  [[nodiscard]] int scheme_count() const { return static_cast<int>(study_.schemes.size()); }
  [[nodiscard]] UserColumns user_columns() const { return user_columns_; }
  [[nodiscard]] bool has_targets() const { return has_targets_; }
  [[nodiscard]] bool moves_users() const { return moves_users_; }
  [[nodiscard]] int shard_index() const { return shard_index_; }
  [[nodiscard]] int shard_count() const { return shard_count_; }

  [[nodiscard]] std::int64_t units_per_point() const { return units_per_point_; }
  [[nodiscard]] std::int64_t units() const { return units_per_point_ * std::ssize(points_); }
  [[nodiscard]] std::size_t point_index(std::int64_t unit) const { return place_of(unit).point; }
  [[nodiscard]] const StudyPoint& point(std::int64_t unit) const {
    return points_[point_index(unit)];
  }
  [[nodiscard]] std::int64_t realization(std::int64_t unit) const {
    return place_of(unit).realization;
  }
  // The first unit of the next point, or stage.
  [[nodiscard]] std::int64_t point_end(std::int64_t unit) const { return place_of(unit).end; }
  // How many of the first `units` of a plain run are at that point.
  [[nodiscard]] std::int64_t units_at(std::size_t point, std::int64_t units) const {
    return std::clamp<std::int64_t>(units - static_cast<std::int64_t>(point) * units_per_point_, 0,
                                    units_per_point_);
  }
  [[nodiscard]] Row blank_row(std::int64_t unit, int scheme) const {
    const Place place = place_of(unit);
    return {scheme, static_cast<int>(place.point), place.realization};
  }

 private:
  struct Place {
    std::int64_t point, realization, end;
  };

  [[nodiscard]] Place place_of(std::int64_t unit) const {
    const Chunk stage = stage_of(unit);
    const std::int64_t length = stage.end - stage.begin;
    const std::int64_t offset = unit - stage.begin * std::ssize(points_);
    return {offset / length, first_realization_ + stage.begin + offset % length,
            unit - offset % length + length};
  }

  Study study_;
  std::vector<StudyPoint> points_;
  std::vector<ChosenScheme> schemes_;
  int shard_index_;
  int shard_count_;
  std::int64_t first_realization_ = 0;
  std::int64_t units_per_point_ = 0;
  std::vector<std::int64_t> stages_;
  UserColumns user_columns_;
  bool has_targets_;
  bool moves_users_;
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
    while (!counts.empty() && unit < work_list.units()) {
      const std::int64_t left =
          at(work_list.point_index(unit)) - unit % work_list.units_per_point();
      if (left <= 0) break;
      unit += left;
    }
    return unit;
  }
};

}  // namespace movant
