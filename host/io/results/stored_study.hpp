// The scenario that a folder of results keeps, and the way from there to its channel file.
#pragma once

#include "host/io/results/manifest.hpp"

namespace movant {

inline constexpr const char* kScenarioFile = "scenario.toml";
// In its place, where that file is the user's own.
inline constexpr const char* kSpareScenarioFile = "scenario.run.toml";

void record_channel_file(Manifest& manifest, const std::filesystem::path& folder);

// Where the channel file is now: where it was, or moved along with the folder.
std::filesystem::path find_channel_file(const Manifest& manifest,
                                        const std::filesystem::path& folder);

}  // namespace movant
