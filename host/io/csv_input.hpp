// The rows of a table as spreadsheets save it: parted by commas, semicolons or tabs, perhaps with
// decimal commas, quotes, blank rows, and titles above the header.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "host/util/text_input.hpp"

namespace movant {

class CsvInput {
 public:
  using Cells = std::vector<std::string>;

  explicit CsvInput(const std::filesystem::path& file) : input_(file) {}

  // Finds the first row, and the separator, for which `is_header` holds. Names are lower case, with
  // '_' for punctuation: "Theta (deg)" becomes "theta_deg". Returns none if no row near the top
  // does.
  Cells find_header(const std::function<bool(const Cells&)>& is_header);

  // The next row that is not blank, a comment or the header again, as wide as the header.
  bool next_row(Cells& cells);

  // An empty cell, NaN or NA is NaN.
  double number(const std::string& cell);

  [[nodiscard]] std::string place() const { return input_.place(); }
  [[nodiscard]] std::int64_t line() const { return input_.line(); }

 private:
  TextInput input_;
  std::string line_;
  std::string header_line_;
  std::size_t columns_ = 0;
  char separator_ = ',';
  char decimal_mark_ = 0;  // once one has been seen
};

}  // namespace movant
