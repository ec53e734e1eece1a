#include "host/io/mat/mat_reader.hpp"

#include <algorithm>

#include "host/io/mat/mat_text.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"

namespace movant {

std::unique_ptr<MatReader> MatReader::open(const std::filesystem::path& path) {
  using namespace std::string_view_literals;
  const std::string start = start_of_file(path, 128);
  // The header ends in the version, and two letters that show the byte order.
  const std::string_view ending = start.size() == 128 ? std::string_view(start).substr(124) : "";
  if (ending == "\0\1IM"sv || ending == "\1\0MI"sv) return open_mat_v5(path);
  if (ending == "\0\2IM"sv || ending == "\2\0MI"sv) return open_mat_v73(path);
  refuse("{}", start.starts_with("MATLAB")
                   ? "the MATLAB file is cut short or damaged"
                   : "this is not a MATLAB v5 or v7.3 file; in Octave, save with -v7");
}

bool MatReader::has(const std::string& name) const {
  return std::find(names_.begin(), names_.end(), name) != names_.end();
}

MatArray MatReader::read(const std::string& name) {
  return has(name) ? with_place([&] { return name; }, [&] { return read_present(name); })
                   : MatArray{};
}

std::vector<std::string> MatReader::texts(const std::string& name) {
  if (!has(name)) return {};
  return with_place([&] { return name; }, [&] { return texts_present(name); });
}

std::string MatReader::text(const std::string& name) {
  try {
    return text_of_cell(texts(name));
  } catch (const InputError&) {
    return "";
  }
}

std::size_t MatReader::admit(const std::vector<std::size_t>& dimensions, bool complex) {
  const double bytes = MatArray::bytes(dimensions, complex);
  if (!(bytes <= static_cast<double>(kMatBytesLimit - bytes_read_)))
    refuse("the arrays are past the limit of {} bytes; JSON and CSV have none", kMatBytesLimit);
  bytes_read_ += static_cast<std::size_t>(bytes);
  return static_cast<std::size_t>(MatArray::bytes(dimensions, false)) / sizeof(double);
}

}  // namespace movant
