#include "host/io/results/earlier_run.hpp"

#include "host/io/results/ownership.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"

namespace movant {

void EarlierRun::set_aside(const std::filesystem::path& folder, const Manifest& manifest) {
  const std::filesystem::path aside = folder / kEarlierFolder;
  if (std::filesystem::exists(aside) && !std::filesystem::is_empty(aside))
    refuse("{}: extending the run needs this name; move the folder", aside.string());
  make_folder(aside);
  write_whole_file(aside / kManifestFile, to_json(manifest));
  const Ownership ownership(folder, {});
  for (const std::string& name : ownership.own_files()) {
    if (name != kManifestFile && !name.ends_with(".toml"))
      std::filesystem::rename(folder / name, aside / name);
  }
}

void EarlierRun::recover(const std::filesystem::path& folder) {
  const std::filesystem::path aside = folder / kEarlierFolder;
  const std::optional<Manifest> shorter = read_manifest(aside);
  const std::optional<Manifest> longer = read_manifest(folder);
  if (!shorter || !longer || shorter->study.realizations != longer->study.realizations) return;
  const Ownership ownership(aside, {});
  for (const std::string& name : ownership.own_files()) {
    if (name != kManifestFile) std::filesystem::rename(aside / name, folder / name);
  }
  remove(folder);
}

void EarlierRun::remove(const std::filesystem::path& folder) {
  const std::filesystem::path aside = folder / kEarlierFolder;
  if (!manifest_if_readable(aside)) return;
  Ownership(aside, {}).remove_own_files({});
  std::error_code not_empty;
  std::filesystem::remove(aside, not_empty);
}

std::unique_ptr<EarlierRun> EarlierRun::in(const std::filesystem::path& folder) {
  const std::optional<Manifest> manifest = read_manifest(folder / kEarlierFolder);
  return manifest ? std::make_unique<EarlierRun>(folder / kEarlierFolder, *manifest) : nullptr;
}

EarlierRun::EarlierRun(const std::filesystem::path& subfolder, const Manifest& manifest)
    : subfolder_(subfolder),
      work_list_(manifest.study, 0, 1),
      units_(manifest.checked_units),
      reader_(subfolder, work_list_, manifest.solutions) {}

const UnitReader& EarlierRun::read(std::size_t point, std::int64_t realization) {
  while (reader_.units() <=
         static_cast<std::int64_t>(point) * work_list_.units_per_point() + realization) {
    if (!reader_.next())
      refuse(
          "{}: the earlier results are no longer whole; remove this folder, and --resume solves "
          "them again",
          subfolder_.string());
  }
  return reader_;
}

}  // namespace movant
