#include "host/io/results/stored_study.hpp"

#include "host/study/scenario_file.hpp"
#include "host/util/checksum.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

std::string mark_of(const std::filesystem::path& file) {
  std::error_code has_none;
  return Checksum()
      .add(std::to_string(std::filesystem::file_size(file, has_none)))
      .add(start_of_file(file, 1U << 16U))
      .text();
}

}  // namespace

void record_channel_file(Manifest& manifest, const std::filesystem::path& folder) {
  const std::filesystem::path& file = manifest.study.channels;
  if (file.empty()) return;
  std::error_code has_none;
  manifest.channels_from_folder =
      std::filesystem::relative(file.parent_path(), folder, has_none) / file.filename();
  manifest.channels_mark = mark_of(file);
}

std::filesystem::path find_channel_file(const Manifest& manifest,
                                        const std::filesystem::path& folder) {
  const std::filesystem::path& file = manifest.study.channels;
  if (file.empty()) return file;
  std::vector<std::filesystem::path> places{file, folder / manifest.channels_from_folder};
  // Older folders recorded no relative path, so each tail of the absolute one is tried nearby.
  std::filesystem::path tail = file.filename();
  for (auto above = file.parent_path(); above.has_relative_path(); above = above.parent_path()) {
    for (const char* up : {"", "..", "../.."}) places.push_back(folder / up / tail);
    tail = above.filename() / tail;
  }
  for (const std::filesystem::path& place : places) {
    std::error_code absent;
    if (std::filesystem::is_regular_file(place, absent) &&
        (manifest.channels_mark.empty() || mark_of(place) == manifest.channels_mark))
      return place == file ? file : std::filesystem::canonical(place);
  }
  return file;
}

Study read_study(const std::filesystem::path& file) {
  std::error_code absent;
  const bool is_folder = std::filesystem::is_directory(file, absent);
  const std::filesystem::path folder = is_folder ? file : file.parent_path();
  const std::optional<Manifest> manifest = manifest_if_readable(folder);
  std::filesystem::path scenario = file;
  for (const char* name : {kScenarioFile, kSpareScenarioFile}) {
    if (is_folder && std::filesystem::exists(folder / name)) scenario = folder / name;
  }
  Study study =
      is_folder && scenario == file && manifest ? manifest->study : read_scenario_file(scenario);
  if (manifest && study.channels == manifest->study.channels)
    study.channels = find_channel_file(*manifest, folder);
  return study;
}

}  // namespace movant
