// Files for one test.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "movant/channels.hpp"

namespace movant::test {

// A folder that is removed with its contents.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  std::string operator/(const std::string& name) const { return path_ / name; }

  // These return the file's path.
  [[nodiscard]] std::string write(const std::string& name, const std::string& contents) const;
  [[nodiscard]] std::string write_channels(const std::vector<Channels>& channels) const;

 private:
  std::filesystem::path path_;
};

#if defined(MOVANT_WITH_MATIO)
inline constexpr bool kHasMatio = true;
#else
inline constexpr bool kHasMatio = false;
#endif

// Those of the file names whose format this build has.
inline std::vector<std::string> in_this_build(std::vector<std::string> names) {
  std::erase_if(names,
                [](const std::string& name) { return !kHasMatio && name.ends_with(".mat"); });
  return names;
}

// Empty if there is no such file.
std::string contents_of(const std::filesystem::path& file);

// A file of the repository.
std::string source_file(const std::string& name);

}  // namespace movant::test
