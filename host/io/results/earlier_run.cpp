#include "host/io/results/earlier_run.hpp"

#include "host/io/results/inspection.hpp"
#include "host/io/results/ownership.hpp"
#include "host/io/results/result_mat.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

std::filesystem::path subfolder_at(const std::filesystem::path& folder, std::size_t index) {
  return folder / (index == 0 ? "before-extension" : fmt::format("before-extension-{}", index + 1));
}

// The oldest first.
std::vector<Manifest> manifests_aside(const std::filesystem::path& folder) {
  std::vector<Manifest> manifests;
  while (const auto manifest = manifest_if_readable(subfolder_at(folder, manifests.size())))
    manifests.push_back(*manifest);
  return manifests;
}

// The summary goes first, since it marks a run as finished.
void move_results(const Manifest& manifest, const std::filesystem::path& from,
                  const std::filesystem::path& to) {
  for (const std::string& name : result_files_of(manifest)) {
    if (std::filesystem::exists(from / name) && !std::filesystem::exists(to / name))
      std::filesystem::rename(from / name, to / name);
  }
}

void remove_subfolder(const std::filesystem::path& subfolder, const Notice& notice) {
  Ownership(subfolder, {}).remove_own_files(notice);
  std::error_code not_empty;
  std::filesystem::remove(subfolder, not_empty);
}

std::int64_t whole_units_in(const std::filesystem::path& subfolder, const Manifest& manifest,
                            const WorkList& work_list) {
  Tally tally(work_list);
  return inspect(subfolder, manifest, work_list, tally).whole.units;
}

}  // namespace

void EarlierRuns::set_aside(const std::filesystem::path& folder, const Manifest& manifest) {
  const std::filesystem::path aside = subfolder_at(folder, manifests_aside(folder).size());
  std::error_code absent;
  PendingFile::discard(aside / kManifestFile);
  if (std::filesystem::exists(aside) && !std::filesystem::is_empty(aside, absent))
    refuse("{}: extending the run needs this name; move the folder", aside.string());
  make_folder(aside);
  write_whole_file(aside / kManifestFile, to_json(manifest));
  move_results(manifest, folder, aside);
}

void EarlierRuns::recover(const std::filesystem::path& folder) {
  const std::vector<Manifest> manifests = manifests_aside(folder);
  const std::optional<Manifest> present = read_manifest(folder);
  if (manifests.empty() || !present ||
      manifests.back().study.realizations != present->study.realizations)
    return;
  const std::filesystem::path aside = subfolder_at(folder, manifests.size() - 1);
  move_results(manifests.back(), aside, folder);
  remove_subfolder(aside, {});
}

void EarlierRuns::remove(const std::filesystem::path& folder, const Notice& notice) {
  const std::size_t count = manifests_aside(folder).size();
  // A crash may have left the next one empty.
  std::error_code not_empty;
  if (std::filesystem::is_directory(subfolder_at(folder, count)))
    std::filesystem::remove(subfolder_at(folder, count), not_empty);
  for (std::size_t index = count; index-- > 0;)
    remove_subfolder(subfolder_at(folder, index), notice);
}

std::optional<Manifest> EarlierRuns::first_in(const std::filesystem::path& folder) {
  return read_manifest(subfolder_at(folder, 0));
}

EarlierRuns::Run::Run(const std::filesystem::path& path, const Manifest& manifest)
    : subfolder(path),
      work_list(manifest.study, 0, 1),
      units(whole_units_in(path, manifest, work_list)),
      reader(path, work_list, manifest.solutions) {}

EarlierRuns::EarlierRuns(const std::filesystem::path& folder, const WorkList& work_list,
                         const std::function<bool(const Manifest&)>& fits, const Notice& notice) {
  const std::vector<Manifest> manifests = manifests_aside(folder);
  for (std::size_t index = 0; index < manifests.size(); ++index) {
    if (!fits(manifests[index])) continue;
    try {
      const Run& run = runs_.emplace_back(subfolder_at(folder, index), manifests[index]);
      kept_.add(work_list, run.work_list, run.units);
    } catch (const InputError&) {
      warn(notice, fmt::format("{}: these results are no longer whole, so they are solved again",
                               subfolder_at(folder, index).string()));
    }
  }
}

const UnitReader& EarlierRuns::read(std::size_t point, std::int64_t realization) {
  for (Run& run : runs_) {
    if (realization >= run.work_list.units_at(point, run.units)) continue;
    while (run.reader.units() <=
           static_cast<std::int64_t>(point) * run.work_list.units_per_point() + realization) {
      if (!run.reader.next())
        refuse("{}: the results changed while they were copied", run.subfolder.string());
    }
    return run.reader;
  }
  throw std::logic_error("no earlier run holds this realization");
}

}  // namespace movant
