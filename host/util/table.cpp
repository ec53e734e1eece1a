#include "host/util/table.hpp"

#include <algorithm>

#include "host/util/text.hpp"

namespace movant {
namespace {

std::size_t characters(const std::string& text) {
  return std::count_if(text.begin(), text.end(),
                       [](unsigned char c) { return (c & 0xC0U) != 0x80; });
}

}  // namespace

std::string as_columns(const TextTable& table, std::size_t left_columns) {
  std::vector<std::size_t> widths(table.front().size());
  for (const TextRow& row : table) {
    for (std::size_t c = 0; c < row.size(); ++c)
      widths[c] = std::max(widths[c], characters(row[c]));
  }
  std::string text;
  for (const TextRow& row : table) {
    std::string line;
    for (std::size_t c = 0; c < row.size(); ++c) {
      const std::string padding(widths[c] - characters(row[c]), ' ');
      line += (c > 0 ? "  " : "") + (c < left_columns ? row[c] + padding : padding + row[c]);
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string as_markdown(const TextTable& table) {
  std::string text;
  for (const TextRow& row : table) {
    text += "| " + joined(row, " | ") + " |\n";
    if (&row == &table.front()) text += "|" + joined(TextRow(row.size(), "---"), "|") + "|\n";
  }
  return text;
}

std::string as_csv(const TextTable& table) {
  std::string text;
  for (TextRow row : table) {
    std::transform(row.begin(), row.end(), row.begin(), csv_cell);
    text += joined(row, ",") + '\n';
  }
  return text;
}

std::string csv_cell(std::string_view text) {
  std::string cell(text);
  const bool formula = cell.find_first_of("=+-@\t\r") == 0 &&
                       cell.find_first_not_of("0123456789+-.,e") != std::string::npos;
  if (formula) cell.insert(0, 1, '\'');
  if (cell.find_first_of(",\"\r\n") == std::string::npos) return cell;
  replace_all(cell, "\"", "\"\"");
  return '"' + cell + '"';
}

}  // namespace movant
