// What was read from a channel file, what was not, and what looks like a mistake.
#pragma once

#include <set>
#include <string>

#include "host/io/channels/channel_source.hpp"
#include "host/study/limits.hpp"
#include "host/util/messages.hpp"

namespace movant {

struct Remark {
  std::string text;
  NoticeKind kind = NoticeKind::kRemark;
};

class ChannelSurvey {
 public:
  void see_users(const Channels& channels);
  // A column, key or variable that is not read. Throws InputError if it is nearly one of the
  // `absent` names.
  void ignore(std::string_view name, const std::vector<std::string>& absent);

  // A line of what was read, and then one for each remark and warning.
  [[nodiscard]] std::vector<Remark> report(const ChannelExtent& extent) const;

  std::vector<Remark> remarks;
  std::int64_t padding = 0;  // paths
  // The realizations that have each part.
  std::int64_t with_si = 0;
  std::int64_t with_inter_user = 0;
  std::int64_t with_start = 0;

 private:
  [[nodiscard]] std::string contents(const ChannelExtent& extent) const;

  std::set<std::string> ignored_;
  std::array<std::array<std::int64_t, limits::kUsers>, 2> times_blocked_{};
  std::int64_t unit_paths_ = 0;  // of exactly 0 dB
  std::int64_t faint_paths_ = 0;
  std::int64_t other_paths_ = 0;
  double strongest_path_ = 0;
};

}  // namespace movant
