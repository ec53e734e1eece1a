// A user's scheme beside movant's: its beams, its own calls to solve(), and its folders.
#include <fmt/format.h>

#include "tests/support/designs.hpp"
#include "tests/support/process.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;
using testing::Not;

GivenScheme copy_of(Scheme scheme, const std::string& name, bool whole) {
  return {name, [=](const DesignRequest& request) {
            std::vector<Design> designs;
            for (std::size_t i = 0; i < request.channels.size(); ++i) {
              const Solution found = solve(request.scenario, request.channels[i], scheme,
                                           request.precision, request.seed, request.numbers[i]);
              designs.push_back({found.tx_positions, found.rx_positions, found.tx_beamformer,
                                 found.rx_beamformer, found.uplink_power_w});
              if (!whole) designs.back() = {found.tx_positions, found.rx_positions};
            }
            return designs;
          }};
}

std::string table_in_one_line(const Summary& summary) {
  std::string table = to_table(summary);
  replace_all(table, "\n", " ");
  return table;
}

TEST(FairComparisons, TheTableSaysWhereBeamsDifferAndItsAdviceLevelsThem) {
  for (const Scheme baseline : {Scheme::kFpas, Scheme::kFpBsum}) {
    for (const bool whole : {false, true}) {
      const std::string name = name_of(baseline);
      const Summary uneven = run_with(study_with({"realizations=20", "schemes=" + name}),
                                      copy_of(baseline, "mine", whole))
                                 .summary;
      EXPECT_EQ(uneven.points[0].beams, "fp");
      EXPECT_EQ(uneven.points[1].beams, whole ? "own" : "best");
      EXPECT_THAT(
          table_in_one_line(uneven),
          HasSubstr(fmt::format("put :beams=best on {}{}.", whole ? "mine and " : "", name)));
      const Summary level =
          run_with(study_with({"realizations=20", "schemes=" + name + ":beams=best"}),
                   copy_of(baseline, whole ? "mine:beams=best" : "mine", whole))
              .summary;
      EXPECT_NEAR(level.points[1].difference.value().mean, 0, 1e-6) << name;
      EXPECT_THAT(to_table(level), Not(HasSubstr("beams differ")));
    }
  }
}

TEST(FairComparisons, BeamsForAnotherAimAreNotCalledLevel) {
  const auto table_of = [](const Settings& keys) {
    const GivenScheme row{"mine", {}, {}, {Design{{{0, 0}, {1, 0}}, {{0, 0}, {1, 0}}}}};
    return table_in_one_line(
        run_with(study_with({"realizations=2", "antennas=2"}, keys), row).summary);
  };
  EXPECT_THAT(table_of({"objective=max-min", "schemes=fp-bsum:objective=sum-rate:beams=best"}),
              HasSubstr("mine has objective=max-min; fp-bsum"));
  EXPECT_THAT(table_of({"angle_error_rad=0.1", "schemes=global:robust=true"}),
              HasSubstr("mine has robust=false"));
  EXPECT_THAT(table_of({"beams=fp", "schemes=sca-bsum"}), HasSubstr("sca-bsum has sca"));
  EXPECT_THAT(table_of({"schemes=global:robust=true"}), Not(HasSubstr("beams differ")));
}

TEST(FairComparisons, AFunctionThatCallsSolveGetsTheRunsOwnAnswer) {
  for (const char* remedy : {"robust=false", "robust=true"}) {
    const Study study = study_with(
        {"realizations=10", "schemes=global", "seed=7", "users=2", "angle_error_rad=0.1", remedy});
    for (const int batch : {3, 10}) {
      const Heard heard = run_with(study, copy_of(Scheme::kGlobal, "mine", true), batch);
      EXPECT_NEAR(heard.mean(), heard.summary.points[0].rate.mean, 1e-6) << remedy;
    }
  }
}

TEST(FairComparisons, TheTableSaysWhoseFairRateLeavesOutTheUplink) {
  const Settings keys{"realizations=2", "schemes=fpas,fpas:duplex=downlink:label=Half"};
  EXPECT_THAT(to_table(summary_of(study_with(keys, {"objective=max-min"}))),
              HasSubstr("For Half, the fair rates"));
  EXPECT_THAT(to_table(summary_of(study_with(keys))), Not(HasSubstr("fair rates")));
}

class FoldersOfDesigns : public testing::Test {
 protected:
  // Of one antenna at x, for some of 6 realizations.
  std::string designs(const std::string& name, double x, int begin = 0, int end = 6) {
    std::string lines;
    for (int r = begin; r < end; ++r)
      lines += fmt::format(
          R"({{"realization": {}, "tx_positions": [[{}, 0]], "rx_positions": [[0, 1]]}})", r, x);
    return scratch_.write(name, lines);
  }

  Exit run_on(const std::string& file, const std::string& options) {
    return shell(scratch_,
                 fmt::format("movant run --set antennas=1 --solutions mine={} {}", file, options));
  }

  Exit merged(const std::string& first, const std::string& second,
              const std::string& options = "") {
    run_on(first, "-n 4 --shard 0/2 --overwrite --out s0");
    run_on(second, "-n 4 --shard 1/2 --overwrite --out s1 " + options);
    return shell(scratch_, "movant merge s0 s1 --overwrite --out o");
  }

  Scratch scratch_;
};

TEST_F(FoldersOfDesigns, ShardsShareTheirDesignsOrEachHasOnlyItsOwn) {
  const std::string all = designs("all.jsonl", 0);
  const std::string other = designs("other.jsonl", 1);
  EXPECT_THAT(merged(all, other).errors, HasSubstr("the designs in --solutions differ"));
  EXPECT_THAT(merged(all, designs("own1.jsonl", 1, 2, 4)).errors, HasSubstr("differ"));
  EXPECT_THAT(merged(all, all, "--slack 0.01").errors, HasSubstr("--slack"));
  EXPECT_EQ(merged(designs("own0.jsonl", 0, 0, 2), "own1.jsonl").status, 0);
  EXPECT_THAT(merged(all, all).out, HasSubstr("mine has best"));

  EXPECT_THAT(run_on(other, "-n 6 --resume --out o").errors,
              HasSubstr("not those that the run began"));
  const Exit extended = run_on(all, "-n 6 --resume --out o");
  EXPECT_THAT(extended.errors, Not(HasSubstr("warning")));
  run_on(all, "-n 6 --out fresh");
  EXPECT_EQ(contents_of(scratch_ / "o/realizations.csv"),
            contents_of(scratch_ / "fresh/realizations.csv"));
  EXPECT_THAT(run_on(all, "-n 6 --resume --out o").out, HasSubstr("mine has best"));
}

TEST_F(FoldersOfDesigns, AFilesDesignsAreNotTimed) {
  const Exit exit = run_on(designs("d.jsonl", 0), "-n 6 --scheme fpas,rpa --out o; movant plot o");
  EXPECT_THAT(exit.out, testing::ContainsRegex("\nmine [^\n]* -\n"));
  EXPECT_THAT(contents_of(scratch_ / "o/figures/time.csv"),
              testing::AllOf(HasSubstr("rpa"), Not(HasSubstr("mine"))));
}

TEST_F(FoldersOfDesigns, ResumingChecksArraysAndSaysThatItCannotCheckAFunction) {
  RunOptions options;
  options.out = scratch_ / "arrays";
  options.resume = true;
  const auto resume = [&](int count, const GivenScheme& scheme) {
    return run_with(study_with({"antennas=1", fmt::format("realizations={}", count)}), scheme, 0,
                    options)
        .said;
  };
  const auto at = [](double x) {
    return GivenScheme{"mine", {}, {}, {Design{{{x, 0}}, {{0, 1}}}}};
  };
  resume(2, at(0));
  EXPECT_THAT(refusal_of([&] { resume(4, at(1)); }), HasSubstr("not those that the run began"));
  EXPECT_THAT(resume(4, at(0)), Not(HasSubstr("cannot check")));
  options.out = scratch_ / "function";
  EXPECT_THAT(resume(2, copy_of(Scheme::kFpas, "mine", true)), Not(HasSubstr("cannot check")));
  EXPECT_THAT(resume(4, copy_of(Scheme::kFpas, "mine", true)), HasSubstr("cannot check"));
}

}  // namespace
}  // namespace movant::test
