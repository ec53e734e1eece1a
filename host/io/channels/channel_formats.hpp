// Readers and writers of channel files. docs/file-formats.md describes the formats.
#pragma once

#include "host/io/channels/channel_source.hpp"

namespace movant {

inline constexpr int kChannelsVersion = 1;
inline constexpr const char* kChannelsFormat = "movant-channels";

class ChannelIntake;

void read_json_channels(const std::filesystem::path& file, ChannelIntake& intake);
void read_csv_channels(const std::filesystem::path& file, ChannelIntake& intake);
void read_mat_channels(const std::filesystem::path& file, ChannelIntake& intake);

void write_json_channels(const ChannelSource& source, const std::filesystem::path& file);
void write_csv_channels(const ChannelSource& source, const std::filesystem::path& file);
void write_mat_channels(const ChannelSource& source, const std::filesystem::path& file, bool v73);

enum class ChannelFormat { kJson, kCsv, kMat };
// By the extension. Throws InputError for an unknown one.
ChannelFormat channel_format_of(const std::filesystem::path& file);

// Checks a whole file of any format, and keeps that many of its first realizations.
ChannelSource read_channel_file(const std::filesystem::path& file, std::optional<std::int64_t> kept,
                                const Notice& notice, const Progress& progress);

// Whether a column or key is one of the usual names for a realization, such as trial or drop_id.
bool names_a_realization(std::string_view name);

}  // namespace movant
