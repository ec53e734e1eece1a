// run.json: what a folder of results was asked to hold. Resuming, merging and plotting start here.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/study/work_list.hpp"

namespace movant {

inline constexpr const char* kManifestFile = "run.json";

struct Manifest {
  Study study;
  std::string channels_fingerprint;  // empty for random channels
  int shard_index = 0;
  int shard_count = 1;
  bool solutions = false;
  bool trace = false;
  bool mat = false;
  // Lists, where a run was resumed or merged across machines or releases.
  std::string movant_version;
  std::string backend;
  std::string device;
  std::vector<double> seconds;  // so far, for each point and scheme
  // To find the channel file after a move: its relative path, and a hash of its size and start.
  std::string channels_from_folder = {};
  std::string channels_mark = {};
  // The rows of that many units were on the disk with this checksum. Releases before 0.2 kept none.
  std::int64_t checked_units = 0;
  std::string rows_checksum = {};
  // Of those that came from files or arrays. A merged run has each shard's, parted by semicolons.
  std::string designs_fingerprint = {};
  std::string stored_scenario = {};  // as it stood in the file that this was read from
  bool edited = false;               // that file is not as a run wrote it
  // Of the same units' solutions, and of whole files by name. Releases to 0.3 kept neither.
  std::string solutions_checksum = {};
  std::map<std::string, std::string> checksums = {};
  // Of a run with given schemes, from release 0.3 on.
  std::optional<double> slack = {};
  std::string designs_source =
      {};  // a hash of all their designs, if those are not just the shard's
  std::vector<int> design_kinds = {};  // by scheme, as in Tally
  // As in WorkList, while the rows are in stages. A finished run has none, and its own count.
  std::vector<std::int64_t> stages = {};

  void add_origin(const std::string& its_version, const std::string& its_backend,
                  const std::string& its_device);
  void add_design_kinds(const std::vector<int>& kinds);
  // Adds another part's origin, times and kinds of design.
  void absorb(const Manifest& other);
  void mention_releases(const std::filesystem::path& folder, const Notice& notice) const;
};

// None if the folder has no run.json.
std::optional<Manifest> read_manifest(const std::filesystem::path& folder);
// None, too, if it is not one that this release can read.
std::optional<Manifest> manifest_if_readable(const std::filesystem::path& folder);
// For a folder that has lost its own: the study and the shard, with every file allowed for. None if
// it has no summary either.
std::optional<Manifest> manifest_from_summary(const std::filesystem::path& folder);
std::string to_json(const Manifest& manifest);

// In the order of its rows.
WorkList work_list_of(const Manifest& manifest);

// The files of its results, with the summary first.
std::vector<std::string> result_files_of(const Manifest& manifest);

// The first thing, the shard and `until` apart, that would make their rows differ; empty if none.
std::string first_difference(const Manifest& a, const Manifest& b);

}  // namespace movant
