// Channels as MATLAB arrays, padded with NaN. The realization is the last axis of each.
#include <algorithm>

#include "host/io/channels/channel_formats.hpp"
#include "host/io/channels/channel_intake.hpp"
#include "host/io/channels/channels_id.hpp"
#include "host/io/mat/mat_reader.hpp"
#include "host/io/mat/mat_writer.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

enum Variable {
  kGains = 0,
  kDirections = 2,
  kUserDirections = 4,
  kSiDirections = 6,
  kPositions = 8,
  kSiResponse = 10,
  kInterUser,
  kVariables
};

// The first five come in twos: transmit, then receive.
constexpr std::array<const char*, kVariables> kVariableNames{"downlink_gains",
                                                             "uplink_gains",
                                                             "downlink_directions",
                                                             "uplink_directions",
                                                             "downlink_user_directions",
                                                             "uplink_user_directions",
                                                             "si_tx_directions",
                                                             "si_rx_directions",
                                                             "tx_positions",
                                                             "rx_positions",
                                                             "si_response",
                                                             "inter_user"};

using Arrays = std::array<MatArray, kVariables>;

// The dimensions that each variable must have.
std::array<std::vector<std::size_t>, kVariables> dimensions_for(const ChannelExtent& extent) {
  const auto count = static_cast<std::size_t>(extent.realizations);
  const auto size = [](int value) { return static_cast<std::size_t>(value); };
  std::array<std::vector<std::size_t>, kVariables> all;
  for (const int s : {0, 1}) {
    all.at(kGains + s) = {size(extent.paths.at(s)), size(extent.users.at(s)), count};
    all.at(kDirections + s) = {2, size(extent.paths.at(s)), size(extent.users.at(s)), count};
    all.at(kUserDirections + s) = all.at(kDirections + s);
    if (!extent.has_user_directions) all.at(kUserDirections + s).front() = 0;
    all.at(kSiDirections + s) = {2, size(extent.si_paths.at(s)), count};
    all.at(kPositions + s) = {2, size(extent.start_antennas.at(s)), count};
  }
  all[kSiResponse] = {size(extent.si_paths[1]), size(extent.si_paths[0]), count};
  all[kInterUser] = {size(extent.users[0]), size(extent.users[1]), count};
  return all;
}

bool is_complex(int variable) { return variable < kDirections || variable >= kSiResponse; }

bool is_at_the_users(int variable) {
  return variable == kUserDirections || variable == kUserDirections + 1;
}

const char* axes_of(int variable) {
  if (variable < kSiDirections)
    return "; gains are paths x users x realizations, and directions have a first axis of 2 before "
           "those";
  return "; the last axis is the realization, and may be left out if all share the array";
}

// One user's gains as a row, beside directions of 2 x paths, can mean only one thing.
void turn_rows_of_gains(Arrays& arrays) {
  for (const int s : {0, 1}) {
    MatArray& gains = arrays.at(kGains + s);
    MatArray& directions = arrays.at(kDirections + s);
    if (gains.real.empty() || gains.extent(0) != 1 || gains.extent(1) == 1 ||
        directions.extent(1) != gains.extent(1))
      continue;
    std::swap(gains.dimensions[0], gains.dimensions[1]);
    for (MatArray* pairs : {&directions, &arrays.at(kUserDirections + s)}) {
      if (pairs->dimensions.size() == 3 && pairs->extent(2) == gains.extent(2))
        pairs->dimensions.insert(pairs->dimensions.begin() + 2, 1);
    }
  }
}

ChannelExtent checked_extent(const Arrays& arrays) {
  if (arrays[kGains].real.empty() && arrays[kGains + 1].real.empty())
    refuse("the file has neither downlink_gains nor uplink_gains");
  const auto extent_of = [&](int variable, int axis) {
    return arrays.at(variable).real.empty() ? 0
                                            : static_cast<int>(arrays.at(variable).extent(axis));
  };
  ChannelExtent extent;
  for (const int s : {0, 1}) {
    extent.realizations = std::max<std::int64_t>(extent.realizations, extent_of(kGains + s, 2));
    extent.paths.at(s) = extent_of(kGains + s, 0);
    extent.users.at(s) = extent_of(kGains + s, 1);
    extent.si_paths.at(s) = extent_of(kSiResponse, 1 - s);
    extent.start_antennas.at(s) = extent_of(kPositions + s, 1);
    extent.has_user_directions |= !arrays.at(kUserDirections + s).real.empty();
  }
  const auto expected = dimensions_for(extent);
  for (int v = 0; v < kVariables; ++v) {
    const MatArray& array = arrays.at(v);
    const std::vector<std::size_t>& wanted = expected.at(v);
    if (array.real.empty() &&
        (v == kInterUser || is_at_the_users(v) || std::count(wanted.begin(), wanted.end(), 0) > 0))
      continue;
    if (array.real.empty())
      refuse("{} is missing; it must be {}", kVariableNames.at(v), fmt::join(wanted, " x "));
    for (std::size_t axis = 0; axis < std::max(wanted.size(), array.dimensions.size()); ++axis) {
      const bool shared = v >= kSiDirections && axis == 2 && array.extent(axis) == 1;
      if (!shared && array.extent(axis) != (axis < wanted.size() ? wanted[axis] : 1)) {
        refuse("{} is {}, but the other arrays make it {}{}", kVariableNames.at(v),
               fmt::join(array.dimensions, " x "), fmt::join(wanted, " x "), axes_of(v));
      }
    }
    if (!is_complex(v) && !array.imaginary.empty()) refuse("{} must be real", kVariableNames.at(v));
  }
  return extent;
}

Channels channels_at(const Arrays& arrays, const ChannelExtent& extent, std::size_t r) {
  Channels channels;
  for (const int s : {0, 1}) {
    const std::size_t users = extent.users.at(s);
    const std::size_t paths = extent.paths.at(s);
    for (std::size_t block = r * users; block < (r + 1) * users; ++block) {
      UserPaths& user = (s == 0 ? channels.downlink : channels.uplink).emplace_back();
      user.directions = arrays.at(kDirections + s).pairs(block);
      user.user_directions = arrays.at(kUserDirections + s).pairs(block);
      for (std::size_t l = 0; l < paths; ++l)
        user.gains.push_back(arrays.at(kGains + s).at(block * paths + l));
    }
  }
  const auto page = [&](int variable) { return arrays.at(variable).extent(2) == 1 ? 0 : r; };
  const auto pairs = [&](int variable) { return arrays.at(variable).pairs(page(variable)); };
  channels.self_interference = {pairs(kSiDirections + 1), pairs(kSiDirections),
                                arrays[kSiResponse].page(page(kSiResponse))};
  channels.inter_user = arrays[kInterUser].page(page(kInterUser));
  channels.tx_start = pairs(kPositions);
  channels.rx_start = pairs(kPositions + 1);
  return channels;
}

void put_channels(Arrays& arrays, const Channels& channels, std::size_t r) {
  for (const int s : {0, 1}) {
    const std::vector<UserPaths>& users = s == 0 ? channels.downlink : channels.uplink;
    for (std::size_t k = 0; k < users.size(); ++k) {
      const std::size_t block = r * users.size() + k;
      arrays.at(kDirections + s).set_pairs(block, users[k].directions);
      arrays.at(kUserDirections + s).set_pairs(block, users[k].user_directions);
      arrays.at(kGains + s).set_column(block, users[k].gains);
    }
  }
  arrays[kSiDirections].set_pairs(r, channels.self_interference.tx_directions);
  arrays[kSiDirections + 1].set_pairs(r, channels.self_interference.rx_directions);
  arrays[kSiResponse].set_page(r, channels.self_interference.response);
  const ComplexRows none(channels.downlink.size(),
                         std::vector<std::complex<double>>(channels.uplink.size()));
  arrays[kInterUser].set_page(r, channels.inter_user.empty() ? none : channels.inter_user);
  arrays[kPositions].set_pairs(r, channels.tx_start);
  arrays[kPositions + 1].set_pairs(r, channels.rx_start);
}

// `format` and `version` are ours only together: either may be the user's own.
void check_other_variables(MatReader& input, ChannelIntake& intake) {
  const bool stated = input.text("format") == kChannelsFormat;
  if (stated && input.has("version") &&
      input.read("version").real != std::vector<double>{kChannelsVersion})
    refuse("version: this movant reads version {}", kChannelsVersion);
  intake.stated_id = input.text(kChannelsIdName);
  std::vector<std::string> absent(kVariableNames.begin(), kVariableNames.end());
  // A run that needs the users' directions says so itself.
  std::erase_if(absent, [&](const std::string& name) {
    return input.has(name) || name.ends_with("_user_directions");
  });
  for (const std::string& name : input.names()) {
    const bool known =
        std::find(kVariableNames.begin(), kVariableNames.end(), name) != kVariableNames.end() ||
        (name == kChannelsIdName && !intake.stated_id.empty());
    if (!known && !(stated && (name == "format" || name == "version")))
      intake.survey.ignore(name, absent);
  }
}

void read_variables(const std::filesystem::path& file, ChannelIntake& intake) {
  const std::unique_ptr<MatReader> input = MatReader::open(file);
  check_other_variables(*input, intake);
  Arrays arrays;
  for (int v = 0; v < kVariables; ++v) arrays.at(v) = input->read(kVariableNames.at(v));
  turn_rows_of_gains(arrays);
  const ChannelExtent extent = checked_extent(arrays);
  if (extent.realizations == 1 && std::max(extent.users[0], extent.users[1]) > 1) {
    intake.survey.remarks.push_back(
        {"gains with two axes are paths x users; for one user's realizations, reshape them to "
         "paths "
         "x 1 x realizations"});
  }
  for (std::int64_t r = 0; r < extent.realizations; ++r) {
    intake.take(channels_at(arrays, extent, r));
    if (intake.progress) intake.progress(r + 1, extent.realizations);
  }
}

}  // namespace

void read_mat_channels(const std::filesystem::path& file, ChannelIntake& intake) {
  File::to_read(file);  // for its error message
  with_place([&] { return file.string(); }, [&] { read_variables(file, intake); });
}

void write_mat_channels(const ChannelSource& source, const std::filesystem::path& file, bool v73) {
  ChannelExtent extent = source.extent;
  for (int& paths : extent.paths) paths = std::max(paths, 1);  // so that blocked users are counted
  const auto dimensions = dimensions_for(extent);
  double bytes = 0;
  for (int v = 0; v < kVariables; ++v) bytes += MatArray::bytes(dimensions.at(v), is_complex(v));
  if (bytes > kMatBytesLimit)
    refuse(
        "realizations: these channels are past the limit of {} bytes for a .mat file; JSON and CSV "
        "have none",
        kMatBytesLimit);

  Arrays arrays;
  for (int v = 0; v < kVariables; ++v) arrays.at(v) = MatArray(dimensions.at(v), is_complex(v));
  for (std::int64_t r = 0; r < extent.realizations; ++r) put_channels(arrays, source.get(r), r);
  const std::string id = stated_id_of(source);
  MatWriter::write_file(file, v73, [&](MatWriter& output) {
    output.write("format", std::string(kChannelsFormat));
    output.write("version", double{kChannelsVersion});
    output.write(kChannelsIdName, id);
    for (int v = 0; v < kVariables; ++v) {
      if (!arrays.at(v).real.empty()) output.write(kVariableNames.at(v), arrays.at(v));
    }
  });
}

}  // namespace movant
