// Groups the rows of a table by realization, in bounded memory: a merge sort through a temporary
// file. Rows of one realization keep their order.
#pragma once

#include <functional>
#include <span>

#include "host/io/channels/path_table.hpp"

namespace movant {

class PathSorter {
 public:
  static constexpr std::size_t kMostRows = 1U << 18U;

  void add(const PathRow& row);
  // In ascending order. A group of more than kMostRows is cut off after one more.
  void for_each_group(const std::function<void(std::span<const PathRow>)>& take);

 private:
  void spill();

  File file_ = File::temporary();
  std::vector<PathRow> pending_;
  std::vector<std::uint64_t> run_ends_;  // of each sorted run in the file, in rows
  std::int64_t last_realization_ = 0;
};

}  // namespace movant
