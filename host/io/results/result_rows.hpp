// The lines of realizations.csv and solutions.jsonl.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/io/json_document.hpp"
#include "host/study/work_list.hpp"

namespace movant {

inline constexpr const char* kRowsFile = "realizations.csv";
inline constexpr const char* kSolutionsFile = "solutions.jsonl";

// A key's canonical text as a JSON value of its kind.
OrderedJson key_value_json(const std::string& key, const std::string& text);
OrderedJson sweep_json(const SweepPoint& sweep);

// Release 0.1 wrote neither least_rate nor geometric_mean_rate.
enum class Columns { kAll, kWithoutFairRates };

std::string rows_header(const Study& study, Columns columns = Columns::kAll);

// What a summary calls the point's scheme. A program may have filled it in without a label.
std::string label_of(const PointSummary& point);

// Writes the lines of one scheme at one sweep point.
class RowFormat {
 public:
  RowFormat(const ChosenScheme& scheme, const StudyPoint& point);

  void append_row(std::string& text, std::int64_t realization, const Outcome& outcome) const;
  void append_solution(std::string& text, const Solution& solution) const;

  // None unless the line is exactly what append_row() writes for that realization.
  [[nodiscard]] std::optional<Outcome> parse_row(const std::string& line,
                                                 std::int64_t realization) const;
  [[nodiscard]] bool is_solution(const std::string& line, std::int64_t realization) const;

 private:
  std::string row_start_;
  std::string solution_start_;
  double carrier_ghz_;
};

std::vector<RowFormat> row_formats(const WorkList& work_list, const StudyPoint& point);

}  // namespace movant
