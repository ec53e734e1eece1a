// `movant paper`: the experiments, their figures and the table of claims.
#include <algorithm>

#include "host/commands/paper/claim_tables.hpp"
#include "host/commands/paper/experiments.hpp"
#include "host/io/json_document.hpp"
#include "host/io/results/result_folder.hpp"
#include "host/plots/figure_script.hpp"
#include "host/study/checks.hpp"
#include "host/study/keys.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

constexpr int kPaperVersion = 1;

std::vector<Experiment> chosen_experiments(const std::vector<std::string>& names) {
  std::vector<Experiment> experiments = paper_experiments();
  std::vector<std::string> groups;
  for (const Experiment& experiment : experiments) {
    if (groups.empty() || groups.back() != experiment.group) groups.push_back(experiment.group);
  }
  std::set<std::string> wanted;
  for (const std::string& name : names) {
    if (std::count(groups.begin(), groups.end(), lower_case(name)) == 0)
      refuse("{} is not one of the figures: {}", in_quotes(name), joined(groups, ", "));
    wanted.insert(lower_case(name));
  }
  if (!wanted.empty())
    std::erase_if(experiments,
                  [&](const Experiment& experiment) { return !wanted.contains(experiment.group); });
  return experiments;
}

// For a file of which a release kept no checksum: whether it has a key, a column or a line that
// does not belong.
bool is_extended(const std::filesystem::path& file) {
  const std::string text = start_of_file(file, SIZE_MAX);
  if (text.empty()) return false;
  if (file.extension() == ".json") {
    const OrderedJson stored = OrderedJson::parse(text, nullptr, false);
    return !std::ranges::all_of(stored.items(), [](const auto& item) {
      return has_word(
          "format version movant_version backend device precision seed realizations "
          "sca_bsum_realizations run_on_realizations failed",
          item.key());
    });
  }
  const std::vector<std::string> lines = split(trimmed(text), '\n');
  if (lines.empty()) return true;
  const bool is_csv = file.extension() == ".csv";
  const TextRow known = is_csv ? ClaimTables().numbers.front() : ClaimTables().words.front();
  return std::ranges::any_of(split(lines.front(), is_csv ? ',' : '|'),
                             [&](const std::string& heading) {
                               return !heading.empty() && std::ranges::count(known, heading) == 0;
                             }) ||
         (!is_csv && !std::ranges::all_of(lines, [](const std::string& line) {
           return line.starts_with('|') && line.ends_with('|');
         }));
}

// Even --overwrite replaces only what this command wrote, and nobody has edited.
void check_folder(const PaperOptions& options, const std::vector<Experiment>& experiments,
                  const Gallery& gallery) {
  const auto refuse_unless_allowed = [&](const std::string& name) {
    if (!options.overwrite && std::filesystem::exists(options.out / name))
      refuse("{}: the folder already holds results ({}); choose another, or add --overwrite",
             options.out.string(), name);
  };
  for (const auto& [name, mark] : {std::pair{"paper.json", "movant-paper"},
                                   {"claims.csv", "fp_bsum_margin95"},
                                   {"claims.md", "| Figure | Quantity |"}}) {
    const std::filesystem::path file = options.out / name;
    if (std::filesystem::exists(file) && start_of_file(file, 4096).find(mark) == std::string::npos)
      refuse("{}: movant did not write this file; move it, or choose another folder",
             file.string());
    refuse_unless_allowed(name);
    if (gallery.knows(name) ? gallery.was_edited(name) : is_extended(file))
      refuse("{}: the file was edited; move it, or choose another folder", file.string());
  }
  for (const Experiment& experiment : experiments) {
    gallery.check_room_for(experiment.figure.name);
    refuse_unless_allowed(experiment.figure.name + ".csv");
  }
}

}  // namespace

bool reproduce_paper(const PaperOptions& options, std::ostream& report) {
  const std::vector<Experiment> experiments = chosen_experiments(options.figures);
  Study sampling;
  sampling.realizations = options.realizations;
  sampling.seed = options.seed;
  check_ranges(sampling);
  const File lock = lock_folder(options.out);
  Gallery gallery(options.out, options.resources.notice);
  check_folder(options, experiments, gallery);

  CaseRunner runner(options);
  for (const Experiment& experiment : experiments) {
    for (const PlannedCurve& curve : experiment.curves) {
      for (const Case& wanted : curve.cases) runner.expect(wanted);
    }
  }
  ClaimTables claims;
  const std::vector<Claim> all_claims = paper_claims();
  for (std::size_t i = 0; i < experiments.size(); ++i) {
    gallery.add(drawing_of(conduct(experiments[i], runner)));
    tell(options.resources.notice,
         fmt::format("figure {} of {}: {}", i + 1, experiments.size(),
                     (options.out / experiments[i].figure.name).string()));
    if (i + 1 < experiments.size() && experiments[i + 1].group == experiments[i].group) continue;
    for (const Claim& claim : all_claims) {
      if (claim.group == experiments[i].group) claims.add(claim, runner);
    }
  }

  gallery.write("claims.csv", as_csv(claims.numbers));
  gallery.write("claims.md", as_markdown(claims.words));
  gallery.write("paper.json",
                json_text({{"format", "movant-paper"},
                           {"version", kPaperVersion},
                           {"movant_version", version()},
                           {"backend", runner.origin().backend},
                           {"device", runner.origin().device},
                           {"precision", name_of(options.precision)},
                           {"seed", options.seed},
                           {"realizations", options.realizations},
                           {"sca_bsum_realizations", runner.realizations(Scheme::kScaBsum)},
                           {"run_on_realizations", runner.realizations(Scheme::kFpBsum, true)},
                           {"failed", runner.failures()}}));
  report << as_columns(claims.words, 4) << '\n' << as_columns(claims.tally(), 1);
  return runner.failures() == 0;
}

}  // namespace movant
