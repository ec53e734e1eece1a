#include "host/io/csv_input.hpp"

#include <algorithm>
#include <limits>

#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

constexpr std::size_t kLongestLine = 1U << 16U;

// False if a quote is left open.
bool split_cells(std::string_view line, char separator, CsvInput::Cells& cells) {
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
  for (std::string& cell : cells) {
    if (trimmed(cell).size() != cell.size()) cell = std::string(trimmed(cell));
  }
  return !quoted;
}

std::string column_name(std::string cell) {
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

CsvInput::Cells CsvInput::find_header(const std::function<bool(const Cells&)>& is_header) {
  constexpr int kMostTitleLines = 100;
  Cells names;
  while (input_.line() <= kMostTitleLines && input_.read_line(header_line_, kLongestLine)) {
    for (const char separator : {',', ';', '\t', '|'}) {
      split_cells(header_line_, separator, names);
      std::transform(names.begin(), names.end(), names.begin(), column_name);
      if (!is_header(names)) continue;
      while (names.back().empty()) names.pop_back();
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
    while (!split_cells(line_, separator_, cells)) {
      if (line_.size() > kLongestLine || !input_.read_line(more, kLongestLine))
        refuse("a quote is never closed");
      line_.append("\n").append(more);
    }
    const auto filled = std::find_if(cells.rbegin(), cells.rend(),
                                     [](const std::string& cell) { return !cell.empty(); });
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

double CsvInput::number(const std::string& cell) {
  if (cell.empty()) return std::numeric_limits<double>::quiet_NaN();
  std::string text = cell;
  const std::size_t mark = text.find_first_of(".,");
  // A mark cannot be grouping thousands if it is the file's only one, or comes before an exponent.
  if (mark != std::string::npos && text.find_first_of("eE") == std::string::npos) {
    if (decimal_mark_ != 0 && text[mark] != decimal_mark_) {
      refuse("{} has '{}' where earlier numbers have the decimal mark '{}'", in_quotes(cell),
             text[mark], decimal_mark_);
    }
    decimal_mark_ = text[mark];
  }
  if (mark != std::string::npos) text[mark] = '.';
  if (const auto value = parse_number(text)) return *value;
  const std::string word = lower_case(cell);
  if (word != "na" && word != "n/a" && word != "#n/a" && word != "null")
    refuse("{} is not a number", in_quotes(cell));
  return std::numeric_limits<double>::quiet_NaN();
}

}  // namespace movant
