#include "host/io/channels/channel_survey.hpp"

#include <cmath>
#include <numeric>

#include "host/util/messages.hpp"
#include "host/util/spelling.hpp"
#include "host/util/text.hpp"

namespace movant {

void ChannelSurvey::see_users(const Channels& channels) {
  constexpr double kFaint = 1e-4;
  for (const int side : {0, 1}) {
    const std::vector<UserPaths>& users = side == 0 ? channels.downlink : channels.uplink;
    for (std::size_t k = 0; k < users.size(); ++k) {
      bool blocked = true;
      for (const std::complex<double> gain : users[k].gains) {
        const double power = std::norm(gain);
        if (power == 0) continue;
        blocked = false;
        strongest_path_ = std::max(strongest_path_, power);
        ++(std::abs(power - 1) < 1e-12 ? unit_paths_
           : power < kFaint            ? faint_paths_
                                       : other_paths_);
      }
      times_blocked_.at(side).at(k) += blocked ? 1 : 0;
    }
  }
}

void ChannelSurvey::ignore(std::string_view name, const std::vector<std::string>& absent) {
  constexpr std::size_t kMostNames = 200;
  for (const std::string& known : absent) {
    if (is_near_miss(name, known))
      refuse("unknown name {}; is it '{}'? If not, rename it", in_quotes(name), known);
  }
  ignored_.insert(ignored_.size() < kMostNames ? printable(name) : "...");
}

std::string ChannelSurvey::contents(const ChannelExtent& extent) const {
  const auto part = [&](std::int64_t count, const char* name) {
    if (count == 0) return fmt::format("no {}", name);
    return count == extent.realizations ? name : fmt::format("{} in {} of them", name, count);
  };
  std::int64_t blocked = 0;
  for (const auto& counts : times_blocked_) blocked += std::reduce(counts.begin(), counts.end());
  std::string line =
      fmt::format("read {}, {} downlink and {}{}, up to {} a user, {}, {}, {}",
                  counted(extent.realizations, "realization"), extent.users[0],
                  counted(extent.users[1], "uplink user"),
                  blocked > 0 ? fmt::format(" (blocked {})", counted(blocked, "time")) : "",
                  counted(std::max(extent.paths[0], extent.paths[1]), "path"),
                  part(with_si, "self-interference"), part(with_inter_user, "inter-user gains"),
                  part(with_start, "starts"));
  if (extent.has_user_directions)
    line += extent.first_without_user_directions ? ", directions at some users"
                                                 : ", directions at the users";
  if (padding > 0) line += fmt::format("; left out {} of NaN padding", counted(padding, "path"));
  if (!ignored_.empty()) line += fmt::format("; ignored {}", fmt::join(ignored_, ", "));
  return line;
}

std::vector<Remark> ChannelSurvey::report(const ChannelExtent& extent) const {
  constexpr double kMostPlausible = 100;  // a channel that is normalised to 0 dB stays below this
  std::vector<Remark> lines{{contents(extent)}};
  lines.insert(lines.end(), remarks.begin(), remarks.end());
  const auto doubt = [&](const std::string& text) {
    lines.push_back({text, NoticeKind::kWarning});
  };
  if (strongest_path_ > kMostPlausible) {
    doubt(
        fmt::format("a path has a gain of +{:.0f} dB. Gains far above 0 dB may be losses, "
                    "which need a minus sign, or decibels given as amplitudes",
                    10 * std::log10(strongest_path_)));
  }
  if (unit_paths_ > 0 && faint_paths_ > other_paths_) {
    doubt(
        fmt::format("{} of exactly 0 dB among much weaker ones may be padding, which "
                    "would swamp the real paths; pad with empty cells, NaN or -inf dB",
                    counted(unit_paths_, "path")));
  }
  for (const int side : {0, 1}) {
    std::vector<int> absent;
    for (int k = 0; k < extent.users.at(side); ++k) {
      if (times_blocked_.at(side).at(k) == extent.realizations) absent.push_back(k);
    }
    if (absent.empty()) continue;
    doubt(
        fmt::format("{} user {} is blocked in every realization, and still takes a share "
                    "of the weight",
                    side == 0 ? "downlink" : "uplink", fmt::join(absent, ", ")));
  }
  return lines;
}

}  // namespace movant
