// Writing channels as a CSV table with one path a row.
#include <limits>

#include "host/io/channels/channel_formats.hpp"
#include "host/io/channels/channels_id.hpp"
#include "host/io/channels/path_table.hpp"
#include "host/io/json_output.hpp"

namespace movant {
namespace {

class RowWriter {
 public:
  RowWriter(std::int64_t realization, bool with_positions, bool with_user_directions,
            std::string_view id)
      : realization_(realization),
        with_positions_(with_positions),
        with_user_directions_(with_user_directions),
        id_(id) {}

  // NaN leaves a cell empty.
  static constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
  static constexpr Vector2 kNoPair{kNone, kNone};
  struct Row {
    Link link;
    double user = kNone;
    Vector2 direction = kNoPair;
    std::complex<double> gain{kNone, kNone};
    Vector2 tx_direction = kNoPair;
    double uplink_user = kNone;
    Vector2 position = kNoPair;
    Vector2 user_direction = kNoPair;
  };

  void add(const Row& row) {
    text_ += fmt::format("{},{}", realization_, name_of(row.link));
    add_cells({row.user, row.direction[0], row.direction[1], row.gain.real(), row.gain.imag(),
               row.tx_direction[0], row.tx_direction[1], row.uplink_user});
    if (with_positions_) add_cells({row.position[0], row.position[1]});
    if (with_user_directions_) add_cells({row.user_direction[0], row.user_direction[1]});
    // In every row: pandas stumbles on a comment, and warns of a column that is mostly empty.
    text_.append(",").append(id_);
    // Last, so that a row that is cut short lacks it.
    add_cells({kChannelsVersion});
    text_ += '\n';
  }

  void add_users(Link link, const std::vector<UserPaths>& users) {
    for (std::size_t k = 0; k < users.size(); ++k) {
      const auto user = static_cast<double>(k);
      if (users[k].gains.empty()) add({link, user});
      for (std::size_t l = 0; l < users[k].gains.size(); ++l)
        add({.link = link,
             .user = user,
             .direction = users[k].directions[l],
             .gain = users[k].gains[l],
             .user_direction =
                 users[k].user_directions.empty() ? kNoPair : users[k].user_directions[l]});
    }
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  void add_cells(std::initializer_list<double> values) {
    for (const double value : values) {
      text_ += ',';
      if (!std::isnan(value)) append_number(text_, value);
    }
  }

  std::int64_t realization_;
  bool with_positions_;
  bool with_user_directions_;
  std::string_view id_;
  std::string text_;
};

void add_realization(RowWriter& rows, const Channels& channels) {
  rows.add_users(Link::kDownlink, channels.downlink);
  rows.add_users(Link::kUplink, channels.uplink);
  const SelfInterference& si = channels.self_interference;
  for (std::size_t a = 0; a < si.response.size(); ++a) {
    for (std::size_t b = 0; b < si.response[a].size(); ++b) {
      if (si.response[a][b] == 0.0) continue;
      rows.add({.link = Link::kSelfInterference,
                .direction = si.rx_directions[a],
                .gain = si.response[a][b],
                .tx_direction = si.tx_directions[b]});
    }
  }
  for (std::size_t i = 0; i < channels.inter_user.size(); ++i) {
    for (std::size_t k = 0; k < channels.inter_user[i].size(); ++k) {
      rows.add({.link = Link::kInterUser,
                .user = static_cast<double>(i),
                .gain = channels.inter_user[i][k],
                .uplink_user = static_cast<double>(k)});
    }
  }
  for (const Vector2& position : channels.tx_start)
    rows.add({.link = Link::kTxStart, .position = position});
  for (const Vector2& position : channels.rx_start)
    rows.add({.link = Link::kRxStart, .position = position});
}

}  // namespace

void write_csv_channels(const ChannelSource& source, const std::filesystem::path& file) {
  const bool with_positions = source.extent.start_antennas != std::array{0, 0};
  File output = File::to_write(file);
  output.write(
      fmt::format("realization,link,user,direction_x,direction_y,gain_re,gain_im,tx_direction_x,tx_"
                  "direction_y,uplink_user,{}{}{},version\n",
                  with_positions ? "x_wavelengths,y_wavelengths," : "",
                  source.extent.has_user_directions ? "user_direction_x,user_direction_y," : "",
                  kChannelsIdName));
  const std::string id = stated_id_of(source);
  for (std::int64_t r = 0; r < source.extent.realizations; ++r) {
    RowWriter rows(r, with_positions, source.extent.has_user_directions, id);
    add_realization(rows, source.get(r));
    output.write(rows.text());
  }
}

}  // namespace movant
