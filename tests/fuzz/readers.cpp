// libFuzzer's entry to the reader that MOVANT_FUZZ_READER names. A reader may accept its input or
// throw InputError; anything else is a finding. scripts/fuzz.sh runs it.
#include <fstream>
#include <map>
#include <sstream>

#include "host/io/results/figure_ledger.hpp"
#include "host/io/results/inspection.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/plots/run_data.hpp"
#include "host/study/scenario_file.hpp"
#include "movant/movant.hpp"

namespace movant {
namespace {

std::string written(const std::string& name, const std::string& bytes) {
  std::ofstream(name, std::ios::binary) << bytes;
  return name;
}

void fuzz_scenario(const std::string& bytes) {
  const std::string text = to_toml(read_study(written("s.toml", bytes)));
  if (to_toml(parse_study(text, "s.toml")) != text) std::abort();
}

void fuzz_designs(const std::string& file) {
  Study study;
  set_keys(study, {"users=2", "antennas=2"});
  std::ostringstream report;
  const auto size = std::filesystem::file_size(file);
  if (size % 3 > 0) {
    evaluate(study, file, size % 3 == 1 ? Format::kJson : Format::kTable, report);
    return;
  }
  RunOptions options;
  options.resources.backend = Backend::kCpu;
  options.resources.threads = 1;
  options.given = {{"global:beams=rzf", {}, file}};
  set_keys(study, {"schemes=given:label=global", "realizations=2"});
  run(study, options);
}

// run.json, realizations.csv, solutions.jsonl and summary.json, parted by form feeds.
void fuzz_folder(const std::string& bytes) {
  std::istringstream parts(bytes);
  for (const char* name : {kManifestFile, kRowsFile, kSolutionsFile, kSummaryFile}) {
    std::string part;
    std::getline(parts, part, '\f');
    written(name, part);
  }
  const Manifest manifest = read_manifest(".").value();
  const WorkList work_list(manifest.study, manifest.shard_index, manifest.shard_count);
  read_run(".", work_list, true, leading_measure(manifest.study), {0, 0}, {});
  Tally tally(work_list);
  inspect(".", manifest, work_list, tally);
}

void fuzz_ledger(const std::string& bytes) {
  written(".movant-figures.json", bytes);
  const FigureLedger ledger(".");
}

}  // namespace
}  // namespace movant

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const std::map<std::string, void (*)(const std::string&)> readers{
      {"scenario", movant::fuzz_scenario},
      {"solutions",
       [](const std::string& bytes) { movant::fuzz_designs(movant::written("s.jsonl", bytes)); }},
      {"designs",
       [](const std::string& bytes) { movant::fuzz_designs(movant::written("s.mat", bytes)); }},
      {"folder", movant::fuzz_folder},
      {"ledger", movant::fuzz_ledger}};
  static const char* const chosen = std::getenv("MOVANT_FUZZ_READER");
  const std::string reader = chosen == nullptr ? "json" : chosen;
  try {
    if (readers.contains(reader)) {
      readers.at(reader)({data, size});
    } else {
      movant::read_channels(movant::written("c." + reader, {data, size}));
    }
  } catch (const movant::InputError&) {
    return 0;
  }
  return 0;
}
