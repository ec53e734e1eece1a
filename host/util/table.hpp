// Rows of text, as aligned columns, Markdown or CSV. The first row is the header.
#pragma once

#include <string>
#include <vector>

namespace movant {

using TextRow = std::vector<std::string>;
using TextTable = std::vector<TextRow>;

inline constexpr std::size_t kScreenWidth = 80;

// The first `left_columns` are aligned left, and the rest right.
std::string as_columns(const TextTable& table, std::size_t left_columns);
// As several tables no wider than `width`, which all have the first `key_columns`. Keys that would
// leave too little room are numbered, and spelled out below.
std::string as_narrow_columns(TextTable table, std::size_t key_columns, std::size_t width);

std::string as_markdown(const TextTable& table);
std::string as_csv(const TextTable& table);

// A CSV cell, quoted where needed, and never one that a spreadsheet would run as a formula.
std::string csv_cell(std::string_view text);

}  // namespace movant
