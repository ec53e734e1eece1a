// Who the users of one direction are. IDs either name the same users throughout a table, some of
// whom may be blocked and have no rows, or they name new users in each realization.
#pragma once

#include <span>

#include "host/io/channels/channel_survey.hpp"
#include "host/io/channels/path_table.hpp"

namespace movant {

class UserCensus {
 public:
  UserCensus(int side, const Labels& labels) : side_(side), labels_(labels) {}

  // The rows of each realization in turn.
  void see(std::span<const PathRow> rows);

  // After every realization has been seen.
  [[nodiscard]] std::size_t count() const { return ids_persist() ? everyone_.size() : most_; }
  // The IDs of users 0, 1, ... of that realization. Any users after them are blocked.
  [[nodiscard]] std::vector<std::int64_t> users_in(std::span<const PathRow> rows) const;
  // Says how the users are numbered, unless that is as in the table.
  void explain(std::vector<Remark>& remarks) const;

 private:
  [[nodiscard]] bool ids_persist() const;
  [[nodiscard]] std::vector<std::int64_t> present_in(std::span<const PathRow> rows) const;
  [[nodiscard]] std::vector<std::int64_t> in_order(std::vector<std::int64_t> ids) const;
  [[nodiscard]] const char* direction() const { return side_ == 0 ? "downlink" : "uplink"; }

  int side_;
  const Labels& labels_;
  std::vector<std::int64_t> everyone_;  // until they are too many to persist
  std::size_t most_ = 0;                // in one realization
  bool recur_ = false;
};

}  // namespace movant
