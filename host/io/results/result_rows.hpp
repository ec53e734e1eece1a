// The lines of realizations.csv and solutions.jsonl.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/io/json_document.hpp"
#include "host/statistics/columns.hpp"
#include "host/study/work_list.hpp"

namespace movant {

inline constexpr const char* kRowsFile = "realizations.csv";
inline constexpr const char* kSolutionsFile = "solutions.jsonl";

// A key's canonical text as a JSON value of its kind.
OrderedJson key_value_json(std::string_view key, const std::string& text);
OrderedJson sweep_json(const SweepPoint& sweep);

std::vector<std::string> user_headings(UserColumns columns);
std::string rows_header(const Study& study);

// Those of the release that wrote this header; none if no release did.
std::span<const Column> columns_under(const std::string& header, const Study& study);

// What a summary calls the point's scheme. A program may have filled it in without a label.
std::string label_of(const PointSummary& point);

// Writes the lines of one scheme at one sweep point.
class RowFormat {
 public:
  RowFormat(const ChosenScheme& scheme, const StudyPoint& point, bool has_targets);

  // `user_rates` are the row's cells of UserColumns, which follow the others.
  void append_row(std::string& text, const Row& row, std::span<const double> user_rates) const {
    append_row(text, row, user_rates, columns_);
  }
  // As an older release did.
  void append_row(std::string& text, const Row& row, std::span<const double> user_rates,
                  std::span<const Column> columns) const;
  void append_solution(std::string& text, const Solution& solution) const;

  // Fills in the columns of a row that has its realization. False unless the line is exactly what
  // append_row() writes for it.
  [[nodiscard]] bool parse_row(const std::string& line, std::span<const Column> columns, Row& row,
                               std::span<double> user_rates) const;
  [[nodiscard]] bool is_solution(const std::string& line, std::int64_t realization) const;

 private:
  std::string row_start_;
  std::string solution_start_;
  double carrier_ghz_;
  std::span<const Column> columns_;
};

std::vector<RowFormat> row_formats(const WorkList& work_list, const StudyPoint& point);

}  // namespace movant
