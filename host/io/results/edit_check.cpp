#include "host/io/results/edit_check.hpp"

#include <algorithm>
#include <fstream>

#include "host/io/csv_input.hpp"
#include "host/io/results/inspection.hpp"
#include "host/io/results/result_mat.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/util/file.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

// The rows do not record the sitting or the beams, and release 0.1 rounded Student's t.
bool follows_from_rows(const std::string& key) {
  return !has_word("seconds backend device movant_version ci95 beams notes", key) &&
         !key.ends_with("margin95");
}

// Later releases add keys, so `ours` may have more.
// NOLINTNEXTLINE(misc-no-recursion): no deeper than `ours`
bool is_within(const OrderedJson& stored, const OrderedJson& ours, bool compares_values) {
  if (stored.is_object()) {
    return std::ranges::all_of(stored.items(), [&](const auto& item) {
      if (!ours.contains(item.key()))
        return !compares_values && has_word("difference unpaired", item.key());
      return !follows_from_rows(item.key()) ||
             is_within(item.value(), ours[item.key()], compares_values);
    });
  }
  if (stored.is_array() && ours.is_array() && stored.size() == ours.size()) {
    for (std::size_t i = 0; i < stored.size(); ++i) {
      if (!is_within(stored[i], ours[i], compares_values)) return false;
    }
    return true;
  }
  if (!compares_values) return true;
  return stored.is_number() && ours.is_number()
             ? agree_to_rounding(stored.get<double>(), ours.get<double>())
             : stored == ours;
}

bool is_table_within(const std::filesystem::path& file, const std::string& text,
                     bool compares_values) {
  File copy = File::temporary();
  copy.write(text);
  CsvInput stored(file);
  CsvInput ours(copy.open_path());
  const auto first_row = [](const CsvInput::Names&) { return true; };
  const CsvInput::Names stored_names = stored.find_header(first_row);
  const CsvInput::Names names = ours.find_header(first_row);
  CsvInput::Cells our_cells;
  for (CsvInput::Cells cells; stored.next_row(cells);) {
    if (!ours.next_row(our_cells)) return false;
    for (std::size_t c = 0; c < stored_names.size(); ++c) {
      const auto column = std::ranges::find(names, stored_names[c]);
      if (column == names.end()) return false;
      const std::string_view cell = our_cells[column - names.begin()];
      if (!compares_values || !follows_from_rows(*column) || cell == cells[c]) continue;
      if (!parse_number(cell) || !agree_to_rounding(stored.number(cells[c]), ours.number(cell)))
        return false;
    }
  }
  return !ours.next_row(our_cells);
}

// A line with every key that a solution can have.
OrderedJson fullest_line(const RowFormat& format) {
  Solution solution;
  solution.trace = solution.search_trace = {0};
  solution.expected_rate = 0;
  solution.downlink_user_positions = {{0, 0}};
  std::string line;
  format.append_solution(line, solution);
  return OrderedJson::parse(line);
}

}  // namespace

EditCheck::EditCheck(std::filesystem::path folder, Manifest manifest)
    : folder_(std::move(folder)),
      manifest_(std::move(manifest)),
      work_list_(work_list_of(manifest_)) {}

bool EditCheck::is_edited(const std::string& name) {
  if (manifest_.checksums.contains(name))
    return manifest_.checksums.at(name) != checksum_of_file(folder_ / name);
  if (name != kRowsFile && name != kSolutionsFile) {
    try {
      return differs_from_rows(name);
    } catch (const InputError&) {
      return true;
    }
  }
  // They reach the disk before the summary does, so no crash has cut those of a finished run.
  const State state = name == kRowsFile ? rows().state : solutions();
  return state == kEdited ||
         (state == kPartial && std::filesystem::exists(folder_ / kSummaryFile) &&
          !std::filesystem::is_empty(folder_ / name));
}

const EditCheck::Rows& EditCheck::rows() {
  if (rows_) return *rows_;
  Rows found;
  Tally tally(work_list_);
  Manifest rows_alone = manifest_;
  rows_alone.solutions = false;
  try {
    inspect(folder_, rows_alone, work_list_, tally);
    found.state = tally.units() == work_list_.units() ? kWhole : kPartial;
  } catch (const InputError&) {
    found.state = kEdited;
  }
  found.summary = tally.summary(manifest_.seconds, manifest_.design_kinds);
  return rows_.emplace(found);
}

EditCheck::State EditCheck::solutions() {
  std::ifstream file(folder_ / kSolutionsFile, std::ios::binary);
  std::optional<UnitReader> row_reader;
  const bool recorded = !manifest_.solutions_checksum.empty();
  const std::int64_t covered = recorded ? manifest_.checked_units : 0;  // by the checksum
  if (covered < work_list_.units() && rows().state != kEdited)
    row_reader.emplace(folder_, work_list_, false);
  std::vector<RowFormat> formats;
  Checksum checksum;
  std::string line;
  for (std::int64_t unit = 0; unit < work_list_.units(); ++unit) {
    if (unit == 0 || unit == work_list_.point_end(unit - 1))
      formats = row_formats(work_list_, work_list_.point(unit));
    const bool has_row = row_reader && row_reader->next();
    for (std::size_t s = 0; s < formats.size(); ++s) {
      if (!read_whole_line(file, line) ||
          !formats[s].is_solution(line, work_list_.realization(unit)))
        return is_torn(line) ? kPartial : kEdited;
      checksum.add(line);
      if (unit < covered) continue;
      const OrderedJson stored = OrderedJson::parse(line, nullptr, false);
      if (!stored.is_object() || !is_within(stored, fullest_line(formats[s]), false))
        return kEdited;
      if (has_row && !row_reader->outcomes[s].failed &&
          stored.value("rate", OrderedJson()) != row_reader->outcomes[s].rate)
        return kEdited;
    }
    if (unit + 1 == covered && checksum.text() != manifest_.solutions_checksum) return kEdited;
  }
  return has_additions(file) ? kEdited : kWhole;
}

bool EditCheck::differs_from_rows(const std::string& name) {
  const Rows& found = rows();
  const bool whole = found.state == kWhole;
  if (name == kMatFile)
    return !result_mat_is_within(folder_, work_list_, manifest_, found.summary,
                                 whole && (!manifest_.solutions || solutions() == kWhole));
  if (name == kSummaryTableFile)
    return !is_table_within(folder_ / name, to_csv(found.summary), whole);
  const OrderedJson stored =
      OrderedJson::parse(start_of_file(folder_ / name, SIZE_MAX), nullptr, false);
  return !stored.is_object() ||
         !is_within(stored, OrderedJson::parse(to_json(found.summary)), whole);
}

}  // namespace movant
