#include "host/io/channels/path_sorter.hpp"

#include <algorithm>
#include <set>

namespace movant {
namespace {

constexpr std::size_t kRowsInMemory = 1U << 15U;

// Reads a run of rows from the file, a few at a time.
struct RunReader {
  const File* file;
  std::uint64_t next;
  std::uint64_t end;
  std::size_t at_a_time;
  std::vector<PathRow> rows = {};
  std::size_t used = 0;

  // Null at the end.
  const PathRow* peek() {
    if (used == rows.size()) {
      rows.resize(std::min<std::uint64_t>(at_a_time, end - next));
      file->read_at(next * sizeof(PathRow), rows.data(), rows.size() * sizeof(PathRow));
      next += rows.size();
      used = 0;
    }
    return rows.empty() ? nullptr : &rows[used];
  }
};

}  // namespace

void PathSorter::add(const PathRow& row) {
  pending_.push_back(row);
  if (pending_.size() == kRowsInMemory) spill();
}

// A table that is already sorted makes a single run.
void PathSorter::spill() {
  if (pending_.empty()) return;
  const auto earlier = [](const PathRow& a, const PathRow& b) {
    return a.realization < b.realization;
  };
  if (!std::is_sorted(pending_.begin(), pending_.end(), earlier))
    std::stable_sort(pending_.begin(), pending_.end(), earlier);
  if (run_ends_.empty() || pending_.front().realization < last_realization_)
    run_ends_.push_back(run_ends_.empty() ? 0 : run_ends_.back());
  file_.write({reinterpret_cast<const char*>(pending_.data()), pending_.size() * sizeof(PathRow)});
  run_ends_.back() += pending_.size();
  last_realization_ = pending_.back().realization;
  pending_.clear();
}

void PathSorter::for_each_group(const std::function<void(std::span<const PathRow>)>& take) {
  spill();
  std::vector<RunReader> runs;
  std::set<std::pair<std::int64_t, std::size_t>> heads;  // each run's next realization
  for (const std::uint64_t end : run_ends_) {
    runs.push_back({&file_, runs.empty() ? 0 : runs.back().end, end,
                    std::clamp<std::size_t>(kRowsInMemory / run_ends_.size(), 16, 1024)});
    heads.emplace(runs.back().peek()->realization, runs.size() - 1);
  }
  std::vector<PathRow> group;
  while (!heads.empty()) {
    const auto [realization, index] = heads.extract(heads.begin()).value();
    RunReader& run = runs[index];
    for (; run.peek() != nullptr && run.peek()->realization == realization; ++run.used) {
      if (group.size() <= kMostRows) group.push_back(*run.peek());
    }
    if (run.peek() != nullptr) heads.emplace(run.peek()->realization, index);
    if (!heads.empty() && heads.begin()->first == realization) continue;
    take(group);
    group.clear();
  }
}

}  // namespace movant
