#include "host/io/csv_input.hpp"

#include <algorithm>
#include <charconv>
#include <limits>

#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

constexpr std::size_t kLongestLine = 1U << 16U;

// False if a quote is left open.
bool split_quoted(std::string_view line, char separator, CsvInput::Names& cells) {
  cells.assign(1, "");
  bool quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const char c = line[i];
    if (c == '"' && quoted && line.substr(i).starts_with("\"\"")) {
      cells.back() += line[++i];
    } else if (c == '"' && (quoted || trimmed(cells.back()).empty())) {
      quoted = !quoted;
    } else if (c == separator && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  return !quoted;
}

std::string column_name(std::string_view text) {
  std::string cell(text);
  for (const auto& [symbol, word] : {std::pair{"°", "deg"}, {"θ", "theta"}, {"φ", "phi"}})
    replace_all(cell, symbol, word);
  std::string name;
  for (const char c : lower_case(cell)) {
    if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9')) {
      name += c;
    } else if (!name.empty() && name.back() != '_') {
      name += '_';
    }
  }
  if (name.ends_with('_')) name.pop_back();
  return name;
}

}  // namespace

// False if a quote is left open.
bool CsvInput::split_line(char separator, Cells& cells) {
  cells.clear();
  if (line_.find('"') != std::string::npos) {
    const bool closed = split_quoted(line_, separator, unquoted_);
    for (const std::string& cell : unquoted_) cells.push_back(trimmed(cell));
    return closed;
  }
  for (std::string_view rest = line_;;) {
    const std::size_t end = rest.starts_with(separator) ? 0 : rest.find(separator);
    cells.push_back(trimmed(rest.substr(0, end)));
    if (end == std::string_view::npos) return true;
    rest.remove_prefix(end + 1);
  }
}

CsvInput::Names CsvInput::find_header(const std::function<bool(const Names&)>& is_header) {
  constexpr int kMostTitleLines = 100;
  Cells cells;
  while (input_.line() <= kMostTitleLines && input_.read_line(line_, kLongestLine)) {
    for (const char separator : {',', ';', '\t', '|'}) {
      split_line(separator, cells);
      Names names(cells.size());
      std::transform(cells.begin(), cells.end(), names.begin(), column_name);
      if (!is_header(names)) continue;
      while (names.back().empty()) names.pop_back();
      header_line_ = line_;
      separator_ = separator;
      columns_ = names.size();
      return names;
    }
  }
  return {};
}

bool CsvInput::next_row(Cells& cells) {
  std::string more;
  while (input_.read_line(line_, kLongestLine)) {
    if (line_ == header_line_ || trimmed(line_).starts_with('#')) continue;
    while (!split_line(separator_, cells)) {
      if (line_.size() > kLongestLine || !input_.read_line(more, kLongestLine))
        refuse("a quote is never closed");
      line_.append("\n").append(more);
    }
    const auto filled = std::find_if(cells.rbegin(), cells.rend(),
                                     [](std::string_view cell) { return !cell.empty(); });
    if (filled == cells.rend()) continue;
    if (cells.size() < columns_) {
      refuse("the row has {} cells but the header has {}{}", cells.size(), columns_,
             input_.peek() == TextInput::kEnd ? "; the file may be cut short" : "");
    }
    if (static_cast<std::size_t>(cells.rend() - filled) > columns_) {
      refuse("the row has {} cells but the header has {}{}", cells.size(), columns_,
             separator_ == ',' ? "; decimal commas need ';' between the cells" : "");
    }
    return true;
  }
  return false;
}

bool CsvInput::is_missing(std::string_view cell) {
  if (cell.empty()) return true;
  if (cell.front() >= '0' && cell.front() <= '9') return false;
  return has_word("nan -nan na n/a #n/a null", lower_case(cell));
}

std::optional<double> CsvInput::try_number(std::string_view cell) {
  constexpr double kBlank = std::numeric_limits<double>::quiet_NaN();
  if (cell.empty()) return kBlank;
  double plain = 0;
  const auto [end, error] = std::from_chars(cell.begin(), cell.end(), plain);
  const bool is_plain = end == cell.end() && error == std::errc{};
  if (is_plain && (decimal_mark_ == '.' || cell.find('.') == std::string_view::npos)) return plain;

  const std::size_t mark = cell.find_first_of(".,");
  std::optional<double> value = plain;
  if (!is_plain) {
    std::string text(cell);
    if (mark != std::string::npos) text[mark] = '.';
    value = parse_number(text);
  }
  if (!value) return is_missing(cell) ? std::optional(kBlank) : std::nullopt;
  // A mark cannot be grouping thousands if it is the file's only one, or comes before an exponent.
  if (mark != std::string::npos && cell.find_last_of("eE") == std::string::npos) {
    if (decimal_mark_ != 0 && cell[mark] != decimal_mark_) {
      refuse("{} has '{}' where earlier numbers have the decimal mark '{}'", in_quotes(cell),
             cell[mark], decimal_mark_);
    }
    decimal_mark_ = cell[mark];
  }
  return value;
}

double CsvInput::number(std::string_view cell) {
  const std::optional<double> value = try_number(cell);
  if (!value) refuse("{} is not a number", in_quotes(cell));
  return *value;
}

std::complex<double> CsvInput::complex_number(std::string_view cell) {
  if (const std::optional<double> real = try_number(cell)) return *real;
  std::string text(cell);
  // Between commas, "(1,2)" is more likely a pair than a decimal.
  if (separator_ != ',' && !text.starts_with('(')) std::replace(text.begin(), text.end(), ',', '.');
  const auto value = parse_complex(text);
  if (!value) refuse("{} is not a complex number, such as 1e-5+2e-5j", in_quotes(cell));
  return *value;
}

}  // namespace movant
