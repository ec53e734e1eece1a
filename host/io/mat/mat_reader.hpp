// Reading numeric arrays and text from a MATLAB file.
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
  // Whether it is a char array, a cell array or an object, and so is for texts(), not read().
  virtual bool is_text(const std::string& name) = 0;
  // In UTF-8: a char row, each row of a char matrix, or each cell of a cell array of char rows.
  // None if the variable is absent. Refuses anything else, and says so of a `string` object.
  std::vector<std::string> texts(const std::string& name);
  // Empty unless the variable is one row of text.
  std::string text(const std::string& name);

 protected:
  virtual MatArray read_present(const std::string& name) = 0;
  virtual std::vector<std::string> texts_present(const std::string& name) = 0;
  // The number of elements of an array that is about to be read. Refuses one past the limit.
  std::size_t admit(const std::vector<std::size_t>& dimensions, bool complex);

  std::vector<std::string> names_;

 private:
  std::size_t bytes_read_ = 0;
};

std::unique_ptr<MatReader> open_mat_v5(const std::filesystem::path& path);
std::unique_ptr<MatReader> open_mat_v73(const std::filesystem::path& path);

}  // namespace movant
