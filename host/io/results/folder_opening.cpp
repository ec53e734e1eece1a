// How a ResultFolder opens: what it refuses, and what it keeps of a run that is already there.
#include "host/io/results/figure_ledger.hpp"
#include "host/io/results/ownership.hpp"
#include "host/io/results/result_folder.hpp"
#include "host/io/results/result_mat.hpp"
#include "host/io/results/staged_rows.hpp"
#include "host/io/results/stored_study.hpp"
#include "host/study/scenario_file.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

void refuse_if_occupied(const std::filesystem::path& folder, const Ownership& ownership,
                        IfOccupied if_occupied) {
  if (ownership.run_files().empty() || if_occupied == IfOccupied::kOverwrite) return;
  const std::string& name = ownership.run_files().front();
  if (if_occupied == IfOccupied::kResume)
    refuse("{}: cannot resume: the folder holds {} but no {}", folder.string(), name,
           kManifestFile);
  refuse(
      "{}: the folder already holds results ({}); choose another, or add --resume or --overwrite",
      folder.string(), name);
}

void mention_old_figures(const std::filesystem::path& folder, const Notice& notice) {
  if (std::filesystem::exists(folder / kFiguresFolder))
    tell(notice,
         (folder / kFiguresFolder).string() + " shows the shorter run until you plot again");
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
      notice_(options.notice),
      lock_(lock_folder(path_)) {
  settle_order(path_);
  const bool staged = !manifest_.stages.empty();
  // A merged run starts from a shard's manifest.
  found_.record_in(manifest_, 0);
  manifest_.checksums.clear();
  const auto earlier =
      options.if_occupied == IfOccupied::kResume ? read_manifest(path_) : std::nullopt;
  if (earlier) {
    // An extension that is not finished may stop sooner, down to where it began.
    const auto first = !staged && earlier->study.realizations > manifest_.study.realizations &&
                               !std::filesystem::exists(path_ / kSummaryFile)
                           ? EarlierRuns::first_in(path_)
                           : std::nullopt;
    check_same_run(first.value_or(*earlier), options);
    EarlierRuns::recover(path_);
    manifest_.mat = manifest_.mat || earlier->mat;
  }
  // Nothing is changed until all that can be refused has been.
  const bool extends =
      earlier && !staged && earlier->study.realizations != manifest_.study.realizations;
  if (earlier && !extends) resume(*earlier);
  Ownership ownership(path_, earlier ? std::vector<std::filesystem::path>{} : options.inputs);
  if (!earlier) refuse_if_occupied(path_, ownership, options.if_occupied);
  const auto shelved = extends ? std::optional(inspected(*earlier)) : std::nullopt;
  ownership.check_room_for(files_to_write(earlier));
  if (manifest_.mat) check_result_mat_fits(work_list, manifest_);
  scenario_name_ = ownership.scenario_name(to_toml(manifest_.study));
  if (shelved) extend(*shelved);
  if (earlier && staged) remove_summaries();
  if (!earlier) {
    EarlierRuns::remove(path_, notice_);
    ownership.remove_own_files(notice_);
  } else if (earlier->edited) {
    const std::filesystem::path copy = name_for_edited(path_ / kManifestFile);
    std::filesystem::copy_file(path_ / kManifestFile, copy);
    tell(notice_, fmt::format("{} was edited, so it is kept as {}", kManifestFile, copy.string()));
  }

  manifest_.mention_releases(path_, options.notice);
  if (scenario_name_ != kScenarioFile)
    tell(options.notice, fmt::format("{} is left as it is, and this run's scenario is in {}",
                                     (path_ / kScenarioFile).string(), scenario_name_));
  write_manifest_and_scenario();
  if (found_.has_summary && tally.units() == work_list.units()) return;
  if (manifest_.solutions)
    solutions_ = File::to_write(path_ / kSolutionsFile, found_.whole.solutions_length);
  rows_ = File::to_write(path_ / kRowsFile, migrate_rows(path_, work_list, found_.whole));
  if (found_.whole.rows_length == 0) rows_->write(rows_header(manifest_.study));
  if (const auto first = EarlierRuns::first_in(path_)) first_count_ = first->study.realizations;
  earlier_runs_ = EarlierRuns(
      path_, work_list, [&](const Manifest& run) { return can_build_on(run, options); }, notice_);
  copy_kept_units();
}

std::vector<std::string> ResultFolder::files_to_write(
    const std::optional<Manifest>& earlier) const {
  if (!found_.has_summary) {
    std::vector<std::string> names = result_files_of(manifest_);
    if (!earlier) names.emplace_back(kManifestFile);
    // These may be large, and have just been inspected.
    if (earlier) std::erase(names, kRowsFile);
    if (earlier && !earlier->solutions_checksum.empty()) std::erase(names, kSolutionsFile);
    return names;
  }
  // A finished run can only gain its .mat file.
  if (manifest_.mat && !(earlier && earlier->mat)) return {kMatFile};
  return {};
}

// A longer run's fingerprints cover channels and designs that this one has not read.
bool ResultFolder::can_build_on(const Manifest& earlier, const FolderOptions& options) const {
  if (earlier.study.realizations > manifest_.study.realizations)
    return earlier.channels_fingerprint.empty() && earlier.designs_fingerprint.empty();
  try {
    check_same_run(earlier, options);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

void ResultFolder::check_same_run(const Manifest& earlier, const FolderOptions& options) const {
  const std::int64_t before = earlier.study.realizations.value();
  Manifest as_before = manifest_;
  as_before.study.realizations = before;
  if (before < manifest_.study.realizations)
    as_before.channels_fingerprint = options.fingerprint(before);
  // Stages may end sooner, unless the channels that they had can then not be checked.
  if (before > manifest_.study.realizations &&
      (manifest_.stages.empty() || !earlier.channels_fingerprint.empty()))
    refuse("{}: cannot resume with fewer realizations: the folder's run has {}{}", path_.string(),
           before, earlier.stages.empty() ? "" : "; a wider --until ends it sooner");
  const std::string difference = first_difference(earlier, as_before);
  if (!difference.empty())
    refuse(
        "{}: cannot resume, because the folder's scenario and this one differ: {}. To start "
        "from the folder's keys, give the folder as the scenario",
        path_.string(), difference);
  if (!earlier.designs_fingerprint.empty() &&
      earlier.designs_fingerprint != options.designs_fingerprint(earlier))
    refuse(
        "{}: cannot resume, because the designs in --solutions, or in memory, are not those that "
        "the run began "
        "with",
        path_.string());
  if (earlier.shard_index != manifest_.shard_index ||
      earlier.shard_count != manifest_.shard_count) {
    refuse("{}: cannot resume: the folder holds --shard {}/{}", path_.string(), earlier.shard_index,
           earlier.shard_count);
  }
}

void ResultFolder::resume(const Manifest& earlier) {
  // Further stages follow a finished run only if that is whole.
  const bool reopens = !manifest_.stages.empty() && std::filesystem::exists(path_ / kSummaryFile);
  if (reopens) static_cast<void>(inspected(earlier));
  found_ = inspect(path_, earlier, work_list_, tally_);
  if (reopens) found_.has_summary = false;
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
  // Mending cuts the solutions off where the rows end.
  if (found_.has_summary && !whole && earlier.solutions &&
      EditCheck(path_, earlier).solutions() == EditCheck::kEdited)
    refuse("{}: the file was edited, and mending the run would lose that. {}",
           (path_ / kSolutionsFile).string(), remedy_for(path_));
  joined.study = manifest_.study;
  joined.mat = manifest_.mat;
  if (!found_.has_summary) {
    found_.record_in(joined, tally_.units());
    // A crash while these were written can leave checksums of other bytes. The rows can tell.
    for (const std::string& name : result_files_of(joined)) joined.checksums.erase(name);
  }
  std::swap(manifest_, joined);
  if (!joined.stages.empty()) take_identity_of(joined);
}

// Those of the shorter run, which further stages outdate. The first marks a run as finished.
void ResultFolder::remove_summaries() {
  if (!std::filesystem::exists(path_ / kSummaryFile)) return;
  EarlierRuns::remove(path_, notice_);
  std::filesystem::remove(path_ / kSummaryFile);
  std::filesystem::remove(path_ / kSummaryTableFile);
  if (manifest_.mat) std::filesystem::remove(path_ / kMatFile);
  mention_old_figures(path_, notice_);
}

// The manifest of the folder's run as it is to be set aside, with the times of those of its
// realizations that this run has too.
Manifest ResultFolder::inspected(Manifest earlier) const {
  if (earlier.shard_count > 1)
    refuse(
        "{}: a shard cannot be extended, as every shard's range would change; merge them, and "
        "extend that",
        path_.string());
  const WorkList before(earlier.study, 0, 1);
  Tally tally(before);
  const Inspection found = inspect(path_, earlier, before, tally);
  if (found.has_summary && tally.units() < before.units())
    refuse("{}: first make its {} realizations whole, by --resume without -n", path_.string(),
           before.units_per_point());
  for (std::size_t i = 0; i < earlier.seconds.size(); ++i) {
    const std::int64_t timed = before.units_at(i / before.scheme_count(), earlier.checked_units);
    if (timed > work_list_.units_per_point())
      earlier.seconds[i] *=
          static_cast<double>(work_list_.units_per_point()) / static_cast<double>(timed);
  }
  found.record_in(earlier, tally.units());
  return earlier;
}

void ResultFolder::extend(Manifest earlier) {
  if (std::filesystem::exists(path_ / kSummaryFile)) EarlierRuns::remove(path_, notice_);
  EarlierRuns::set_aside(path_, earlier);
  mention_old_figures(path_, notice_);
  earlier.add_origin(manifest_.movant_version, manifest_.backend, manifest_.device);
  manifest_.movant_version = earlier.movant_version;
  manifest_.absorb(earlier);
}

}  // namespace movant
