// Schemes with keys of their own, and the table that says which they honour.

#include <nlohmann/json.hpp>

#include "host/study/chosen_scheme.hpp"
#include "host/util/text.hpp"
#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;

TEST(OwnKeys, GiveTheRatesOfSeparateRunsAndOutrankASweep) {
  Study study = study_with(
      {"realizations=5", "users=1",
       "schemes=fpas, "
       "fpas:antennas=8,fp-bsum:weights=1,3:precision=double,global:effort=2:label=Mine"});
  set_sweeps(study, {"antennas=2,3"});
  const std::vector<Settings> alone{{"schemes=fpas"},
                                    {"schemes=fpas", "antennas=8"},
                                    {"weights=1,3", "precision=double"},
                                    {"schemes=global", "effort=2"}};
  const std::vector<std::string> names{"fpas", "fpas:antennas=8",
                                       "fp-bsum:weights=1,3:precision=double", "Mine"};
  const std::vector<Solution> together = solutions_of(study);
  ASSERT_EQ(together.size(), 2 * 5 * 4);
  for (std::size_t i = 0; i < together.size(); ++i) {
    const Solution& found = together[i];
    const Solution expected =
        solutions_of(study_with({"realizations=5", "users=1", "antennas=" + found.sweep[0].second},
                                alone[i % 4]))
            .at(found.realization);
    EXPECT_EQ(found.label, names[i % 4]);
    EXPECT_EQ(found.trace, expected.trace) << found.label;
    EXPECT_EQ(found.tx_beamformer, expected.tx_beamformer) << found.label;
  }
}

TEST(OwnKeys, WhatCannotBeHonouredIsRefusedByName) {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"fpas:effort=2", "fpas does not use the key effort"},
      {"fp-bsum-hd:duplex=tdd", "does not use the key duplex"},
      {"fpas:users=2", "users cannot be set on one scheme"},
      {"fpas:seed=2", "seed cannot be set on one scheme"},
      {"sca-bsum:precision=single", "needs double"},
      {"fpas:antenas=2", "the nearest known one is 'antennas'"},
      {"fpas:antennas=65", "fpas:antennas=65: antennas: 65 is out of range"},
      {"fpas:antennas", "not of the form KEY=VALUE"},
      {"fpas:antennas=2:Antennas=3", "given twice"},
      {"fpas:label=", "label"},
      {"fpas:label=a,2", "no comma"},
      {"fpas,global:label=fpas", "fpas is listed twice"},
      {"fpas:weights=1,2", "fpas:weights=1,2: weights: 2 given"},
      {"fpas:antennas=64:region=1", "fpas:antennas=64:region=1: tx_antennas = 64"}};
  for (const auto& fault : faults)
    EXPECT_THAT(refusal_of([&] { summary_of(study_with({"schemes=" + fault.first})); }),
                HasSubstr(fault.second));
  Study stale = study_with({"schemes=fpas:antennas=2"});
  stale.schemes = {Scheme::kGlobal};
  EXPECT_THAT(refusal_of([&] { summary_of(stale); }), HasSubstr("scheme_texts"));
}

TEST(OwnKeys, SurviveFilesShardsResumingEvaluationAndPlots) {
  const Scratch scratch;
  const std::string run =
      R"sh(movant run -n 9 --backend cpu --set users=1 --sweep si_db=-100,-90 --save solutions --scheme 'fpas:antennas=3:weights=2,1,fpas:duplex=tdd:label==λ/2 "$(touch hit)"' )sh";
  const Exit exit = shell(scratch, "set -e; " + run + "--out whole; for i in 0 1; do " + run +
                                       R"(--shard $i/2 --out s$i; done
      movant merge s0 s1 --out merged; movant run whole/scenario.toml --save solutions --out again
      cp -r whole torn; truncate -s 500 torn/realizations.csv; rm torn/summary.json; movant run --resume --out torn
      for folder in merged again torn; do cmp {whole,$folder}/realizations.csv; cmp {whole,$folder}/solutions.jsonl; done
      movant plot whole; movant evaluate --set users=1 --solutions whole/solutions.jsonl --json > verdicts.json)");
  ASSERT_EQ(exit.status, 0) << exit.errors;
  const std::string label = "=λ/2 \"$(touch hit)\"";
  EXPECT_THAT(exit.out, testing::AllOf(HasSubstr(label), HasSubstr("vs the first")));
  EXPECT_THAT(contents_of(scratch / "whole/realizations.csv"),
              HasSubstr("\n\"'=λ/2 \"\"$(touch hit)\"\"\",-100,0,"));
  const auto point =
      nlohmann::json::parse(contents_of(scratch / "whole/summary.json"))["points"][1];
  EXPECT_EQ(point["scheme"], label);
  EXPECT_EQ(point["definition"], "fpas:duplex=tdd:label=" + label);
  const auto verdicts = nlohmann::json::parse(contents_of(scratch / "verdicts.json"))["solutions"];
  EXPECT_EQ(verdicts.size(), 9 * 2 * 2);
  for (const auto& verdict : verdicts) EXPECT_NEAR(verdict["rate"], verdict["stated_rate"], 1e-9);
  EXPECT_THAT(contents_of(scratch / "whole/figures/rate.gp"),
              testing::AllOf(HasSubstr(label), HasSubstr("#4D4D4D"), HasSubstr("#0072B2")));
  EXPECT_THAT(contents_of(scratch / "whole/figures/antennas-fpas-2.gp"), HasSubstr(label));
  EXPECT_FALSE(std::filesystem::exists(scratch / "hit") ||
               std::filesystem::exists(scratch / "whole/figures/hit"));
  EXPECT_THAT(
      shell(scratch, "movant run whole/scenario.toml --scheme fpas,global --resume --out whole")
          .errors,
      HasSubstr("schemes is"));
}

TEST(SchemeTable, AKeyChangesTheResultsOfJustTheSchemesThatHonourIt) {
  const std::vector<std::pair<std::string, std::string>> changes{
      {"duplex", "tdd"},        {"order", "cyclic"},       {"inner_tolerance", "1e-8"},
      {"projection", "full"},   {"effort", "3"},           {"start", "mrt"},
      {"tolerance", "0.1"},     {"max_iterations", "1"},   {"beams", "mrt"},
      {"port_spacing", "0.26"}, {"fixed_array", "linear"}, {"tries", "9"},
      {"particles", "9"},       {"swarm_iterations", "9"}, {"score", "mrt"}};
  for (const SchemeRow& row : scheme_rows()) {
    if (row.is_given()) continue;
    const Settings crowded{std::string("schemes=") + row.name,
                           "realizations=48",
                           "antennas=6",
                           "users=2",
                           row.places_first() ? "region=6" : "region=1.3",
                           "tries=4",
                           "particles=5",
                           "swarm_iterations=2",
                           "downlink_power_dbm=0",
                           "max_iterations=5"};
    const std::vector<double> plain = rates_of(solutions_of(study_with(crowded)));
    for (const auto& [key, value] : changes) {
      const bool changed =
          rates_of(solutions_of(study_with(crowded, {joined({key, value}, "=")}))) != plain;
      EXPECT_EQ(changed, parse_scheme(row.name).honours(find_key(key))) << row.name << ", " << key;
    }
    for (const std::string& key : split(row.keys, ' ')) {
      // A scheme that cannot honour these two refuses them, as their own tests show.
      if (key == "robust" || key == "objective") continue;
      EXPECT_THAT(changes, testing::Contains(testing::Key(key)));
    }
  }
}

TEST(SchemeTable, TheHelpAndTheManualListEveryRow) {
  const Scratch scratch;
  const std::string help = shell(scratch, "movant run --help").out;
  const std::string manual = contents_of(source_file("docs/scenarios.md"));
  for (const SchemeRow& row : scheme_rows()) {
    EXPECT_THAT(help, HasSubstr(row.is_given() ? "--solutions" : row.name));
    EXPECT_THAT(manual, HasSubstr(std::string("| `") + row.name + "` | `" +
                                  joined(split(row.keys, ' '), "`, `") + "` |"));
  }
}

}  // namespace
}  // namespace movant::test
