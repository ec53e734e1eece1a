#include "host/io/results/result_folder.hpp"

#include <array>

#include "host/io/results/result_mat.hpp"
#include "host/io/results/result_rows.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/study/scenario_file.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

// In the order of removal: the manifest outlives the rows that it describes.
constexpr std::array kResultFiles{kSummaryFile,   "summary.csv",   "results.mat", kRowsFile,
                                  kSolutionsFile, "scenario.toml", kManifestFile};

}  // namespace

File lock_folder(const std::filesystem::path& folder) {
  make_folder(folder);
  File lock = File::to_write(folder / ".lock");
  if (!lock.try_lock()) refuse("{}: another run is using this folder", folder.string());
  return lock;
}

ResultFolder::ResultFolder(std::filesystem::path path, Manifest manifest, IfOccupied if_occupied,
                           const WorkList& work_list, Tally& tally)
    : path_(std::move(path)),
      manifest_(std::move(manifest)),
      work_list_(work_list),
      lock_(lock_folder(path_)) {
  const auto earlier = if_occupied == IfOccupied::kResume ? read_manifest(path_) : std::nullopt;
  if (earlier) adopt(*earlier);
  if (manifest_.mat) check_result_mat_fits(work_list, manifest_);
  if (!earlier) clear(if_occupied);

  UnitReader reader(path_, work_list, manifest_.solutions);
  while (reader.next()) tally.add(reader.outcomes);
  if (tally.units() < work_list.units()) {
    std::filesystem::remove(path_ / kSummaryFile);
  } else if (earlier && work_list.units() >
                            0) {  // nothing is left to compute, so this machine has no part in it
    manifest_.movant_version = earlier->movant_version;
    manifest_.backend = earlier->backend;
    manifest_.device = earlier->device;
  }
  write_whole_file(path_ / kManifestFile, to_json(manifest_));
  write_whole_file(path_ / "scenario.toml", to_toml(manifest_.study));
  if (manifest_.solutions)
    solutions_ = File::to_write(path_ / kSolutionsFile, reader.bookmark().solutions_length);
  rows_ = File::to_write(path_ / kRowsFile, reader.bookmark().rows_length);
  if (reader.bookmark().rows_length == 0) rows_->write(rows_header(manifest_.study));
}

void ResultFolder::clear(IfOccupied if_occupied) const {
  for (const char* name : kResultFiles) {
    if (!std::filesystem::exists(path_ / name)) continue;
    if (if_occupied == IfOccupied::kResume)
      refuse("{}: cannot resume: the folder holds {} but no {}", path_.string(), name,
             kManifestFile);
    if (if_occupied == IfOccupied::kRefuse) {
      refuse(
          "{}: the folder already holds results ({}); choose another, or add --resume or "
          "--overwrite",
          path_.string(), name);
    }
    std::filesystem::remove(path_ / name);
  }
}

void ResultFolder::adopt(const Manifest& earlier) {
  const std::string difference = first_difference(earlier, manifest_);
  if (!difference.empty())
    refuse("{}: cannot resume, because the folder's scenario and this one differ: {}",
           path_.string(), difference);
  if (earlier.shard_index != manifest_.shard_index ||
      earlier.shard_count != manifest_.shard_count) {
    refuse("{}: cannot resume: the folder holds --shard {}/{}", path_.string(), earlier.shard_index,
           earlier.shard_count);
  }
  manifest_.absorb(earlier);
}

void ResultFolder::append(const std::string& rows, const std::string& solutions) {
  if (solutions_) solutions_->write(solutions);
  rows_->write(rows);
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
  rows_->sync();
  write_whole_file(path_ / kManifestFile, to_json(manifest_with(seconds)));
  last_checkpoint_ = std::chrono::steady_clock::now();
}

Summary ResultFolder::finish(const Tally& tally, const std::vector<double>& seconds) {
  checkpoint(seconds);
  const Manifest whole = manifest_with(seconds);
  Summary summary = tally.summary(whole.seconds);
  summary.backend = whole.backend;
  summary.device = whole.device;
  if (whole.mat) write_result_mat(path_, work_list_, whole, summary);
  write_whole_file(path_ / "summary.csv", summary_csv(summary));
  write_whole_file(path_ / kSummaryFile, to_json(summary));
  return summary;
}

}  // namespace movant
