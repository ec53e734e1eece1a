// The lines of realizations.csv and solutions.jsonl.
#pragma once

#include <fstream>
#include <optional>
#include <string>
#include <vector>

#include "host/io/json_input.hpp"
#include "host/study/work_list.hpp"

namespace movant {

inline constexpr const char* kRowsFile = "realizations.csv";
inline constexpr const char* kSolutionsFile = "solutions.jsonl";

// A key's canonical text as a JSON value of its kind.
OrderedJson key_value_json(const std::string& key, const std::string& text);
OrderedJson sweep_json(const SweepPoint& sweep);
SweepPoint sweep_from(const Json& sweep);

std::string rows_header(const Study& study);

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

// A line of anyone's solutions.jsonl. Absent members stay empty; `scheme` and `sweep` are not read.
Solution solution_from(const Json& line);

// Reads a folder's results back, a unit at a time, for as long as they are whole.
class UnitReader {
 public:
  // The units read so far, and the length of each file up to there.
  struct Bookmark {
    std::int64_t units = 0;
    std::int64_t rows_length = 0;
    std::int64_t solutions_length = 0;
  };

  UnitReader(const std::filesystem::path& folder, const WorkList& work_list, bool with_solutions);

  bool next();
  [[nodiscard]] std::int64_t units() const { return at_.units; }
  [[nodiscard]] const Bookmark& bookmark() const { return at_; }
  // The bookmark must be at the start of a point.
  void go_to(const Bookmark& bookmark);

  // Of the last unit read.
  std::vector<Outcome> outcomes;
  std::string rows;
  std::string solutions;

 private:
  const WorkList& work_list_;
  bool with_solutions_;
  std::ifstream rows_file_;
  std::ifstream solutions_file_;
  std::vector<RowFormat> formats_;
  Bookmark at_;
};

}  // namespace movant
