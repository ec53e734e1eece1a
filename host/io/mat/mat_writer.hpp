// Writing numeric arrays and text to a MATLAB file, through matio.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>

#include "host/io/mat/mat_array.hpp"

struct _mat_t;  // NOLINT(readability-identifier-naming): matio's name

namespace movant {

class MatWriter {
 public:
  // Checks that all that `fill` writes reaches the file. `fill` must do nothing else.
  static void write_file(const std::filesystem::path& path, bool v73,
                         const std::function<void(MatWriter&)>& fill);

  void write(const std::string& name, MatArray& array);
  void write(const std::string& name, const std::string& text);
  void write(const std::string& name, double number);
  // A column of text, as a cell array.
  void write(const std::string& name, const std::vector<std::string>& lines);

 private:
  struct Closer {
    void operator()(_mat_t* file) const;
  };
  MatWriter(const std::filesystem::path& path, bool v73);
  void close();

  std::unique_ptr<_mat_t, Closer> file_;
  std::filesystem::path path_;
  bool v73_;
  std::size_t variables_written_ = 0;
  std::string appended_;  // the variables that matio cannot write
};

}  // namespace movant
