#include "host/io/channels/channel_formats.hpp"

#include "host/io/channels/channel_checks.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"

namespace movant {

ChannelFormat channel_format_of(const std::filesystem::path& file) {
  const std::string extension = lower_case(file.extension().string());
  if (extension == ".json") return ChannelFormat::kJson;
  if (extension == ".csv" || extension == ".tsv" || extension == ".txt") return ChannelFormat::kCsv;
  if (extension == ".mat") return ChannelFormat::kMat;
  refuse("{}: the name of a channel file must end in .json, .csv or .mat", file.string());
}

ChannelExtent read_channel_file(const std::filesystem::path& file, const ChannelSink& sink,
                                const Notice& notice) {
  ChannelExtent extent;
  std::int64_t padding = 0;
  const ChannelSink validate = [&](Channels&& channels) {
    const std::int64_t index = extent.realizations;
    with_place([&] { return fmt::format("realization {}", index); },
               [&] {
                 padding += validate_channels(channels, extent);
                 sink(std::move(channels));
               });
  };
  switch (channel_format_of(file)) {
    case ChannelFormat::kJson: read_json_channels(file, validate); break;
    case ChannelFormat::kCsv: read_csv_channels(file, validate, notice); break;
    case ChannelFormat::kMat: read_mat_channels(file, validate); break;
  }
  if (extent.realizations == 0) refuse("{}: the file holds no realizations", file.string());
  if (padding > 0)
    tell(notice,
         fmt::format("{}: {} paths are NaN padding, and are left out", file.string(), padding));
  return extent;
}

std::vector<Channels> read_channels(const std::filesystem::path& file) {
  std::vector<Channels> all;
  read_channel_file(file, [&](Channels&& channels) { all.push_back(std::move(channels)); }, {});
  return all;
}

}  // namespace movant
