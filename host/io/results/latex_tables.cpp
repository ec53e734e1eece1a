#include "host/io/results/latex_tables.hpp"

#include "host/io/results/comparison_notes.hpp"
#include "host/io/results/result_rows.hpp"
#include "host/statistics/measures.hpp"
#include "host/statistics/narrowness.hpp"
#include "host/statistics/survivors.hpp"
#include "host/study/keys.hpp"
#include "host/util/latex.hpp"
#include "host/util/messages.hpp"
#include "host/util/table.hpp"

namespace movant {
namespace {

// A sheet's cell, which has numbers and then perhaps a count in brackets.
std::string as_formula(const std::string& cell) {
  if (cell.empty() || cell.starts_with("- ") || cell == "-") return cell.empty() ? "" : "--";
  const std::size_t count = std::min(cell.find(" ("), cell.size());
  std::string formula;
  for (std::string word : split(cell.substr(0, count), ' ')) {
    if (const std::size_t e = word.find('e'); e != std::string::npos) {
      const std::size_t end = std::min(word.find_first_of(",]"), word.size());
      word = fmt::format(R"({}{{\cdot}}10^{{{}}}{})", word.substr(0, e),
                         word.substr(e + 1, end - e - 1), word.substr(end));
    }
    if (word == "-" || word == "[-," || word == "-]") replace_all(word, "-", R"(\cdot)");
    formula += word == "±" ? R"( \pm )" : word.starts_with('[') ? R"(\ )" + word : word;
  }
  return '$' + formula + '$' + cell.substr(count);
}

// The first `keys` columns are text, and so is the first row.
struct Grid {
  TextTable cells;
  std::size_t keys;
};

// A row for each scheme.
Grid by_scheme(const Summary& summary, const Sheet& sheet) {
  Grid grid{{{"Scheme"}}, 1};
  grid.cells[0].insert(grid.cells[0].end(), sheet.headings.begin(), sheet.headings.end());
  for (std::size_t i = 0; i < summary.points.size(); ++i) {
    const PointSummary& point = summary.points[i];
    TextRow& row = grid.cells.emplace_back(TextRow{survivors_of(point).mark(label_of(point))});
    row.insert(row.end(), sheet.cells[i].begin(), sheet.cells[i].end());
  }
  return grid;
}

// A row for each heading and sweep point, and a column for each scheme.
Grid by_point(const Summary& summary, const Sheet& sheet) {
  const std::size_t schemes = summary.study.schemes.size();
  TextRow header;
  if (!sheet.group.empty()) header.push_back(sheet.group);
  for (const Sweep& sweep : summary.study.sweeps) header.emplace_back(find_key(sweep.key).label);
  Grid grid{{header}, header.size()};
  for (std::size_t s = 0; s < schemes; ++s) grid.cells[0].push_back(label_of(summary.points[s]));
  for (std::size_t h = 0; h < sheet.headings.size(); ++h) {
    for (std::size_t first = 0; first < summary.points.size(); first += schemes) {
      TextRow& row = grid.cells.emplace_back();
      if (!sheet.group.empty()) row.push_back(first == 0 ? sheet.headings[h] : "");
      for (const auto& [key, value] : summary.points[first].sweep) row.push_back(value);
      for (std::size_t i = first; i < first + schemes; ++i)
        row.push_back(survivors_of(summary.points[i]).mark(sheet.cells[i][h]));
    }
  }
  return grid;
}

std::string key_cell(const std::string& text) {
  const bool is_negative_number =
      text.starts_with('-') && text.find_first_not_of("0123456789.", 1) == std::string::npos;
  return is_negative_number ? '$' + text + '$' : latex_text(text);
}

std::string float_of(const Grid& grid, bool is_wide, const std::string& caption) {
  std::string body;
  for (const TextRow& row : grid.cells) {
    const bool is_header = &row == grid.cells.data();
    TextRow cells;
    for (std::size_t c = 0; c < row.size(); ++c)
      cells.push_back(c < grid.keys || is_header ? key_cell(row[c]) : as_formula(row[c]));
    body += fmt::format("    {} \\\\\n{}", joined(cells, " & "), is_header ? "    \\hline\n" : "");
  }
  return fmt::format(R"(\begin{{{0}}}
  \centering\footnotesize
  \renewcommand{{\arraystretch}}{{1.2}}
  \caption{{{1}}}
  \smallskip
  \begin{{tabular}}{{{2}{3}}}
    \hline
{4}    \hline
  \end{{tabular}}
\end{{{0}}}
)",
                     is_wide ? "table*" : "table", latex_text(caption), std::string(grid.keys, 'l'),
                     std::string(grid.cells[0].size() - grid.keys, 'r'), body);
}

// With the keys and the columns from `first` up to `end`, in as many parts as fit a page's height.
std::vector<Grid> pages_of(const Grid& grid, std::size_t first, std::size_t end) {
  constexpr std::size_t kPageRows = 45;
  const auto cut = [&](const TextRow& row) {
    TextRow cells;
    for (std::size_t c = 0; c < end; ++c) {
      if (c < grid.keys || c >= first) cells.push_back(row[c]);
    }
    return cells;
  };
  std::vector<Grid> pages;
  std::string group;
  for (std::size_t r = 1; r < grid.cells.size(); ++r) {
    if (!grid.cells[r][0].empty()) group = grid.cells[r][0];
    const bool begins = (r - 1) % kPageRows == 0;
    if (begins) pages.push_back({{cut(grid.cells[0])}, grid.keys});
    TextRow& row = pages.back().cells.emplace_back(cut(grid.cells[r]));
    if (begins) row[0] = group;
  }
  return pages;
}

// One that is too wide for a column spans the page, and one too large for that is split.
std::string floats_of(const Grid& grid, const std::string& caption) {
  constexpr std::size_t kColumnCharacters = 62;
  constexpr std::size_t kPageCharacters = 132;
  const auto width = [&](std::size_t first, std::size_t end) {
    std::size_t sum = 0;
    for (std::size_t c = first; c < end; ++c) {
      std::size_t widest = 0;
      for (const TextRow& row : grid.cells)
        widest = std::max(
            widest, row[c].size() + (c < grid.keys ? 0 : 2 * std::ranges::count(row[c], 'e')));
      sum += widest + 3;
    }
    return sum;
  };
  const std::size_t keys = width(0, grid.keys);
  std::vector<std::pair<Grid, bool>> parts;
  for (std::size_t first = grid.keys, end = first; first < grid.cells[0].size(); first = end) {
    while (end < grid.cells[0].size() &&
           (end == first || keys + width(first, end + 1) <= kPageCharacters))
      ++end;
    for (const Grid& page : pages_of(grid, first, end))
      parts.emplace_back(page, keys + width(first, end) > kColumnCharacters);
  }
  std::string text;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const std::string part =
        parts.size() > 1 ? fmt::format(" Part {} of {}.", i + 1, parts.size()) : "";
    text += '\n' + float_of(parts[i].first, parts[i].second, caption + part);
  }
  return text;
}

void add_differences(const Summary& summary, int digits, Sheet& means) {
  means.headings.push_back(
      (is_power(leading_measure(summary.study)) ? "Difference from " : "Gain over ") +
      label_of(summary.points.front()));
  for (std::size_t i = 0; i < summary.points.size(); ++i) {
    const PointSummary& point = summary.points[i];
    means.cells[i].push_back(point.difference ? paired_survivors_of(point).mark(
                                                    with_margin(*point.difference, digits, "+"))
                                              : "");
  }
}

}  // namespace

std::string latex_tables(const Summary& summary, const Column& measure, int digits,
                         std::vector<Sheet> sheets, const Notice& notice) {
  if (summary.points.empty()) return "";
  const Study& study = summary.study;
  for (const ChosenScheme& scheme : chosen_schemes(study)) {
    if (!suits_pdflatex(scheme.name))
      warn(notice, fmt::format("pdfLaTeX cannot set the label {}; use LuaLaTeX with a font that "
                               "has its characters",
                               in_quotes(scheme.name)));
  }
  if (study.sweeps.empty() && study.schemes.size() > 1 && &measure == &leading_measure(study))
    add_differences(summary, digits, sheets.front());
  std::string text =
      fmt::format("% movant {}, seed {}, {} precision\n", printable(summary.movant_version),
                  study.seed, name_of(study.precision));
  std::vector<std::string> notes = comparison_notes(summary);
  notes.push_back(shortfall_of(summary));
  for (const std::string& note : notes) {
    if (note.empty()) continue;
    text += "% " + note + '\n';
    tell(notice, note);
  }
  const bool any_failed =
      std::ranges::any_of(summary.points, [](const PointSummary& at) { return at.failed > 0; });
  for (const Sheet& sheet : sheets) {
    const char* left_out =
        sheet.counts_misses ? " A count in brackets leaves out those that miss a target or failed."
        : any_failed        ? " A count in brackets leaves out those that failed."
                            : "";
    text += floats_of(
        study.sweeps.empty() ? by_scheme(summary, sheet) : by_point(summary, sheet),
        fmt::format("{}, over {}.{}{}", sheet.title,
                    counted(summary.points.front().realizations, "realization"),
                    sheet.has_limits ? " Where no outage was seen, < gives the upper limit." : "",
                    left_out));
  }
  return text;
}

}  // namespace movant
