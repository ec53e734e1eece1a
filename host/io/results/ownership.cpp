#include "host/io/results/ownership.hpp"

#include <algorithm>

#include "host/io/results/figure_ledger.hpp"
#include "host/io/results/result_rows.hpp"
#include "host/io/results/stored_study.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"

namespace movant {

Ownership::Ownership(std::filesystem::path folder, std::vector<std::filesystem::path> inputs)
    : folder_(std::move(folder)) {
  const std::optional<Manifest> earlier = manifest_if_readable(folder_);
  for (const char* name : {kSummaryFile, kSummaryTableFile, kMatFile, kRowsFile, kSolutionsFile,
                           kScenarioFile, kSpareScenarioFile, kManifestFile}) {
    const bool is_input = std::any_of(inputs.begin(), inputs.end(), [&](const auto& input) {
      return is_same_file(input, folder_ / name);
    });
    if (!is_input && std::filesystem::is_regular_file(folder_ / name) &&
        was_written_by_run(name, earlier))
      own_.emplace_back(name);
  }
}

// By what the file holds, since the manifest may be lost or the file put there since.
bool Ownership::was_written_by_run(const std::string& name,
                                   const std::optional<Manifest>& earlier) const {
  const std::string start =
      start_of_file(folder_ / name, name.ends_with(".toml") ? SIZE_MAX : 4096);
  const auto holds = [&](const char* text) { return start.find(text) != std::string::npos; };
  // A crash may have left less than the mark.
  const bool is_stub = earlier && (start.find('\n') == std::string::npos || start[0] == '\0');
  if (name == kManifestFile) return holds(R"("movant-run")");
  if (name == kSummaryFile) return holds(R"("movant-summary")");
  if (name == kSummaryTableFile) return holds("rate_margin95");
  if (name == kMatFile) return holds("movant-results");
  if (name == kRowsFile) return is_stub || holds("served_uplink_users");
  if (name == kSolutionsFile)
    return (!earlier || earlier->solutions) &&
           (is_stub || (start.starts_with(R"({"scheme": )") && holds(R"("upper_bound": )")));
  return earlier && start == earlier->stored_scenario;
}

bool Ownership::is_users(const std::string& name) const {
  return std::filesystem::exists(folder_ / name) &&
         std::find(own_.begin(), own_.end(), name) == own_.end();
}

void Ownership::check_room_for(const Manifest& run, bool finished) const {
  std::vector<std::string> needed;
  if (!finished) needed = {kManifestFile, kSummaryFile, kSummaryTableFile, kRowsFile};
  if (!finished && run.solutions) needed.emplace_back(kSolutionsFile);
  if (run.mat) needed.emplace_back(kMatFile);
  for (const std::string& name : needed) {
    if (is_users(name))
      refuse(
          "{}: this run would replace the file, but it is an input or no run wrote it; move it, or "
          "choose another folder",
          (folder_ / name).string());
  }
}

std::string Ownership::scenario_name(const std::string& text) const {
  for (const char* name : {kScenarioFile, kSpareScenarioFile}) {
    if (!is_users(name) || start_of_file(folder_ / name, text.size() + 1) == text) return name;
  }
  refuse("{}: {} and {} are both inputs or your own work; move one, or choose another folder",
         folder_.string(), kScenarioFile, kSpareScenarioFile);
}

void Ownership::remove_own_files(const Notice& notice) const {
  const std::vector<std::string> edited = FigureLedger(folder_ / kFiguresFolder).remove_untouched();
  if (!edited.empty()) {
    tell(notice,
         fmt::format("{}: these belong to the earlier run, but were edited, so they are kept: {}",
                     (folder_ / kFiguresFolder).string(), fmt::join(edited, ", ")));
  }
  for (const std::string& name : own_) std::filesystem::remove(folder_ / name);
}

}  // namespace movant
