#include "host/io/channels/user_census.hpp"

#include <algorithm>

#include "host/study/limits.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"

namespace movant {

std::vector<std::int64_t> UserCensus::present_in(std::span<const PathRow> rows) const {
  std::vector<std::int64_t> present;
  for (const PathRow& row : rows) {
    const std::int64_t id = row.users.at(side_);
    if (id == PathRow::kNobody || std::find(present.rbegin(), present.rend(), id) != present.rend())
      continue;
    if (present.size() == limits::kUsers)
      refuse("a realization has more than the limit of {} {} users", limits::kUsers, direction());
    present.push_back(id);
  }
  return present;
}

std::vector<std::int64_t> UserCensus::in_order(std::vector<std::int64_t> ids) const {
  std::sort(ids.begin(), ids.end(),
            [&](std::int64_t a, std::int64_t b) { return labels_.precedes(a, b); });
  return ids;
}

void UserCensus::see(std::span<const PathRow> rows) {
  const std::vector<std::int64_t> present = present_in(rows);
  most_ = std::max(most_, present.size());
  for (const std::int64_t id : present) {
    const bool known = std::find(everyone_.begin(), everyone_.end(), id) != everyone_.end();
    recur_ = recur_ || known;
    if (!known && everyone_.size() <= limits::kUsers) everyone_.push_back(id);
  }
}

// IDs that never recur run on. Those of which no realization has even half are drawn from a pool.
bool UserCensus::ids_persist() const {
  return everyone_.size() == most_ ||
         (recur_ && everyone_.size() <= std::min<std::size_t>(2 * most_, limits::kUsers));
}

std::vector<std::int64_t> UserCensus::users_in(std::span<const PathRow> rows) const {
  return in_order(ids_persist() ? everyone_ : present_in(rows));
}

void UserCensus::explain(std::vector<Remark>& remarks) const {
  if (!ids_persist()) {
    remarks.push_back(
        {fmt::format("the {} IDs change from one realization to the next, so each one's users are "
                     "numbered from 0; if they are blocked users, give those a row of empty cells",
                     direction())});
    return;
  }
  std::vector<std::string> ids;
  bool renumbered = false;
  for (const std::int64_t id : in_order(everyone_)) {
    renumbered = renumbered || labels_.text_of(id) != std::to_string(ids.size());
    ids.push_back(labels_.text_of(id));
  }
  if (renumbered)
    remarks.push_back(
        {fmt::format("in weights and results, the {} users are numbered from 0 in the order {}",
                     direction(), joined(ids, ", "))});
}

}  // namespace movant
