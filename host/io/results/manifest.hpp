// run.json: what a folder of results was asked to hold. Resuming, merging and plotting start here.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "movant/scenario.hpp"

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

  void add_origin(const std::string& its_version, const std::string& its_backend,
                  const std::string& its_device);
  // Adds another part's origin and times.
  void absorb(const Manifest& other);
};

// None if the folder has no run.json.
std::optional<Manifest> read_manifest(const std::filesystem::path& folder);
std::string to_json(const Manifest& manifest);

// The first thing, the shard apart, that would make their results differ; empty if there is none.
std::string first_difference(const Manifest& a, const Manifest& b);

}  // namespace movant
