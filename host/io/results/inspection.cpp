#include "host/io/results/inspection.hpp"

#include "host/io/results/summary_files.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

[[noreturn]] void refuse_changed_rows(const std::filesystem::path& folder) {
  refuse("{}: these are not the numbers that movant wrote; has a spreadsheet saved the file? {}",
         (folder / kRowsFile).string(), remedy_for(folder));
}

bool agree(const Statistic& a, const Statistic& b) {
  const auto same = [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); };
  return same(a.mean, b.mean) && same(a.p05, b.p05) && same(a.p50, b.p50) && same(a.p95, b.p95);
}

void refuse_lost_files(const std::filesystem::path& folder, const Manifest& manifest,
                       const WorkList& work_list, bool has_summary) {
  const auto refuse_lost = [&](const char* name) {
    refuse(
        "{}: the file is missing or empty, and going on would discard the folder's other results. "
        "{}",
        (folder / name).string(), remedy_for(folder));
  };
  const bool has_solutions =
      manifest.solutions && !start_of_file(folder / kSolutionsFile, 1).empty();
  if (!std::filesystem::exists(folder / kRowsFile) && (has_summary || has_solutions))
    refuse_lost(kRowsFile);
  // Until a checkpoint, a power cut may have emptied it.
  const bool was_saved = has_summary || manifest.checked_units > 0 ||
                         !std::filesystem::exists(folder / kSolutionsFile);
  if (manifest.solutions && !has_solutions && was_saved &&
      UnitReader(folder, work_list, false).next())
    refuse_lost(kSolutionsFile);
}

}  // namespace

Inspection inspect(const std::filesystem::path& folder, const Manifest& manifest,
                   const WorkList& work_list, Tally& tally) {
  Inspection found;
  found.has_summary = std::filesystem::exists(folder / kSummaryFile);
  refuse_lost_files(folder, manifest, work_list, found.has_summary);
  UnitReader reader(folder, work_list, manifest.solutions);
  // A manifest's checksum is of the columns that its release knew.
  Checksum of_older_rows;
  const auto checksum = [&] {
    return of_older_rows.text() == manifest.rows_checksum ? of_older_rows : found.checksum;
  };
  while (reader.next()) {
    tally.add(reader.outcomes, reader.user_rates);
    found.checksum.add(reader.rows);
    of_older_rows.add(reader.older_rows);
    found.solutions_checksum.add(reader.solutions);
    if (reader.units() != manifest.checked_units) continue;
    if (checksum().text() != manifest.rows_checksum) refuse_changed_rows(folder);
    if (manifest.solutions && !manifest.solutions_checksum.empty() &&
        found.solutions_checksum.text() != manifest.solutions_checksum)
      refuse("{}: these are not the solutions that movant wrote; has the file been edited? {}",
             (folder / kSolutionsFile).string(), remedy_for(folder));
  }
  found.whole = reader.bookmark();
  if (found.has_summary && reader.units() == work_list.units())
    check_against_summary(folder, manifest, checksum(), tally);
  return found;
}

void check_against_summary(const std::filesystem::path& folder, const Manifest& manifest,
                           const Checksum& checksum, const Tally& tally) {
  if (manifest.checked_units > 0) {
    if (checksum.text() != manifest.rows_checksum) refuse_changed_rows(folder);
    return;
  }
  const std::vector<PointSummary> stored = read_summary(folder).value().points;
  const std::vector<PointSummary> found = tally.summary(manifest.seconds).points;
  if (!std::equal(
          stored.begin(), stored.end(), found.begin(), found.end(),
          [](const PointSummary& a, const PointSummary& b) { return agree(a.rate, b.rate); }))
    refuse_changed_rows(folder);
}

}  // namespace movant
