// Running another program, without a shell.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace movant {

// Runs it in that folder, with its output on standard error unless `output` takes that. Returns
// whether it succeeded, or nothing if it is not installed.
std::optional<bool> run_process(std::vector<std::string> words, const std::filesystem::path& folder,
                                std::string* output = nullptr);

}  // namespace movant
