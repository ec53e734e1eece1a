// Readers and writers of channel files. docs/file-formats.md describes the formats.
#pragma once

#include <functional>

#include "movant/channels.hpp"

namespace movant {

inline constexpr int kChannelsVersion = 1;

// Takes each realization in turn. An InputError that it throws gets the place in the file.
using ChannelSink = std::function<void(Channels&&)>;

void read_json_channels(const std::filesystem::path& file, const ChannelSink& sink);
void read_csv_channels(const std::filesystem::path& file, const ChannelSink& sink,
                       const Notice& notice);
void read_mat_channels(const std::filesystem::path& file, const ChannelSink& sink);

// The largest counts among some realizations. Arrays of two are transmit, then receive.
struct ChannelExtent {
  std::int64_t realizations = 0;
  std::array<int, 2> users{};
  std::array<int, 2> paths{};
  std::array<int, 2> si_paths{};
  bool diagonal_si = true;
  std::array<int, 2> start_antennas{};  // 0 if no realization has start positions
  std::array<bool, 2> always_started{true, true};
};

struct ChannelSource {
  ChannelExtent extent;
  std::function<Channels(std::int64_t realization)> get;  // safe on any thread
};

void write_json_channels(const ChannelSource& source, const std::filesystem::path& file);
void write_csv_channels(const ChannelSource& source, const std::filesystem::path& file);
void write_mat_channels(const ChannelSource& source, const std::filesystem::path& file, bool v73);

enum class ChannelFormat { kJson, kCsv, kMat };
// By the extension. Throws InputError for an unknown one.
ChannelFormat channel_format_of(const std::filesystem::path& file);

// Reads any format, and passes on realizations that validate_channels() has accepted.
ChannelExtent read_channel_file(const std::filesystem::path& file, const ChannelSink& sink,
                                const Notice& notice);

}  // namespace movant
