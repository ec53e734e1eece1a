// Channels as a CSV table with one path a row.
#include <algorithm>
#include <cmath>
#include <limits>

#include "host/io/channels/channel_checks.hpp"
#include "host/io/channels/channel_formats.hpp"
#include "host/io/channels/path_table.hpp"
#include "host/io/json_output.hpp"
#include "host/study/limits.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

// Blocked users may have no rows, so the users are counted over the whole file first.
struct Census {
  std::int64_t first_user = 1;  // 0 if any user is numbered 0
  std::array<std::int64_t, 2> last_user{-1, -1};
  std::int64_t skipped_realizations = 0;

  void see(int side, std::int64_t user) {
    if (user > limits::kUsers)
      refuse("user {} is past the limit of {} users; number them from 0 or 1", user,
             limits::kUsers);
    first_user = std::min(first_user, user);
    last_user.at(side) = std::max(last_user.at(side), user);
  }
  [[nodiscard]] std::size_t users(int side) const {
    return std::max<std::int64_t>(0, last_user.at(side) - first_user + 1);
  }
};

Census take_census(const std::filesystem::path& file) {
  PathTable table(file);
  Census census;
  with_place([&] { return table.place(); },
             [&] {
               table.read_header();
               for (std::int64_t previous = -1; table.next_row();) {
                 const std::int64_t realization = table.realization();
                 if (realization < previous)
                   refuse("realization {} comes after {}: sort the rows by realization",
                          realization, previous);
                 if (previous >= 0 && realization > previous)
                   census.skipped_realizations += realization - previous - 1;
                 previous = realization;
                 const Link link = table.link();
                 if (link == Link::kDownlink || link == Link::kInterUser)
                   census.see(0, table.user());
                 if (link == Link::kUplink) census.see(1, table.user());
                 if (link == Link::kInterUser) census.see(1, table.uplink_user());
               }
             });
  return census;
}

// Gathers the rows of one realization.
class Gatherer {
 public:
  explicit Gatherer(const Census& census) : first_user_(census.first_user) {
    channels_.downlink.resize(census.users(0));
    channels_.uplink.resize(census.users(1));
    channels_.inter_user.assign(census.users(0),
                                std::vector<std::complex<double>>(census.users(1)));
  }

  void add(PathTable& row) {
    constexpr int kMostRows = 1 << 18;
    if (++rows_ > kMostRows)
      refuse("one realization has more than the limit of {} rows", kMostRows);
    switch (row.link()) {
      case Link::kDownlink: return add_path(user_of(channels_.downlink, row.user()), row);
      case Link::kUplink: return add_path(user_of(channels_.uplink, row.user()), row);
      case Link::kSelfInterference: return add_self_interference(row);
      case Link::kInterUser:
        user_of(user_of(channels_.inter_user, row.user()), row.uplink_user()) += row.gain();
        return;
      case Link::kTxStart: return channels_.tx_start.push_back(row.position());
      case Link::kRxStart: return channels_.rx_start.push_back(row.position());
    }
  }

  Channels take() {
    SelfInterference& si = channels_.self_interference;
    for (auto& row : si.response) row.resize(si.tx_directions.size());
    return std::move(channels_);
  }

 private:
  template <class T>
  T& user_of(std::vector<T>& users, std::int64_t number) const {
    if (number < first_user_ || number - first_user_ >= std::ssize(users))
      refuse("the file changed while it was read");
    return users[number - first_user_];
  }

  static void add_path(UserPaths& user, PathTable& row) {
    const Vector2 direction = row.direction();
    const std::complex<double> gain = row.gain();
    check_path(direction, gain);
    user.directions.push_back(direction);
    user.gains.push_back(gain);
  }

  // Rows that share a direction share a row or column of the response.
  static std::size_t index_of(std::vector<Vector2>& directions, const Vector2& direction) {
    const auto found = std::find(directions.begin(), directions.end(), direction);
    if (found != directions.end()) return found - directions.begin();
    if (directions.size() == limits::kPaths)
      refuse("the self-interference has more than the limit of {} directions", limits::kPaths);
    directions.push_back(direction);
    return directions.size() - 1;
  }

  void add_self_interference(PathTable& row) {
    const Vector2 rx = row.direction();
    const Vector2 tx = row.tx_direction();
    const std::complex<double> gain = row.gain();
    if (!check_path(rx, gain) || !check_path(tx, gain)) return;
    SelfInterference& si = channels_.self_interference;
    const std::size_t a = index_of(si.rx_directions, rx);
    const std::size_t b = index_of(si.tx_directions, tx);
    si.response.resize(si.rx_directions.size());
    si.response[a].resize(si.tx_directions.size());
    si.response[a][b] += gain;
  }

  std::int64_t first_user_;
  int rows_ = 0;
  Channels channels_;
};

class RowWriter {
 public:
  RowWriter(std::int64_t realization, bool with_positions)
      : realization_(realization), with_positions_(with_positions) {}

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
  };

  void add(const Row& row) {
    text_ += fmt::format("{},{}", realization_, name_of(row.link));
    add_cells({row.user, row.direction[0], row.direction[1], row.gain.real(), row.gain.imag(),
               row.tx_direction[0], row.tx_direction[1], row.uplink_user});
    if (with_positions_) add_cells({row.position[0], row.position[1]});
    // Last, so that a row that is cut short lacks it.
    add_cells({kChannelsVersion});
    text_ += '\n';
  }

  void add_users(Link link, const std::vector<UserPaths>& users) {
    for (std::size_t k = 0; k < users.size(); ++k) {
      const auto user = static_cast<double>(k);
      if (users[k].gains.empty()) add({link, user});
      for (std::size_t l = 0; l < users[k].gains.size(); ++l)
        add({link, user, users[k].directions[l], users[k].gains[l]});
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

void read_csv_channels(const std::filesystem::path& file, const ChannelSink& sink,
                       const Notice& notice) {
  const Census census = take_census(file);
  if (census.first_user == 1 && census.users(0) + census.users(1) > 0) {
    tell(notice, fmt::format("{}: there is no user 0, so users are taken to be numbered from 1",
                             file.string()));
  }
  if (census.skipped_realizations > 0) {
    tell(notice, fmt::format("{}: {} realization numbers have no rows; results number the others "
                             "from 0 without gaps",
                             file.string(), census.skipped_realizations));
  }
  PathTable table(file);
  with_place([&] { return table.place(); },
             [&] {
               table.read_header();
               for (bool more = table.next_row(); more;) {
                 Gatherer gatherer(census);
                 for (const std::int64_t realization = table.realization();
                      more && table.realization() == realization; more = table.next_row()) {
                   gatherer.add(table);
                 }
                 sink(gatherer.take());
               }
             });
}

void write_csv_channels(const ChannelSource& source, const std::filesystem::path& file) {
  const bool with_positions = source.extent.start_antennas != std::array{0, 0};
  File output = File::to_write(file);
  output.write(
      fmt::format("realization,link,user,direction_x,direction_y,gain_re,gain_im,tx_direction_x,tx_"
                  "direction_y,uplink_user,{}version\n",
                  with_positions ? "x_wavelengths,y_wavelengths," : ""));
  for (std::int64_t r = 0; r < source.extent.realizations; ++r) {
    RowWriter rows(r, with_positions);
    add_realization(rows, source.get(r));
    output.write(rows.text());
  }
}

}  // namespace movant
