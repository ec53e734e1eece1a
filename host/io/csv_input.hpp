// The rows of a table as spreadsheets save it: parted by commas, semicolons or tabs, perhaps with
// decimal commas, quotes, blank rows, and titles above the header.
#pragma once

#include <complex>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "host/util/text_input.hpp"

namespace movant {

class CsvInput {
 public:
  using Names = std::vector<std::string>;
  using Cells = std::vector<std::string_view>;  // which last until the next row

  explicit CsvInput(const std::filesystem::path& file, Progress progress = {})
      : input_(file, std::move(progress)) {}

  // Finds the first row, and the separator, for which `is_header` holds. Names are lower case, with
  // '_' for punctuation: "Theta (deg)" becomes "theta_deg". Returns none if no row near the top
  // does.
  Names find_header(const std::function<bool(const Names&)>& is_header);

  // The next row that is not blank, a comment or the header again, as wide as the header.
  bool next_row(Cells& cells);

  // An empty cell, NaN, NA and the like.
  static bool is_missing(std::string_view cell);
  // NaN if it is missing.
  double number(std::string_view cell);
  // None for other text.
  std::optional<double> try_number(std::string_view cell);
  std::complex<double> complex_number(std::string_view cell);

  [[nodiscard]] std::string place() const { return input_.place(); }
  [[nodiscard]] std::int64_t line() const { return input_.line(); }

 private:
  bool split_line(char separator, Cells& cells);

  TextInput input_;
  Names unquoted_;
  std::string line_;
  std::string header_line_;
  std::size_t columns_ = 0;
  char separator_ = ',';
  char decimal_mark_ = 0;  // once one has been seen
};

}  // namespace movant
