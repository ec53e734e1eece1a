#include "host/util/table.hpp"

#include <algorithm>
#include <utility>

#include "host/util/text.hpp"

namespace movant {
namespace {

std::size_t characters(const std::string& text) { return characters_of(text).size(); }

std::vector<std::size_t> widths_of(const TextTable& table) {
  std::vector<std::size_t> widths(table.front().size());
  for (const TextRow& row : table) {
    for (std::size_t c = 0; c < row.size(); ++c)
      widths[c] = std::max(widths[c], characters(row[c]));
  }
  return widths;
}

// Puts a number in place of each row's keys, and returns what the numbers stand for.
std::string number_rows(TextTable& table, std::size_t key_columns) {
  std::string legend;
  for (std::size_t r = table.size(); r-- > 0;) {
    std::string entry = '[' + std::to_string(r) + ']';
    TextRow numbered{r == 0 ? "" : entry};
    numbered.insert(numbered.end(), table[r].begin() + static_cast<std::ptrdiff_t>(key_columns),
                    table[r].end());
    entry.append(" ").append(table[r][0]);
    for (std::size_t c = 1; c < key_columns; ++c)
      entry.append("\n    ").append(table[0][c]).append("=").append(table[r][c]);
    if (r > 0) legend.insert(0, entry + '\n');
    table[r] = numbered;
  }
  return '\n' + legend;
}

}  // namespace

std::string as_columns(const TextTable& table, std::size_t left_columns) {
  const std::vector<std::size_t> widths = widths_of(table);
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

std::string as_narrow_columns(TextTable table, std::size_t key_columns, std::size_t width) {
  std::vector<std::size_t> widths = widths_of(table);
  const auto span = [&](std::size_t first, std::size_t end) {
    std::size_t sum = 0;
    for (std::size_t c = first; c < end; ++c) sum += widths[c] + 2;
    return sum;
  };
  std::string legend;
  if (span(0, key_columns + 1) > width) {
    legend = number_rows(table, std::exchange(key_columns, 1));
    widths = widths_of(table);
  }
  std::vector<std::string> blocks;
  for (std::size_t first = key_columns, end = first; first < widths.size(); first = end) {
    while (end < widths.size() &&
           (end == first || span(0, key_columns) + span(first, end + 1) <= width + 2))
      ++end;
    TextTable block(table.size());
    for (std::size_t r = 0; r < table.size(); ++r) {
      for (std::size_t c = 0; c < end; ++c) {
        if (c < key_columns || c >= first) block[r].push_back(table[r][c]);
      }
    }
    blocks.push_back(as_columns(block, 1));
  }
  return joined(blocks, "\n") + legend;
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
