// Writing channels as JSON.
#include "host/io/channels/channel_formats.hpp"
#include "host/io/channels/channels_id.hpp"
#include "host/io/json_output.hpp"
#include "host/util/file.hpp"

namespace movant {
namespace {

void append_users(std::string& text, const std::vector<UserPaths>& users) {
  text += '[';
  for (const UserPaths& user : users) {
    append_member(text, "directions", user.directions, &user == users.data() ? "{" : ", {");
    append_member(text, "gains", user.gains);
    if (!user.user_directions.empty()) append_member(text, "user_directions", user.user_directions);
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

void write_json_channels(const ChannelSource& source, const std::filesystem::path& file) {
  File output = File::to_write(file);
  output.write(fmt::format(R"({{"format": "{}", "version": {}, "{}": "{}", "realizations": [)",
                           kChannelsFormat, kChannelsVersion, kChannelsIdName,
                           stated_id_of(source)));
  for (std::int64_t r = 0; r < source.extent.realizations; ++r) {
    std::string text = r == 0 ? "\n" : ",\n";
    append_channels(text, source.get(r));
    output.write(text);
  }
  output.write("\n]}\n");
}

}  // namespace movant
