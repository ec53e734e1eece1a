#include "host/io/results/result_folder.hpp"

#include "host/io/results/ownership.hpp"
#include "host/io/results/result_mat.hpp"
#include "host/io/results/stored_study.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/study/scenario_file.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

void refuse_if_occupied(const std::filesystem::path& folder, const Ownership& ownership,
                        IfOccupied if_occupied) {
  if (ownership.own_files().empty() || if_occupied == IfOccupied::kOverwrite) return;
  const std::string& name = ownership.own_files().front();
  if (if_occupied == IfOccupied::kResume)
    refuse("{}: cannot resume: the folder holds {} but no {}", folder.string(), name,
           kManifestFile);
  refuse(
      "{}: the folder already holds results ({}); choose another, or add --resume or --overwrite",
      folder.string(), name);
}

void write_if_changed(const std::filesystem::path& file, const std::string& text) {
  if (start_of_file(file, text.size() + 1) != text) write_whole_file(file, text);
}

// Gives an older release's whole rows today's columns, so that more can follow. Returns their
// length.
std::int64_t migrate_rows(const std::filesystem::path& folder, const WorkList& work_list,
                          const UnitReader::Bookmark& whole) {
  if (whole.rows_length == 0) return 0;
  UnitReader reader(folder, work_list, false);
  if (!reader.has_older_rows()) return whole.rows_length;
  PendingFile pending(folder / kRowsFile);
  File file = File::to_write(pending.partial());
  std::string text = rows_header(work_list.study());
  while (reader.units() < whole.units && reader.next()) {
    if ((text += reader.rows).size() > 1U << 20U) file.write(std::exchange(text, {}));
  }
  file.write(text);
  pending.commit();
  return static_cast<std::int64_t>(std::filesystem::file_size(folder / kRowsFile));
}

}  // namespace

File lock_folder(const std::filesystem::path& folder) {
  make_folder(folder);
  File lock = File::to_write(folder / ".lock");
  if (!lock.try_lock()) refuse("{}: another run is using this folder", folder.string());
  return lock;
}

ResultFolder::ResultFolder(std::filesystem::path path, Manifest manifest,
                           const FolderOptions& options, const WorkList& work_list, Tally& tally)
    : path_(std::move(path)),
      manifest_(std::move(manifest)),
      work_list_(work_list),
      tally_(tally),
      lock_(lock_folder(path_)) {
  const auto earlier =
      options.if_occupied == IfOccupied::kResume ? read_manifest(path_) : std::nullopt;
  if (earlier) {
    check_same_run(*earlier, options);
    EarlierRun::recover(path_);
    manifest_.mat = manifest_.mat || earlier->mat;
  }
  // Nothing is changed until all that can be refused has been.
  const bool extends = earlier && earlier->study.realizations != manifest_.study.realizations;
  if (earlier && !extends) resume(*earlier);
  const Ownership ownership(path_, earlier ? std::vector<std::filesystem::path>{} : options.inputs);
  if (!earlier) refuse_if_occupied(path_, ownership, options.if_occupied);
  ownership.check_room_for(manifest_, found_.has_summary);
  if (manifest_.mat) check_result_mat_fits(work_list, manifest_);
  const std::string scenario = to_toml(manifest_.study);
  const std::string scenario_name = ownership.scenario_name(scenario);
  if (extends) extend(*earlier);
  if (!earlier) {
    EarlierRun::remove(path_);
    ownership.remove_own_files(options.notice);
  }

  manifest_.mention_releases(path_, options.notice);
  if (scenario_name != kScenarioFile)
    tell(options.notice, fmt::format("{} is left as it is, and this run's scenario is in {}",
                                     (path_ / kScenarioFile).string(), scenario_name));
  record_channel_file(manifest_, path_);
  write_if_changed(path_ / kManifestFile, to_json(manifest_));
  write_if_changed(path_ / scenario_name, scenario);
  if (found_.has_summary && tally.units() == work_list.units()) return;
  if (manifest_.solutions)
    solutions_ = File::to_write(path_ / kSolutionsFile, found_.whole.solutions_length);
  rows_ = File::to_write(path_ / kRowsFile, migrate_rows(path_, work_list, found_.whole));
  if (found_.whole.rows_length == 0) rows_->write(rows_header(manifest_.study));
  earlier_run_ = EarlierRun::in(path_);
  copy_kept_units();
}

void ResultFolder::check_same_run(const Manifest& earlier, const FolderOptions& options) const {
  const std::int64_t before = earlier.study.realizations.value();
  Manifest as_before = manifest_;
  if (before < manifest_.study.realizations) {
    as_before.study.realizations = before;
    as_before.channels_fingerprint = options.fingerprint(before);
  }
  if (before > manifest_.study.realizations)
    refuse("{}: cannot resume with fewer realizations: the folder's run has {}", path_.string(),
           before);
  const std::string difference = first_difference(earlier, as_before);
  if (!difference.empty())
    refuse("{}: cannot resume, because the folder's scenario and this one differ: {}",
           path_.string(), difference);
  if (!earlier.designs_fingerprint.empty() &&
      earlier.designs_fingerprint != options.designs_fingerprint(before))
    refuse(
        "{}: cannot resume, because the designs in --solutions are not those that the run began "
        "with",
        path_.string());
  if (earlier.shard_index != manifest_.shard_index ||
      earlier.shard_count != manifest_.shard_count) {
    refuse("{}: cannot resume: the folder holds --shard {}/{}", path_.string(), earlier.shard_index,
           earlier.shard_count);
  }
}

void ResultFolder::resume(const Manifest& earlier) {
  found_ = inspect(path_, earlier, work_list_, tally_);
  const bool whole = tally_.units() == work_list_.units();
  Manifest joined = earlier;
  if (!whole) joined.add_origin(manifest_.movant_version, manifest_.backend, manifest_.device);
  // A finished run's rows can be mended only where they would come out the same.
  if (found_.has_summary && !whole &&
      (joined.movant_version != manifest_.movant_version || joined.backend != manifest_.backend ||
       joined.device != manifest_.device)) {
    refuse(
        "{}: the run finished with movant {} on {}, but only {} of its {} realizations are still "
        "whole in {} and {}. {}",
        path_.string(), earlier.movant_version, earlier.device, tally_.units(), work_list_.units(),
        kRowsFile, kSolutionsFile, remedy_for(path_));
  }
  joined.study = manifest_.study;
  joined.mat = manifest_.mat;
  if (!found_.has_summary) {
    joined.checked_units = tally_.units();
    joined.rows_checksum = found_.checksum.text();
  }
  manifest_ = joined;
}

void ResultFolder::extend(Manifest earlier) {
  if (earlier.shard_count > 1)
    refuse(
        "{}: a shard cannot be extended, as every shard's range would change; merge them, and "
        "extend that",
        path_.string());
  const WorkList shorter(earlier.study, 0, 1);
  Tally tally(shorter);
  const Inspection found = inspect(path_, earlier, shorter, tally);
  if (found.has_summary && tally.units() == shorter.units()) EarlierRun::remove(path_);
  if (EarlierRun::in(path_) || (found.has_summary && tally.units() < shorter.units()))
    refuse("{}: first make its {} realizations whole, by --resume without -n", path_.string(),
           shorter.units_per_point());
  earlier.checked_units = tally.units();
  earlier.rows_checksum = found.checksum.text();
  EarlierRun::set_aside(path_, earlier);
  earlier.add_origin(manifest_.movant_version, manifest_.backend, manifest_.device);
  manifest_.movant_version = earlier.movant_version;
  manifest_.absorb(earlier);
}

void ResultFolder::write(std::span<const Row> outcomes, const std::string& rows,
                         const std::string& solutions) {
  if (solutions_) solutions_->write(solutions);
  rows_->write(rows);
  found_.checksum.add(rows);
  tally_.add(outcomes);
}

void ResultFolder::append(std::span<const Row> outcomes, const std::string& rows,
                          const std::string& solutions) {
  write(outcomes, rows, solutions);
  copy_kept_units();
}

void ResultFolder::copy_kept_units() {
  const std::int64_t end = kept().first_unsolved(work_list_, tally_.units());
  for (std::int64_t unit = tally_.units(); unit < end; ++unit) {
    const UnitReader& kept =
        earlier_run_->read(work_list_.point_index(unit), work_list_.realization(unit));
    write(kept.outcomes, kept.rows, kept.solutions);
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
  manifest_.checked_units = tally_.units();
  manifest_.rows_checksum = found_.checksum.text();
  write_whole_file(path_ / kManifestFile, to_json(manifest_with(seconds)));
}

Summary ResultFolder::finish(const std::vector<double>& seconds) {
  checkpoint(seconds);
  // Rows that needed no mending have been checked, in the columns of their own release.
  if (found_.has_summary && rows_) check_against_summary(path_, manifest_, found_.checksum, tally_);
  const Manifest whole = found_.has_summary ? manifest_ : manifest_with(seconds);
  Summary summary = tally_.summary(whole.seconds);
  summary.backend = whole.backend;
  summary.device = whole.device;
  summary.movant_version = whole.movant_version;
  const auto is_due = [&](const char* name) {
    return !found_.has_summary || !std::filesystem::exists(path_ / name);
  };
  if (whole.mat && is_due(kMatFile)) write_result_mat(path_, work_list_, whole, summary);
  if (is_due(kSummaryTableFile)) write_whole_file(path_ / kSummaryTableFile, to_csv(summary));
  if (is_due(kSummaryFile)) write_whole_file(path_ / kSummaryFile, to_json(summary));
  EarlierRun::remove(path_);
  return summary;
}

}  // namespace movant
