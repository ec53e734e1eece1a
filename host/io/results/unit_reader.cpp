#include "host/io/results/unit_reader.hpp"

#include "host/util/messages.hpp"

namespace movant {

bool read_whole_line(std::ifstream& file, std::string& line) {
  line.clear();
  if (!std::getline(file, line) || file.eof()) return false;
  line += '\n';
  return true;
}

bool is_torn(const std::string& line) {
  return !line.ends_with('\n') || line.find('\0') != std::string::npos;
}

bool has_additions(std::ifstream& file) { return (file >> std::ws).peek() > 0; }

std::string remedy_for(const std::filesystem::path& folder) {
  return fmt::format(
      "Nothing was changed. Restore the file, or repeat the run with `movant run {} --out ANOTHER`",
      folder.string());
}

UnitReader::UnitReader(std::filesystem::path folder, const WorkList& work_list, bool with_solutions)
    : folder_(std::move(folder)),
      work_list_(work_list),
      with_solutions_(with_solutions),
      rows_file_(folder_ / kRowsFile, std::ios::binary),
      solutions_file_(folder_ / kSolutionsFile, std::ios::binary) {
  const std::string expected = rows_header(work_list.study());
  std::string header;
  read_whole_line(rows_file_, header);
  if (const auto columns = columns_under(header, work_list.study()); !columns.empty()) {
    columns_ = columns;
    at_.rows_length = std::ssize(header);
  } else if (!expected.starts_with(header.substr(0, header.find('\0')))) {
    refuse("{}:1: this is not the header that movant wrote; has a spreadsheet saved the file? {}",
           (folder_ / kRowsFile).string(), remedy_for(folder_));
  }
}

void UnitReader::go_to(const Bookmark& bookmark) {
  at_ = bookmark;
  rows_file_.seekg(at_.rows_length);
  solutions_file_.seekg(at_.solutions_length);
}

void UnitReader::refuse_line(const char* name, std::int64_t line_number) const {
  refuse(
      "{}:{}: this is not the line that movant wrote; has the file been edited, or saved by a "
      "spreadsheet? {}",
      (folder_ / name).string(), line_number, remedy_for(folder_));
}

bool UnitReader::next() {
  if (at_.rows_length == 0) return false;
  std::int64_t line_number = at_.units * work_list_.scheme_count() + 1;
  std::string line;
  if (at_.units == work_list_.units()) {
    if (has_additions(rows_file_)) refuse_line(kRowsFile, line_number + 1);
    if (with_solutions_ && has_additions(solutions_file_)) refuse_line(kSolutionsFile, line_number);
    return false;
  }
  if (formats_.empty() || at_.units == work_list_.point_end(at_.units - 1))
    formats_ = row_formats(work_list_, work_list_.point(at_.units));
  const std::int64_t realization = work_list_.realization(at_.units);
  std::int64_t length = 0;
  const std::size_t cells = work_list_.user_columns().size();
  user_rates.resize(cells * formats_.size());
  outcomes.clear();
  rows.clear();
  older_rows.clear();
  solutions.clear();
  for (const RowFormat& format : formats_) {
    Row outcome = work_list_.blank_row(at_.units, static_cast<int>(outcomes.size()));
    const auto users = std::span(user_rates).subspan(cells * outcomes.size(), cells);
    if (!read_whole_line(rows_file_, line) || !format.parse_row(line, columns_, outcome, users)) {
      if (!is_torn(line)) refuse_line(kRowsFile, line_number + 1);
      return false;
    }
    length += std::ssize(line);
    outcomes.push_back(outcome);
    (has_older_rows() ? older_rows : rows) += line;
    if (has_older_rows()) format.append_row(rows, outcome, users);
    if (with_solutions_ &&
        !(read_whole_line(solutions_file_, line) && format.is_solution(line, realization))) {
      if (!is_torn(line)) refuse_line(kSolutionsFile, line_number);
      return false;
    }
    if (with_solutions_) solutions += line;
    ++line_number;
  }
  at_.rows_length += length;
  at_.solutions_length += std::ssize(solutions);
  ++at_.units;
  return true;
}

}  // namespace movant
