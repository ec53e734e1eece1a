// Reading numeric arrays from a MATLAB file.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "host/io/mat/mat_array.hpp"

namespace movant {

// Its errors are InputError, without the file's name.
class MatReader {
 public:
  static std::unique_ptr<MatReader> open(const std::filesystem::path& path);

  MatReader() = default;
  MatReader(const MatReader&) = delete;
  MatReader& operator=(const MatReader&) = delete;
  virtual ~MatReader() = default;

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] bool has(const std::string& name) const;
  // Empty if the variable is absent. It must be numeric.
  MatArray read(const std::string& name);
  // Empty unless the variable is a short line of text.
  virtual std::string text(const std::string& name) = 0;

 protected:
  virtual MatArray read_present(const std::string& name) = 0;
  // The number of elements of an array that is about to be read. Refuses one past the limit.
  std::size_t admit(const std::vector<std::size_t>& dimensions, bool complex);

  std::vector<std::string> names_;

 private:
  std::size_t bytes_read_ = 0;
};

std::unique_ptr<MatReader> open_mat_v5(const std::filesystem::path& path);
std::unique_ptr<MatReader> open_mat_v73(const std::filesystem::path& path);

}  // namespace movant
