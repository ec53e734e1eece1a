#include "host/io/results/manifest.hpp"

#include <algorithm>
#include <climits>

#include "host/io/json_document.hpp"
#include "host/io/json_input.hpp"
#include "host/io/results/result_mat.hpp"
#include "host/io/results/result_rows.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/study/keys.hpp"
#include "host/study/scenario_file.hpp"
#include "host/study/sweeps.hpp"
#include "host/util/checksum.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

constexpr const char* kManifestFormat = "movant-run";
constexpr int kManifestVersion = 1;

void add_to_list(std::string& list, const std::string& more) {
  std::vector<std::string> items = split(list, ';');
  for (const std::string& item : split(more, ';')) {
    if (std::count(items.begin(), items.end(), item) == 0) items.push_back(item);
  }
  list = joined(items, "; ");
}

std::string sweeps_text(const Study& study) {
  std::vector<std::string> sweeps;
  for (const Sweep& sweep : study.sweeps)
    sweeps.push_back(sweep.key + '=' + joined(sweep.values, ","));
  return joined(sweeps, " ");
}

std::string saved_text(const Manifest& manifest) {
  return manifest.trace ? "solutions,trace" : manifest.solutions ? "solutions" : "";
}

std::map<std::string, std::string> checksums_from(JsonValue files) {
  std::map<std::string, std::string> checksums;
  for (const auto [name, checksum] : object_from(files))
    checksums[std::string(name)] = text_from(checksum);
  return checksums;
}

// The file's last member is the checksum of all that comes before it.
constexpr std::string_view kSeal = ",\n  \"checksum\": ";

std::string sealed(const std::string& members) {
  return fmt::format("{}{}\"{}\"\n}}\n", members, kSeal, Checksum().add(members).text());
}

bool is_edited_manifest(const std::string& text, const Manifest& read) {
  const OrderedJson stored = OrderedJson::parse(text, nullptr, false);
  if (stored.contains("checksum")) return text != sealed(text.substr(0, text.rfind(kSeal)));
  const OrderedJson ours = OrderedJson::parse(to_json(read));
  return !std::ranges::all_of(stored.items(),
                              [&](const auto& item) { return ours.contains(item.key()); });
}

Manifest manifest_from(JsonValue json) {
  check_format(json, kManifestFormat, kManifestVersion);
  Manifest manifest;
  manifest.stored_scenario = member_from(json, "scenario", text_from);
  manifest.study = parse_study(manifest.stored_scenario, "scenario");
  manifest.channels_from_folder = member_from(json, "channels_from_folder", text_from);
  manifest.channels_mark = member_from(json, "channels_mark", text_from);
  manifest.checked_units = member_from(json, "checked_units", index_from);
  manifest.rows_checksum = member_from(json, "rows_checksum", text_from);
  manifest.solutions_checksum = member_from(json, "solutions_checksum", text_from);
  manifest.checksums = member_from(json, "checksums", checksums_from);
  manifest.channels_fingerprint = member_from(json, "channels_fingerprint", text_from);
  manifest.designs_fingerprint = member_from(json, "designs_fingerprint", text_from);
  manifest.slack =
      member_from(json, "slack", [](JsonValue value) { return std::optional(number_from(value)); });
  manifest.designs_source = member_from(json, "designs_source", text_from);
  for (const double kinds : member_from(json, "design_kinds", numbers_from))
    manifest.design_kinds.push_back(kinds >= 0 && kinds <= INT_MAX ? static_cast<int>(kinds) : 0);
  manifest.shard_index = member_from(json, "shard_index", count_from);
  manifest.shard_count = member_from(json, "shard_count", count_from);
  manifest.solutions = member_from(json, "solutions", is_true);
  manifest.trace = member_from(json, "trace", is_true);
  manifest.mat = member_from(json, "mat", is_true);
  manifest.movant_version = member_from(json, "movant_version", text_from);
  manifest.backend = member_from(json, "backend", text_from);
  manifest.device = member_from(json, "device", text_from);
  manifest.seconds = member_from(json, "seconds", numbers_from);
  for (const double end : member_from(json, "stages", numbers_from))
    manifest.stages.push_back(end > 0 && end < 1e18 ? static_cast<std::int64_t>(end) : 0);
  const std::vector<std::int64_t>& stages = manifest.stages;
  const bool stages_fit =
      stages.empty() || (stages.front() > 0 && stages.back() == manifest.study.realizations &&
                         std::ranges::adjacent_find(stages, std::greater_equal{}) == stages.end() &&
                         manifest.shard_count == 1);
  if (!manifest.study.realizations || !stages_fit || manifest.shard_index >= manifest.shard_count ||
      manifest.seconds.size() !=
          expand_sweeps(manifest.study).size() * manifest.study.schemes.size()) {
    refuse("the file is incomplete; has it been edited?");
  }
  return manifest;
}

}  // namespace

void Manifest::add_origin(const std::string& its_version, const std::string& its_backend,
                          const std::string& its_device) {
  add_to_list(movant_version, its_version);
  add_to_list(backend, its_backend);
  add_to_list(device, its_device);
}

void Manifest::add_design_kinds(const std::vector<int>& kinds) {
  design_kinds.resize(std::max(design_kinds.size(), kinds.size()));
  for (std::size_t s = 0; s < kinds.size(); ++s) design_kinds[s] |= kinds[s];
}

void Manifest::absorb(const Manifest& other) {
  add_design_kinds(other.design_kinds);
  add_origin(other.movant_version, other.backend, other.device);
  mat = mat || other.mat;
  std::transform(seconds.begin(), seconds.end(), other.seconds.begin(), seconds.begin(),
                 std::plus{});
}

void Manifest::mention_releases(const std::filesystem::path& folder, const Notice& notice) const {
  if (split(movant_version, ';').size() < 2) return;
  warn(notice, fmt::format("{} joins the work of releases {}, which may solve "
                           "differently; its summary records them",
                           folder.string(), joined(split(movant_version, ';'), " and ")));
}

std::optional<Manifest> read_manifest(const std::filesystem::path& folder) {
  std::error_code ignored;
  if (!std::filesystem::exists(folder / kManifestFile, ignored)) return std::nullopt;
  JsonInput input(folder / kManifestFile);
  Manifest manifest =
      with_place([&] { return input.place(); }, [&] { return manifest_from(input.value()); });
  manifest.edited = is_edited_manifest(start_of_file(folder / kManifestFile, SIZE_MAX), manifest);
  return manifest;
}

std::optional<Manifest> manifest_if_readable(const std::filesystem::path& folder) {
  try {
    return read_manifest(folder);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::optional<Manifest> manifest_from_summary(const std::filesystem::path& folder) {
  const std::optional<Summary> summary = read_summary(folder);
  if (!summary) return std::nullopt;
  Manifest manifest;
  manifest.study = summary->study;
  manifest.shard_index = summary->shard_index;
  manifest.shard_count = summary->shard_count;
  manifest.solutions = manifest.mat = true;
  manifest.seconds.resize(summary->points.size());
  return manifest;
}

WorkList work_list_of(const Manifest& manifest) {
  WorkList work_list(manifest.study, manifest.shard_index, manifest.shard_count);
  work_list.set_stages(manifest.stages);
  return work_list;
}

std::vector<std::string> result_files_of(const Manifest& manifest) {
  std::vector<std::string> names{kSummaryFile, kSummaryTableFile, kRowsFile};
  if (manifest.mat) names.emplace_back(kMatFile);
  if (manifest.solutions) names.emplace_back(kSolutionsFile);
  return names;
}

std::string to_json(const Manifest& manifest) {
  const std::string text =
      json_text({{"format", kManifestFormat},
                 {"version", kManifestVersion},
                 {"movant_version", manifest.movant_version},
                 {"backend", manifest.backend},
                 {"device", manifest.device},
                 {"scenario", to_toml(manifest.study)},
                 {"channels_fingerprint", manifest.channels_fingerprint},
                 {"channels_from_folder", manifest.channels_from_folder},
                 {"channels_mark", manifest.channels_mark},
                 {"designs_fingerprint", manifest.designs_fingerprint},
                 {"designs_source", manifest.designs_source},
                 {"design_kinds", manifest.design_kinds},
                 {"slack", manifest.slack ? OrderedJson(*manifest.slack) : OrderedJson()},
                 {"checked_units", manifest.checked_units},
                 {"rows_checksum", manifest.rows_checksum},
                 {"solutions_checksum", manifest.solutions_checksum},
                 {"checksums", manifest.checksums},
                 {"shard_index", manifest.shard_index},
                 {"shard_count", manifest.shard_count},
                 {"solutions", manifest.solutions},
                 {"trace", manifest.trace},
                 {"mat", manifest.mat},
                 {"stages", manifest.stages},
                 {"seconds", manifest.seconds}});
  return sealed(text.substr(0, text.rfind("\n}")));
}

std::string first_difference(const Manifest& a, const Manifest& b) {
  const auto differs = [](std::string_view what, const std::string& first,
                          const std::string& second) {
    return fmt::format("{} is {} in one and {} in the other", what, in_quotes(first),
                       in_quotes(second));
  };
  if (a.channels_fingerprint != b.channels_fingerprint) return "the channels differ";
  for (const Key& key : all_keys()) {
    if (key.name == "channels" || key.name == "until" || !key.parts.empty()) continue;
    if (key.get(a.study) != key.get(b.study))
      return differs(key.name, key.get(a.study), key.get(b.study));
  }
  if (sweeps_text(a.study) != sweeps_text(b.study))
    return differs("the sweep", sweeps_text(a.study), sweeps_text(b.study));
  if (a.slack && b.slack && a.slack != b.slack)
    return differs("--slack", fmt::to_string(*a.slack), fmt::to_string(*b.slack));
  if (saved_text(a) != saved_text(b)) return differs("--save", saved_text(a), saved_text(b));
  return "";
}

}  // namespace movant
