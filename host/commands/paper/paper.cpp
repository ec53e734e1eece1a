// `movant paper`: the experiments, their figures and the table of claims.
#include <algorithm>
#include <cmath>

#include "host/commands/paper/claims.hpp"
#include "host/commands/paper/experiments.hpp"
#include "host/io/json_document.hpp"
#include "host/io/results/result_folder.hpp"
#include "host/study/checks.hpp"
#include "host/study/keys.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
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

void refuse_to_overwrite(const std::filesystem::path& folder,
                         const std::vector<Experiment>& experiments) {
  std::vector<std::string> names{"paper.json", "claims.csv", "claims.md"};
  for (const Experiment& experiment : experiments) names.push_back(experiment.figure.name + ".csv");
  for (const std::string& name : names) {
    if (std::filesystem::exists(folder / name))
      refuse("{}: the folder already holds results ({}); choose another, or add --overwrite",
             folder.string(), name);
  }
}

std::string range_text(const ClaimedRange& range) {
  if (std::isinf(range.high)) return fmt::format("above {}", range.low);
  return std::isinf(range.low) ? fmt::format("below {}", range.high)
                               : fmt::format("{} to {}", range.low, range.high);
}

struct ClaimTables {
  TextTable words{
      {"Figure", "Quantity", "Paper", "Read as", "fp-bsum", "Holds", "global", "Holds"}};
  TextTable numbers{{"figure", "quantity", "paper", "unit", "claimed_low", "claimed_high",
                     "fp_bsum", "fp_bsum_margin95", "fp_bsum_holds", "global", "global_margin95",
                     "global_holds"}};

  void add(const Claim& claim, CaseRunner& runner) {
    TextRow shown{claim.group, claim.quantity, claim.stated, range_text(claim.range)};
    TextRow saved{claim.group,
                  claim.quantity,
                  claim.stated,
                  std::string(trimmed(claim.unit)),
                  number_text(claim.range.low),
                  number_text(claim.range.high)};
    for (const Scheme scheme : {Scheme::kFpBsum, Scheme::kGlobal}) {
      if (scheme == Scheme::kGlobal && !claim.concerns_global) {
        shown.insert(shown.end(), {"", "n/a"});
        saved.insert(saved.end(), {"", "", "n/a"});
        continue;
      }
      const Estimate found = claim.measure(runner, scheme);
      const int digits = std::abs(found.value()) < 100 ? 2 : 0;
      shown.insert(shown.end(), {fmt::format("{:.{}f} ± {:.{}f}{}", found.value(), digits,
                                             found.margin95(), digits, claim.unit),
                                 verdict(found, claim.range)});
      saved.insert(saved.end(), {number_text(found.value()), number_text(found.margin95()),
                                 verdict(found, claim.range)});
    }
    words.push_back(shown);
    numbers.push_back(saved);
  }
};

}  // namespace

bool reproduce_paper(const PaperOptions& options, std::ostream& report) {
  const std::vector<Experiment> experiments = chosen_experiments(options.figures);
  Study sampling;
  sampling.realizations = options.realizations;
  sampling.seed = options.seed;
  check_ranges(sampling);
  const File lock = lock_folder(options.out);
  if (!options.overwrite) refuse_to_overwrite(options.out, experiments);

  CaseRunner runner(options);
  for (const Experiment& experiment : experiments) {
    for (const PlannedCurve& curve : experiment.curves) {
      for (const Case& wanted : curve.cases) runner.expect(wanted);
    }
  }
  Gallery gallery(options.out, options.resources.notice);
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

  write_whole_file(options.out / "claims.csv", as_csv(claims.numbers));
  write_whole_file(options.out / "claims.md", as_markdown(claims.words));
  write_whole_file(options.out / "paper.json",
                   json_text({{"format", "movant-paper"},
                              {"version", kPaperVersion},
                              {"movant_version", version()},
                              {"backend", runner.origin().backend},
                              {"device", runner.origin().device},
                              {"precision", name_of(options.precision)},
                              {"seed", options.seed},
                              {"realizations", options.realizations},
                              {"sca_bsum_realizations", runner.realizations(Scheme::kScaBsum)},
                              {"failed", runner.failures()}}));
  report << as_columns(claims.words, 4);
  return runner.failures() == 0;
}

}  // namespace movant
