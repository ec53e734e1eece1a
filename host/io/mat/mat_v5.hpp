// The outline of a MATLAB v5 file. matio trusts the sizes and the nesting of every variable that it
// passes over, so it is shown only one array at a time, whose header has been checked.
#pragma once

#include <map>
#include <optional>

#include "host/util/file.hpp"

namespace movant {

// By the file's chain of lengths; none if the chain is broken.
std::optional<std::size_t> count_v5_variables(const std::filesystem::path& path);

// Finds variables by name. It walks the file once, and no further than it has to.
class V5Index {
 public:
  explicit V5Index(std::filesystem::path path);

  // A temporary v5 file with only that variable, or none if it is absent. Throws InputError,
  // without the file's name, if it is not a numeric array or if a header is damaged.
  std::optional<File> extract_array(const std::string& name);

 private:
  std::filesystem::path path_;
  std::map<std::string, std::uint64_t> offsets_;
  std::uint64_t unread_;
};

}  // namespace movant
