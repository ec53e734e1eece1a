#include "host/io/channels/channel_formats.hpp"

#include "host/io/channels/channel_intake.hpp"
#include "host/io/channels/channels_id.hpp"
#include "host/util/messages.hpp"
#include "host/util/spelling.hpp"
#include "host/util/text.hpp"

namespace movant {

ChannelFormat channel_format_of(const std::filesystem::path& file) {
  const std::string extension = lower_case(file.extension().string());
  if (extension == ".json") return ChannelFormat::kJson;
  if (extension == ".csv" || extension == ".tsv" || extension == ".txt") return ChannelFormat::kCsv;
  if (extension == ".mat") return ChannelFormat::kMat;
  refuse("{}: the name of a channel file must end in .json, .csv or .mat", file.string());
}

ChannelSource read_channel_file(const std::filesystem::path& file, std::optional<std::int64_t> kept,
                                const Notice& notice, const Progress& progress) {
  ChannelIntake intake(kept, progress);
  switch (channel_format_of(file)) {
    case ChannelFormat::kJson: read_json_channels(file, intake); break;
    case ChannelFormat::kCsv: read_csv_channels(file, intake); break;
    case ChannelFormat::kMat: read_mat_channels(file, intake); break;
  }
  ChannelSource source = with_place([&] { return file.string(); }, [&] { return intake.finish(); });
  if (const std::string id = intake.stated_id.empty() ? "" : channels_id(source.get(0));
      without_mark(intake.stated_id) != id) {
    intake.survey.remarks.push_back(
        {fmt::format("its channels_id is {}, but the channels have changed since that was written, "
                     "and now have '{}'",
                     in_quotes(intake.stated_id), id)});
  }
  source.extent.is_marked_estimate = without_mark(intake.stated_id) != intake.stated_id;
  for (const Remark& remark : intake.survey.report(source.extent))
    tell(notice, remark.text, remark.kind, file.string());
  return source;
}

bool names_a_realization(std::string_view name) {
  const std::string word = joined(words_of(name), "");
  for (const std::string noun :
       {"realization", "realisation", "trial",   "drop",  "sample", "snapshot",  "run",
        "iteration",   "iter",        "draw",    "frame", "scene",  "instance",  "experiment",
        "repetition",  "rep",         "episode", "step",  "mc",     "montecarlo"}) {
    for (const char* before :
         {"", "i", "idx", "index", "id", "mc", "montecarlo", "channel", "time"}) {
      for (const char* after : {"", "s", "id", "idx", "index", "no", "nr", "num", "number"}) {
        if (word.find(noun) != std::string::npos &&
            word == fmt::format("{}{}{}", before, noun, after))
          return true;
      }
    }
  }
  return false;
}

std::vector<Channels> read_channels(const std::filesystem::path& file, const Notice& notice) {
  const ChannelSource source = read_channel_file(file, std::nullopt, notice, {});
  std::vector<Channels> all(source.extent.realizations);
  for (std::int64_t r = 0; r < source.extent.realizations; ++r) all[r] = source.get(r);
  return all;
}

std::vector<Channels> read_channels(const std::filesystem::path& file) {
  return read_channels(file, {});
}

}  // namespace movant
