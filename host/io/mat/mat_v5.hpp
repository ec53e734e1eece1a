// The outline of a MATLAB v5 file.
#pragma once

#include <filesystem>
#include <optional>

namespace movant {

// By the file's chain of lengths; none if the chain is broken.
std::optional<std::size_t> count_v5_variables(const std::filesystem::path& path);

}  // namespace movant
