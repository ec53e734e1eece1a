// Channels as JSON.
#include <algorithm>

#include "host/io/channels/channel_formats.hpp"
#include "host/io/json_input.hpp"
#include "host/io/json_output.hpp"
#include "host/util/messages.hpp"
#include "host/util/spelling.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

constexpr const char* kChannelsFormat = "movant-channels";

// A misspelt optional key would otherwise drop a part of the channel unnoticed. Other keys, such as
// a user's own labels, are left alone.
void check_members(const Json& object, const std::vector<std::string>& known) {
  if (!object.is_object()) refuse("an object with {} is needed here", joined(known, ", "));
  for (const auto& member : object.items()) {
    const std::string nearest = nearest_word(member.key(), known);
    const bool resembles = nearest.starts_with(member.key()) ||
                           edit_distance(member.key().substr(0, 64), nearest) <= 3;
    if (!object.contains(nearest) && (resembles || member.value().is_structured())) {
      refuse("unknown key {}; the nearest known one is '{}'", in_quotes(member.key()), nearest);
    }
  }
}

UserPaths user_from(const Json& user) {
  if (user.is_null()) return {};
  check_members(user, {"directions", "gains"});
  return {member_from(user, "directions", pairs_from), member_from(user, "gains", complexes_from)};
}

std::vector<UserPaths> users_from(const Json& users) {
  if (!users.is_array()) return {user_from(users)};
  std::vector<UserPaths> paths;
  for (const Json& user : users) {
    paths.push_back(with_place([&] { return fmt::format("user {}", paths.size()); },
                               [&] { return user_from(user); }));
  }
  return paths;
}

SelfInterference self_interference_from(const Json& si) {
  check_members(si, {"rx_directions", "tx_directions", "response"});
  return {member_from(si, "rx_directions", pairs_from),
          member_from(si, "tx_directions", pairs_from),
          member_from(si, "response", complex_rows_from)};
}

std::array<std::vector<Vector2>, 2> start_from(const Json& start) {
  check_members(start, {"tx_positions", "rx_positions"});
  return {member_from(start, "tx_positions", pairs_from),
          member_from(start, "rx_positions", pairs_from)};
}

Channels channels_from(const Json& realization) {
  check_members(realization, {"downlink", "uplink", "self_interference", "inter_user", "start"});
  auto [tx_start, rx_start] = member_from(realization, "start", start_from);
  return {member_from(realization, "downlink", users_from),
          member_from(realization, "uplink", users_from),
          member_from(realization, "self_interference", self_interference_from),
          member_from(realization, "inter_user", complex_rows_from),
          std::move(tx_start),
          std::move(rx_start)};
}

// Looks at the end first, so that a large file that was cut short is refused at once.
void refuse_if_cut_short(const std::filesystem::path& file) {
  constexpr std::uintmax_t kWorthChecking = 1U << 20U;
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  if (error || size < kWorthChecking) return;
  std::string tail(256, '\0');
  File::to_read(file).read_at(size - tail.size(), tail.data(), tail.size());
  const std::size_t last = tail.find_last_not_of(std::string_view(" \t\r\n\x1A\0", 6));
  if (last != std::string::npos && tail[last] != '}')
    refuse("{}: the file does not end in '}}'; it is cut short", file.string());
}

void append_users(std::string& text, const std::vector<UserPaths>& users) {
  text += '[';
  for (const UserPaths& user : users) {
    append_member(text, "directions", user.directions, &user == users.data() ? "{" : ", {");
    append_member(text, "gains", user.gains);
    text += '}';
  }
  text += ']';
}

void append_channels(std::string& text, const Channels& channels) {
  append_users(text += R"({"downlink": )", channels.downlink);
  append_users(text += R"(, "uplink": )", channels.uplink);
  const SelfInterference& si = channels.self_interference;
  append_member(text, "rx_directions", si.rx_directions, R"(, "self_interference": {)");
  append_member(text, "tx_directions", si.tx_directions);
  append_member(text, "response", si.response);
  append_member(text, "inter_user", channels.inter_user, "}, ");
  if (!channels.tx_start.empty() || !channels.rx_start.empty()) {
    append_member(text, "tx_positions", channels.tx_start, R"(, "start": {)");
    append_member(text, "rx_positions", channels.rx_start);
    text += '}';
  }
  text += '}';
}

}  // namespace

void read_json_channels(const std::filesystem::path& file, const ChannelSink& sink) {
  TextInput input(file);
  refuse_if_cut_short(file);
  std::int64_t count = 0;
  const auto take = [&](const Json& realization, const Json& outer) {
    if (count == 0 && outer.contains("format") && outer.contains("version"))
      check_format(outer, kChannelsFormat, kChannelsVersion);
    sink(with_place([&] { return fmt::format("realization {}", count); },
                    [&] { return channels_from(realization); }));
    ++count;
  };
  with_place([&] { return input.place(); },
             [&] {
               const Json outer = read_json(input, "realizations", take);
               if (more_json(input)) refuse("there is more text after the end of the JSON");
               check_format(outer, kChannelsFormat, kChannelsVersion);
               if (!outer.contains("realizations")) refuse(R"(the file lacks its "realizations")");
               if (!outer["realizations"].is_array()) take(outer["realizations"], outer);
             });
}

void write_json_channels(const ChannelSource& source, const std::filesystem::path& file) {
  File output = File::to_write(file);
  output.write(fmt::format(R"({{"format": "{}", "version": {}, "realizations": [)", kChannelsFormat,
                           kChannelsVersion));
  for (std::int64_t r = 0; r < source.extent.realizations; ++r) {
    std::string text = r == 0 ? "\n" : ",\n";
    append_channels(text, source.get(r));
    output.write(text);
  }
  output.write("\n]}\n");
}

}  // namespace movant
