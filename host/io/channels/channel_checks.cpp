#include "host/io/channels/channel_checks.hpp"

#include <algorithm>
#include <cmath>

#include "host/study/limits.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

using Gain = std::complex<double>;

bool is_missing(const Vector2& pair) { return std::isnan(pair[0]) || std::isnan(pair[1]); }
bool is_finite(Gain gain) { return std::isfinite(gain.real()) && std::isfinite(gain.imag()); }
// Zero, NaN, or MATLAB's NaN + 0i.
bool is_blank(Gain gain) {
  return (gain.real() == 0 || std::isnan(gain.real())) &&
         (gain.imag() == 0 || std::isnan(gain.imag()));
}

void check_direction(const Vector2& direction) {
  constexpr double kLongest = 1.01;  // leaves room for rounding to two decimals
  if (!(std::abs(direction[0]) <= kLongest && std::abs(direction[1]) <= kLongest)) {
    refuse("the direction ({}, {}) is not a pair of direction cosines, each from -1 to 1",
           direction[0], direction[1]);
  }
}

void check_path_count(std::size_t paths) {
  if (paths > limits::kPaths)
    refuse("{} paths are more than the limit of {}", paths, limits::kPaths);
}

// Padding is a blank gain without a direction, or a NaN gain after the last real path.
int validate_user(UserPaths& user) {
  if (user.directions.size() != user.gains.size())
    refuse("there are {} directions but {} gains", user.directions.size(), user.gains.size());
  std::vector<Vector2>& at_user = user.user_directions;
  if (!at_user.empty() && at_user.size() != user.gains.size())
    refuse("there are {} user_directions but {} gains", at_user.size(), user.gains.size());
  // A user who lacks some has none, which only a run that needs them refuses.
  for (std::size_t l = 0; l < at_user.size(); ++l) {
    if (is_missing(at_user[l]) && !is_blank(user.gains[l])) at_user.clear();
  }
  if (std::ranges::all_of(at_user, is_missing)) at_user.clear();
  const std::size_t given = user.gains.size();
  std::size_t real_end = given;
  while (real_end > 0 && is_blank(user.gains[real_end - 1])) --real_end;
  std::size_t kept = 0;
  for (std::size_t l = 0; l < given; ++l) {
    const Gain gain = user.gains[l];
    const bool real = with_place([&] { return fmt::format("path {}", l); },
                                 [&] { return check_path(user.directions[l], gain); });
    if (!real && l < real_end && !is_missing(user.directions[l]))
      refuse("path {}: the gain is NaN, but it has a direction and real paths follow it", l);
    if (!real) continue;
    if (!at_user.empty()) {
      at_user[kept] = gain == 0.0 && is_missing(at_user[l]) ? Vector2{} : at_user[l];
      with_place([&] { return fmt::format("path {}: at the user", l); },
                 [&] { check_direction(at_user[kept]); });
    }
    user.directions[kept] = user.directions[l];
    user.gains[kept++] = gain;
  }
  check_path_count(kept);
  user.directions.resize(kept);
  user.gains.resize(kept);
  if (!at_user.empty()) at_user.resize(kept);
  return static_cast<int>(given - kept);
}

void check_shape(const ComplexRows& matrix, std::size_t rows, std::size_t columns,
                 const char* meaning) {
  if (matrix.empty() && rows * columns == 0) return;
  if (matrix.size() != rows || std::any_of(matrix.begin(), matrix.end(), [&](const auto& row) {
        return row.size() != columns;
      })) {
    refuse("it must have {} rows of {} ({})", rows, columns, meaning);
  }
}

void validate_self_interference(SelfInterference& si) {
  with_place([] { return "response"; },
             [&] {
               check_shape(si.response, si.rx_directions.size(), si.tx_directions.size(),
                           "rx_directions by tx_directions");
             });
  SelfInterference kept;
  for (std::size_t a = 0; a < si.response.size(); ++a) {
    const bool row_kept = !is_missing(si.rx_directions[a]);
    if (row_kept) {
      check_direction(kept.rx_directions.emplace_back(si.rx_directions[a]));
      kept.response.emplace_back();
    }
    for (std::size_t b = 0; b < si.tx_directions.size(); ++b) {
      const Gain gain = si.response[a][b];
      const bool entry_kept = row_kept && !is_missing(si.tx_directions[b]);
      if (entry_kept ? !is_finite(gain) : !is_blank(gain))
        refuse("response[{}][{}] or its direction is not finite", a, b);
      if (entry_kept) kept.response.back().push_back(gain);
    }
  }
  for (const auto& direction : si.tx_directions) {
    if (!is_missing(direction)) check_direction(kept.tx_directions.emplace_back(direction));
  }
  check_path_count(std::max(kept.rx_directions.size(), kept.tx_directions.size()));
  si = kept.rx_directions.empty() || kept.tx_directions.empty() ? SelfInterference{}
                                                                : std::move(kept);
}

void validate_inter_user(Channels& channels) {
  ComplexRows& matrix = channels.inter_user;
  if (matrix.empty()) return;
  check_shape(matrix, channels.downlink.size(), channels.uplink.size(), "downlink by uplink users");
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t k = 0; k < matrix[i].size(); ++k) {
      const bool blocked = channels.downlink[i].gains.empty() || channels.uplink[k].gains.empty();
      if (blocked && is_blank(matrix[i][k])) matrix[i][k] = 0;
      if (!is_finite(matrix[i][k])) refuse("entry [{}][{}] is not finite", i, k);
    }
  }
}

void validate_start(std::vector<Vector2>& positions, int side, ChannelExtent& extent) {
  if (std::all_of(positions.begin(), positions.end(), is_missing)) positions.clear();
  if (positions.empty()) {
    extent.always_started.at(side) = false;
    return;
  }
  int& antennas = extent.start_antennas.at(side);
  if (positions.size() > limits::kAntennas)
    refuse("{} antennas are more than the limit of {}", positions.size(), limits::kAntennas);
  if (antennas > 0 && std::ssize(positions) != antennas)
    refuse("{} antennas, but earlier realizations have {}", positions.size(), antennas);
  for (const auto& [x, y] : positions) {
    if (!std::isfinite(x) || !std::isfinite(y)) refuse("the position ({}, {}) is not finite", x, y);
  }
  antennas = static_cast<int>(positions.size());
}

double power_of(const std::vector<Gain>& gains) {
  double power = 0;
  for (const Gain gain : gains) power += std::norm(gain);
  return power;
}

bool is_diagonal(const SelfInterference& si) {
  if (si.rx_directions.size() != si.tx_directions.size()) return false;
  for (std::size_t a = 0; a < si.response.size(); ++a) {
    for (std::size_t b = 0; b < si.response.size(); ++b) {
      if (a != b && si.response[a][b] != 0.0) return false;
    }
  }
  return true;
}

}  // namespace

double power_of(const SelfInterference& si) {
  double power = 0;
  for (const auto& row : si.response) power += power_of(row);
  return power;
}

bool check_path(const Vector2& direction, std::complex<double> gain) {
  if (is_blank(gain) && (is_missing(direction) || !is_finite(gain))) return false;
  if (!is_finite(gain)) refuse("the gain ({}, {}) is not finite", gain.real(), gain.imag());
  check_direction(direction);
  return true;
}

int validate_channels(Channels& channels, ChannelExtent& extent) {
  if (channels.downlink.empty() && channels.uplink.empty())
    refuse("there are no downlink or uplink users");
  const auto add_to_mean = [&](double value, double& mean) {
    mean += (value - mean) / static_cast<double>(extent.realizations + 1);
  };
  extent.is_estimate |= channels.is_estimate;
  int padding = 0;
  for (const int side : {0, 1}) {
    const char* name = side == 0 ? "downlink" : "uplink";
    std::vector<UserPaths>& users = side == 0 ? channels.downlink : channels.uplink;
    if (users.size() > limits::kUsers)
      refuse("{} {} users are more than the limit of {}", users.size(), name, limits::kUsers);
    if (extent.realizations > 0 && std::ssize(users) != extent.users.at(side)) {
      refuse("{} {} users, but earlier realizations have {}; give a blocked user no paths",
             users.size(), name, extent.users.at(side));
    }
    extent.users.at(side) = static_cast<int>(users.size());
    double strongest = 0;
    for (std::size_t k = 0; k < users.size(); ++k) {
      padding += with_place([&] { return fmt::format("{} user {}", name, k); },
                            [&] { return validate_user(users[k]); });
      extent.paths.at(side) =
          std::max(extent.paths.at(side), static_cast<int>(users[k].gains.size()));
      const double power = power_of(users[k].gains);
      strongest = std::max(strongest, power);
      extent.has_user_directions |= !users[k].user_directions.empty();
      if (power > 0 && users[k].user_directions.empty() && !extent.first_without_user_directions)
        extent.first_without_user_directions = extent.realizations;
    }
    add_to_mean(strongest, extent.user_power.at(side));
    with_place(
        [&] { return side == 0 ? "tx_positions" : "rx_positions"; },
        [&] { validate_start(side == 0 ? channels.tx_start : channels.rx_start, side, extent); });
  }
  SelfInterference& si = channels.self_interference;
  with_place([] { return "self_interference"; }, [&] { validate_self_interference(si); });
  with_place([] { return "inter_user"; }, [&] { validate_inter_user(channels); });
  extent.si_paths[0] = std::max(extent.si_paths[0], static_cast<int>(si.tx_directions.size()));
  extent.si_paths[1] = std::max(extent.si_paths[1], static_cast<int>(si.rx_directions.size()));
  extent.diagonal_si = extent.diagonal_si && is_diagonal(si);
  add_to_mean(power_of(si), extent.si_power);
  ++extent.realizations;
  return padding;
}

}  // namespace movant
