// Reading channels from JSON.
#include <algorithm>

#include "host/io/channels/channel_formats.hpp"
#include "host/io/channels/channel_intake.hpp"
#include "host/io/channels/channels_id.hpp"
#include "host/io/json_input.hpp"
#include "host/util/messages.hpp"
#include "host/util/spelling.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

using Keys = std::vector<std::string>;

class JsonChannels {
 public:
  JsonChannels(const std::filesystem::path& file, ChannelIntake& intake)
      : input_(file, intake.progress), intake_(intake) {}

  [[nodiscard]] std::string place() const { return input_.place(); }

  void read() {
    if (!input_.enter('{')) {
      input_.value();
      check_stated_format();
    }
    std::set<std::string> keys;
    while (const std::optional<std::string> key = input_.next_key()) {
      if (!keys.insert(*key).second) refuse("the key {} is given twice", in_quotes(*key));
      read_member(*key);
    }
    if (input_.more()) refuse("there is more text after the end of the JSON");
    check_stated_format();
    if (list_key_.empty()) refuse(R"(the file lacks its "realizations")");
  }

 private:
  void check_stated_format() const {
    check_format(format_, version_, kChannelsFormat, kChannelsVersion);
  }

  void read_member(const std::string& key) {
    if (names_a_realization(key)) return read_list(key);
    const JsonValue value = input_.value();
    with_place([&] { return printable(key); },
               [&] {
                 if (key == "format") {
                   format_ = text_from(value);
                 } else if (key == "version") {
                   version_ = index_from(value);
                 } else if (key == kChannelsIdName && value.is_string()) {
                   intake_.stated_id = text_from(value);
                 } else if (!read_optional_part(key, value, intake_.shared)) {
                   intake_.survey.ignore(key, value.is_object() || value.is_array()
                                                  ? Keys{"self_interference", "inter_user", "start"}
                                                  : Keys{});
                 }
               });
  }

  // A key such as "samples" may be the realizations, or a user's own note.
  void read_list(const std::string& key) {
    if (!format_.empty() && version_ > 0) check_stated_format();
    if (key == "realizations") claim(key);
    const auto take = [&](JsonValue value) {
      if (list_key_ != key &&
          !(value.is_object() && (find_member(value, "downlink") || find_member(value, "uplink"))))
        return;
      claim(key);
      intake_.take(with_place([&] { return fmt::format("realization {}", count_); },
                              [&] { return channels_from(value); }));
      ++count_;
    };
    if (input_.enter('[')) {
      while (input_.next_item()) take(input_.value());
    } else {
      take(input_.value());
    }
    if (list_key_ != key) intake_.survey.ignore(key, {});
  }

  void claim(const std::string& key) {
    if (!list_key_.empty() && list_key_ != key)
      refuse("{} and {} both hold realizations: keep one", in_quotes(list_key_), in_quotes(key));
    list_key_ = key;
  }

  // A misspelt optional key would otherwise drop a part of the channel unnoticed.
  void check_members(JsonValue object, const Keys& known) {
    if (!object.is_object()) refuse("an object with {} is needed here", joined(known, ", "));
    for (const auto [name, value] : object_from(object)) {
      if (std::find(known.begin(), known.end(), name) != known.end()) continue;
      const std::string key = lower_case(trimmed(name));
      if (std::find(known.begin(), known.end(), key) != known.end()) continue;
      const std::string nearest = nearest_word(key, known);
      Keys absent = known;
      std::erase_if(
          absent, [&](const std::string& other) { return find_member(object, other).has_value(); });
      const bool resembles =
          nearest.starts_with(key) || edit_distance(key.substr(0, 64), nearest) <= 3;
      if (!find_member(object, nearest) && (resembles || value.is_object() || value.is_array())) {
        refuse("unknown key {}; the nearest known one is '{}'", in_quotes(name), nearest);
      }
      intake_.survey.ignore(name, absent);
    }
  }

  UserPaths user_from(JsonValue user) {
    static const Keys known{"directions", "gains"};
    if (user.is_null()) return {};
    static const Keys with_own_end{"directions", "gains", "user_directions"};
    check_members(user,
                  user.is_object() && find_member(user, "user_directions") ? with_own_end : known);
    return {member_from(user, "directions", pairs_from), member_from(user, "gains", complexes_from),
            member_from(user, "user_directions", pairs_from)};
  }

  std::vector<UserPaths> users_from(JsonValue users) {
    if (!users.is_array()) return {user_from(users)};
    std::vector<UserPaths> paths;
    for (const JsonValue user : list_from(users)) {
      paths.push_back(with_place([&] { return fmt::format("user {}", paths.size()); },
                                 [&] { return user_from(user); }));
    }
    return paths;
  }

  // False if the key is not that of a part which a realization may lack.
  bool read_optional_part(std::string_view key, JsonValue value, Channels& channels) {
    static const Keys si_keys{"rx_directions", "tx_directions", "response"};
    static const Keys start_keys{"tx_positions", "rx_positions"};
    if (key != "self_interference" && key != "start" && key != "inter_user") return false;
    if (value.is_null()) return true;
    if (key == "self_interference") {
      check_members(value, si_keys);
      channels.self_interference = {member_from(value, "rx_directions", pairs_from),
                                    member_from(value, "tx_directions", pairs_from),
                                    member_from(value, "response", complex_rows_from)};
    } else if (key == "start") {
      check_members(value, start_keys);
      channels.tx_start = member_from(value, "tx_positions", pairs_from);
      channels.rx_start = member_from(value, "rx_positions", pairs_from);
    } else {
      channels.inter_user = complex_rows_from(value);
    }
    return true;
  }

  Channels channels_from(JsonValue realization) {
    static const Keys known{"downlink", "uplink", "self_interference", "inter_user", "start"};
    check_members(realization, known);
    const auto users = [&](JsonValue value) { return users_from(value); };
    Channels channels;
    channels.downlink = member_from(realization, "downlink", users);
    channels.uplink = member_from(realization, "uplink", users);
    for (const char* key : {"self_interference", "inter_user", "start"})
      member_from(realization, key,
                  [&](JsonValue value) { return read_optional_part(key, value, channels); });
    return channels;
  }

  JsonInput input_;
  ChannelIntake& intake_;
  std::string format_;
  std::int64_t version_ = 0;
  std::string list_key_;
  std::int64_t count_ = 0;
};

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

}  // namespace

void read_json_channels(const std::filesystem::path& file, ChannelIntake& intake) {
  JsonChannels reader(file, intake);
  refuse_if_cut_short(file);
  with_place([&] { return reader.place(); }, [&] { reader.read(); });
}

}  // namespace movant
