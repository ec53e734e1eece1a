#include "tests/support/scratch.hpp"

#include <fstream>
#include <sstream>

#include "host/io/channels/channel_formats.hpp"

namespace movant::test {

Scratch::Scratch() {
  std::string name = std::filesystem::temp_directory_path() / "movant-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  path_ = name;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string Scratch::write(const std::string& name, const std::string& contents) const {
  std::ofstream(path_ / name, std::ios::binary) << contents;
  return *this / name;
}

std::string Scratch::write_channels(const std::vector<Channels>& channels) const {
  write_json_channels({{.realizations = std::ssize(channels)},
                       [&](std::int64_t realization) { return channels[realization]; }},
                      path_ / "given.json");
  return *this / "given.json";
}

std::string contents_of(const std::filesystem::path& file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

std::string source_file(const std::string& name) { return MOVANT_SOURCE "/" + name; }

}  // namespace movant::test
