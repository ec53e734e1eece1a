#include "host/io/results/ownership.hpp"

#include <algorithm>

#include "host/io/results/figure_ledger.hpp"
#include "host/io/results/result_mat.hpp"
#include "host/io/results/result_rows.hpp"
#include "host/io/results/stored_study.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

// None if the summary is not one that this release can read.
std::optional<Manifest> run_by_summary(const std::filesystem::path& folder) {
  try {
    return manifest_from_summary(folder);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

// All that can be asked of rows whose run is unknown.
bool has_known_columns(const std::filesystem::path& file) {
  const std::string start = start_of_file(file, 4096);
  std::string header = start.substr(0, start.find('\n') + 1);
  for (const char* first_user : {",downlink_user_0_rate", ",uplink_user_0_rate"}) {
    if (const std::size_t at = header.find(first_user); at != std::string::npos)
      header = header.substr(0, at) + '\n';
  }
  const std::size_t own = header.find(",realization,");
  Study fullest;
  if (header.ends_with(",meets_targets\n")) fullest.scenario.objective = Objective::kLeastPower;
  return header.starts_with("scheme,") && own != std::string::npos &&
         !columns_under("scheme" + header.substr(own), fullest).empty();
}

}  // namespace

Ownership::Ownership(std::filesystem::path folder, std::vector<std::filesystem::path> inputs)
    : folder_(std::move(folder)), earlier_(manifest_if_readable(folder_)) {
  if (const auto run = earlier_ ? earlier_ : run_by_summary(folder_))
    edit_check_.emplace(folder_, *run);
  for (const char* name : {kSummaryFile, kSummaryTableFile, kMatFile, kRowsFile, kSolutionsFile,
                           kScenarioFile, kSpareScenarioFile, kManifestFile}) {
    const bool is_input = std::any_of(inputs.begin(), inputs.end(), [&](const auto& input) {
      return is_same_file(input, folder_ / name);
    });
    if (!is_input && std::filesystem::is_regular_file(folder_ / name) && was_written_by_run(name))
      written_.emplace_back(name);
  }
}

// By what the file holds, since the manifest may be lost or the file put there since.
bool Ownership::was_written_by_run(const std::string& name) const {
  const std::string start =
      start_of_file(folder_ / name, name.ends_with(".toml") ? SIZE_MAX : 4096);
  const auto holds = [&](const char* text) { return start.find(text) != std::string::npos; };
  // A crash may have left less than the mark.
  const bool is_stub = earlier_ && (start.find('\n') == std::string::npos || start[0] == '\0');
  if (name == kManifestFile) return holds(R"("movant-run")");
  if (name == kSummaryFile) return holds(R"("movant-summary")");
  if (name == kSummaryTableFile) return holds("rate_margin95");
  // MATLAB compresses a file that it saves again, and so hides the mark.
  if (name == kMatFile)
    return earlier_
               ? earlier_->mat && (earlier_->checksums.contains(name) || holds("movant-results"))
               : holds("movant-results");
  if (name == kRowsFile) return is_stub || holds("served_uplink_users");
  if (name == kSolutionsFile)
    return (!earlier_ || earlier_->solutions) &&
           (is_stub || (start.starts_with(R"({"scheme": )") && holds(R"("upper_bound": )")));
  return earlier_ && (start == earlier_->stored_scenario ||
                      (earlier_->checksums.contains(name) &&
                       earlier_->checksums.at(name) == checksum_of_file(folder_ / name)));
}

bool Ownership::is_strange(const std::string& name) const {
  return std::filesystem::exists(folder_ / name) && std::ranges::count(written_, name) == 0;
}

bool Ownership::is_edited(const std::string& name) {
  if (std::ranges::count(written_, name) == 0 || name.ends_with(".toml")) return false;
  if (name == kManifestFile) return earlier_ && earlier_->edited;
  if (!edit_check_) return name == kRowsFile && !has_known_columns(folder_ / name);
  if (!edited_.contains(name)) edited_[name] = edit_check_->is_edited(name);
  return edited_[name];
}

void Ownership::check_room_for(const std::vector<std::string>& names) {
  std::vector<std::string> edited;
  for (const std::string& name : names) {
    if (is_strange(name))
      refuse(
          "{}: this run would replace the file, but it is an input, or was edited, or no run wrote "
          "it; move it, or choose another folder",
          (folder_ / name).string());
    if (is_edited(name)) edited.push_back((folder_ / name).string());
  }
  if (!edited.empty())
    refuse("{}: this run would replace what was edited there; move {}, or choose another folder",
           joined(edited, ", "), edited.size() == 1 ? "the file" : "these files");
}

std::string Ownership::scenario_name(const std::string& text) const {
  for (const char* name : {kScenarioFile, kSpareScenarioFile}) {
    if (!is_strange(name) || start_of_file(folder_ / name, text.size() + 1) == text) return name;
  }
  refuse("{}: {} and {} are both inputs or your own work; move one, or choose another folder",
         folder_.string(), kScenarioFile, kSpareScenarioFile);
}

void Ownership::remove_own_files(const Notice& notice) {
  // Each is judged while the others are still there.
  std::vector<std::string> edited;
  std::vector<std::string> untouched;
  for (const std::string& name : written_) (is_edited(name) ? edited : untouched).push_back(name);
  for (const std::string& name : FigureLedger(folder_ / kFiguresFolder).remove_untouched())
    edited.push_back(fmt::format("{}/{}", kFiguresFolder, name));
  if (!edited.empty()) {
    tell(notice,
         fmt::format("{}: these belong to the earlier run, but were edited, so they are kept: {}",
                     folder_.string(), fmt::join(edited, ", ")));
  }
  for (const std::string& name : untouched) std::filesystem::remove(folder_ / name);
}

}  // namespace movant
