// TOML as text: parsing it safely, and quoting for it.
#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <string>

namespace movant {

// Throws InputError with the file's name and the line.
toml::table parse_toml(const std::string& commented, const std::filesystem::path& name);

// A literal that reads back as `text`.
std::string toml_string(std::string_view text);

}  // namespace movant
