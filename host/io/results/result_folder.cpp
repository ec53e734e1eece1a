// What an open ResultFolder writes: rows, checkpoints and summaries.
#include "host/io/results/result_folder.hpp"

#include "host/io/results/result_mat.hpp"
#include "host/io/results/staged_rows.hpp"
#include "host/io/results/stored_study.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/study/scenario_file.hpp"

namespace movant {
namespace {

void write_if_changed(const std::filesystem::path& file, const std::string& text) {
  if (start_of_file(file, text.size() + 1) != text) write_whole_file(file, text);
}

}  // namespace

void ResultFolder::write_manifest_and_scenario() {
  const std::filesystem::path file = path_ / scenario_name_;
  const std::string scenario = to_toml(manifest_.study);
  // After a crash between the two, the old scenario must not pass for the user's.
  if (std::filesystem::exists(file) && start_of_file(file, SIZE_MAX) != scenario)
    manifest_.checksums[scenario_name_] = checksum_of_file(file);
  record_channel_file(manifest_, path_);
  write_if_changed(path_ / kManifestFile, to_json(manifest_));
  write_if_changed(file, scenario);
  if (manifest_.checksums.erase(scenario_name_) > 0)
    write_whole_file(path_ / kManifestFile, to_json(manifest_));
}

// All that depends on the number of realizations.
void ResultFolder::take_identity_of(const Manifest& other) {
  manifest_.study = other.study;
  manifest_.stages = other.stages;
  manifest_.channels_fingerprint = other.channels_fingerprint;
  manifest_.designs_fingerprint = other.designs_fingerprint;
}

void ResultFolder::end_stages(const WorkList& staged, const Manifest& described) {
  if (solutions_) solutions_->sync();
  if (rows_) rows_->sync();
  const std::int64_t count = work_list_.units_per_point();
  if (staged.points().size() > 1 && staged.stages().front() < count) {
    found_.checksum = write_in_order(path_ / kRowsFile, true, staged, count);
    if (solutions_)
      found_.solutions_checksum = write_in_order(path_ / kSolutionsFile, false, staged, count);
  }
  const bool was_edited =
      start_of_file(path_ / scenario_name_, SIZE_MAX) != to_toml(manifest_.study);
  take_identity_of(described);
  found_.record_in(manifest_, tally_.units());
  if (was_edited) {
    write_whole_file(path_ / kManifestFile, to_json(manifest_));
  } else {
    write_manifest_and_scenario();
  }
  settle_order(path_);
}

void ResultFolder::write(std::span<const Row> outcomes, std::span<const double> user_rates,
                         const std::string& rows, const std::string& solutions) {
  if (solutions_) solutions_->write(solutions);
  rows_->write(rows);
  found_.checksum.add(rows);
  found_.solutions_checksum.add(solutions);
  tally_.add(outcomes, user_rates);
}

void ResultFolder::append(std::span<const Row> outcomes, std::span<const double> user_rates,
                          const std::string& rows, const std::string& solutions) {
  write(outcomes, user_rates, rows, solutions);
  copy_kept_units();
}

void ResultFolder::copy_kept_units() {
  const std::int64_t end = kept().first_unsolved(work_list_, tally_.units());
  for (std::int64_t unit = tally_.units(); unit < end; ++unit) {
    const UnitReader& kept =
        earlier_runs_.read(work_list_.point_index(unit), work_list_.realization(unit));
    write(kept.outcomes, kept.user_rates, kept.rows, kept.solutions);
  }
}

Manifest ResultFolder::manifest_with(const std::vector<double>& seconds) const {
  Manifest sitting;
  sitting.seconds = seconds;
  Manifest whole = manifest_;
  whole.absorb(sitting);
  return whole;
}

bool ResultFolder::checkpoint_due() const {
  return std::chrono::steady_clock::now() - last_checkpoint_ > std::chrono::seconds(5);
}

void ResultFolder::checkpoint(const std::vector<double>& seconds) {
  if (solutions_) solutions_->sync();
  if (rows_) rows_->sync();
  last_checkpoint_ = std::chrono::steady_clock::now();
  if (found_.has_summary) return;
  found_.record_in(manifest_, tally_.units());
  write_whole_file(path_ / kManifestFile, to_json(manifest_with(seconds)));
}

Summary ResultFolder::finish(const std::vector<double>& seconds) {
  checkpoint(seconds);
  // Rows that needed no mending have been checked, in the columns of their own release.
  if (found_.has_summary && rows_) check_against_summary(path_, manifest_, found_.checksum, tally_);
  Manifest whole = found_.has_summary ? manifest_ : manifest_with(seconds);
  Summary summary = tally_.summary(whole.seconds, whole.design_kinds);
  summary.backend = whole.backend;
  summary.device = whole.device;
  summary.movant_version = whole.movant_version;
  const auto is_due = [&](const char* name) {
    return !found_.has_summary || !std::filesystem::exists(path_ / name);
  };
  // Each checksum is on the disk before the summary marks the run as finished.
  if (whole.mat && is_due(kMatFile)) {
    write_result_mat(path_, work_list_, whole, summary);
    whole.checksums[kMatFile] = checksum_of_file(path_ / kMatFile);
  }
  std::vector<std::pair<const char*, std::string>> texts;
  if (is_due(kSummaryTableFile)) texts.emplace_back(kSummaryTableFile, to_csv(summary));
  if (is_due(kSummaryFile)) texts.emplace_back(kSummaryFile, to_json(summary));
  for (const auto& [name, text] : texts) whole.checksums[name] = Checksum().add(text).text();
  write_if_changed(path_ / kManifestFile, to_json(whole));
  for (const auto& [name, text] : texts) write_whole_file(path_ / name, text);
  EarlierRuns::remove(path_, notice_);
  return summary;
}

}  // namespace movant
