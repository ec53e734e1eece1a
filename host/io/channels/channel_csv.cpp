// Reading channels from a CSV table with one path a row.
#include <algorithm>

#include "host/io/channels/channel_checks.hpp"
#include "host/io/channels/channel_formats.hpp"
#include "host/io/channels/channel_intake.hpp"
#include "host/io/channels/path_sorter.hpp"
#include "host/io/channels/user_census.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

// Rows that share a direction share a row or column of the response.
std::size_t index_of(std::vector<Vector2>& directions, const Vector2& direction) {
  const auto found = std::find(directions.begin(), directions.end(), direction);
  if (found != directions.end()) return found - directions.begin();
  if (directions.size() == limits::kPaths)
    refuse("the self-interference has more than the limit of {} directions", limits::kPaths);
  directions.push_back(direction);
  return directions.size() - 1;
}

void add_self_interference(const PathRow& row, SelfInterference& si) {
  if (!check_path(row.pair, row.gain) || !check_path(row.far_direction, row.gain)) return;
  const std::size_t a = index_of(si.rx_directions, row.pair);
  const std::size_t b = index_of(si.tx_directions, row.far_direction);
  si.response.resize(si.rx_directions.size());
  si.response[a].resize(si.tx_directions.size());
  si.response[a][b] += row.gain;
}

// The labels of each direction's users, in their order.
using Users = std::array<std::vector<std::int64_t>, 2>;

Channels gather(std::span<const PathRow> rows, const Users& users,
                const std::array<std::size_t, 2>& counts) {
  const auto index = [&](int side, std::int64_t label) {
    return std::find(users.at(side).begin(), users.at(side).end(), label) - users.at(side).begin();
  };
  Channels channels;
  channels.downlink.resize(counts[0]);
  channels.uplink.resize(counts[1]);
  channels.inter_user.assign(counts[0], std::vector<std::complex<double>>(counts[1]));
  const auto add_path = [](const PathRow& row, UserPaths& user) {
    user.directions.push_back(row.pair);
    user.gains.push_back(row.gain);
    user.user_directions.push_back(row.far_direction);
  };
  for (const PathRow& row : rows) {
    switch (row.link) {
      case Link::kDownlink: add_path(row, channels.downlink[index(0, row.users[0])]); break;
      case Link::kUplink: add_path(row, channels.uplink[index(1, row.users[1])]); break;
      case Link::kSelfInterference: add_self_interference(row, channels.self_interference); break;
      case Link::kInterUser:
        channels.inter_user[index(0, row.users[0])][index(1, row.users[1])] += row.gain;
        break;
      case Link::kTxStart: channels.tx_start.push_back(row.pair); break;
      case Link::kRxStart: channels.rx_start.push_back(row.pair); break;
    }
  }
  SelfInterference& si = channels.self_interference;
  for (auto& row : si.response) row.resize(si.tx_directions.size());
  return channels;
}

// Gives each realization the line of its first row as its key.
PathSorter in_order_of_appearance(PathSorter& by_label) {
  PathSorter by_line;
  by_label.for_each_group([&](std::span<const PathRow> rows) {
    for (PathRow row : rows) {
      if (row.realization != PathRow::kAll) row.realization = rows.front().line;
      by_line.add(row);
    }
  });
  return by_line;
}

}  // namespace

void read_csv_channels(const std::filesystem::path& file, ChannelIntake& intake) {
  PathTable table(file, intake);
  PathSorter sorter;
  with_place([&] { return table.place(); },
             [&] {
               table.read_header();
               while (const std::optional<PathRow> row = table.next_row()) sorter.add(*row);
             });
  const bool has_mixed_labels = table.realization_labels().are_mixed();
  if (has_mixed_labels) {
    sorter = in_order_of_appearance(sorter);
    intake.survey.remarks.push_back(
        {"the realizations' labels are not all whole numbers from 0 up, so results number them in "
         "the order in which they first appear"});
  }
  const auto for_each_realization = [&](const auto& take) {
    sorter.for_each_group([&](std::span<const PathRow> rows) {
      with_place([&] { return fmt::format("{}:{}", file.string(), rows.front().line); },
                 [&] {
                   if (rows.size() > PathSorter::kMostRows)
                     refuse("one realization has more than the limit of {} rows",
                            PathSorter::kMostRows);
                   take(rows);
                 });
    });
  };

  // A blocked user may have no rows, so the users are counted over the whole file first.
  std::array census{UserCensus(0, table.user_labels(0)), UserCensus(1, table.user_labels(1))};
  std::int64_t realizations = 0;
  std::int64_t gaps = 0;
  std::int64_t previous = 0;
  for_each_realization([&](std::span<const PathRow> rows) {
    if (rows.front().realization == PathRow::kAll) return;
    for (UserCensus& side : census) side.see(rows);
    if (realizations++ > 0) gaps += rows.front().realization - previous - 1;
    previous = rows.front().realization;
  });
  for (const UserCensus& side : census) side.explain(intake.survey.remarks);
  if (gaps > 0 && !has_mixed_labels)
    intake.survey.remarks.push_back({fmt::format(
        "{} realization numbers have no rows; results number the others from 0 without gaps",
        gaps)});

  std::int64_t done = 0;
  for_each_realization([&](std::span<const PathRow> rows) {
    if (rows.front().realization == PathRow::kAll) {
      intake.shared = gather(rows, {}, {});
      return;
    }
    intake.take(gather(rows, {census[0].users_in(rows), census[1].users_in(rows)},
                       {census[0].count(), census[1].count()}));
    if (intake.progress) intake.progress(++done, realizations);
  });
}

}  // namespace movant
