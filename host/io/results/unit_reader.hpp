// Reads a folder's results back, a unit at a time.
#pragma once

#include <fstream>

#include "host/io/results/result_rows.hpp"

namespace movant {

class UnitReader {
 public:
  // The units read so far, and the length of each file up to there.
  struct Bookmark {
    std::int64_t units = 0;
    std::int64_t rows_length = 0;
    std::int64_t solutions_length = 0;
  };

  UnitReader(std::filesystem::path folder, const WorkList& work_list, bool with_solutions);

  // False at the end, or at a tail that a crash has torn. Throws InputError at any other damage.
  bool next();
  [[nodiscard]] std::int64_t units() const { return at_.units; }
  [[nodiscard]] const Bookmark& bookmark() const { return at_; }
  // Such rows are given with NaN in the columns that they lack.
  [[nodiscard]] bool has_older_rows() const {
    return columns_.size() < columns_for(work_list_.has_targets()).size();
  }
  // The bookmark must be at the start of a point.
  void go_to(const Bookmark& bookmark);

  // Of the last unit read.
  std::vector<Row> outcomes;
  std::vector<double> user_rates;
  std::string rows;
  std::string older_rows;  // as the file has them, if that differs
  std::string solutions;

 private:
  [[noreturn]] void refuse_line(const char* name, std::int64_t line_number) const;

  std::filesystem::path folder_;
  const WorkList& work_list_;
  bool with_solutions_;
  std::span<const Column> columns_ = columns_for(work_list_.has_targets());  // of the file
  std::ifstream rows_file_;
  std::ifstream solutions_file_;
  std::vector<RowFormat> formats_;
  Bookmark at_;
};

// False for a last line that lacks its ending.
bool read_whole_line(std::ifstream& file, std::string& line);
// Whether a crash can have left that line: unfinished, or with blocks of zeros.
bool is_torn(const std::string& line);
// Whether someone has written after a file's last line, which has just been read.
bool has_additions(std::ifstream& file);

// What to do about a file of results that is lost or changed.
std::string remedy_for(const std::filesystem::path& folder);

}  // namespace movant
