// A mean that leaves out failed realizations says so wherever it is shown.
#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "host/commands/paper/claim_tables.hpp"
#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

class MeanOfSurvivors : public testing::Test {
 protected:
  // Designs whose first antenna is at x = 1.9 in the first `outside` of 10 realizations. That is
  // outside a region of 3, and inside one of 4.
  void write_designs(const std::string& name, int outside) {
    std::string lines;
    for (int r = 0; r < 10; ++r) {
      lines += fmt::format(
          R"({{"realization": {}, "tx_positions": [[{}, 0], [0, 0]], "rx_positions": [[1, 0], [0, 0]]}})"
          "\n",
          r, r < outside ? 1.9 : 1.0);
    }
    std::ignore = scratch_.write(name, lines);
  }
  void SetUp() override {
    write_designs("five.jsonl", 5);
    write_designs("two.jsonl", 2);
  }
  std::string file(const std::string& name) { return contents_of(scratch_ / name); }

  Scratch scratch_;
  const std::string run_ = "movant run --backend cpu -n 10 --set antennas=2 --set users=2 ";
};

TEST_F(MeanOfSurvivors, IsMarkedInTheTableAndInEveryFigure) {
  const Exit exit =
      shell(scratch_, run_ + "--set region=3 --scheme fpas --solutions mine=five.jsonl -o o");
  EXPECT_THAT(exit.out, ContainsRegex(R"(mine \(5 of 10\) +\*[0-9.]+ ± [0-9.]+ +\*[-+])"));
  EXPECT_THAT(exit.out, ContainsRegex("\nfpas +[0-9]"));
  EXPECT_THAT(shell(scratch_, "movant merge o -o m").out, HasSubstr("mine (5 of 10)"));
  // Only a function's designs are timed.
  RunOptions options;
  options.out = scratch_ / "f";
  options.given = {{"mine", [](const DesignRequest& request) {
                      std::vector<Design> designs;
                      for (const std::int64_t number : request.numbers)
                        designs.push_back({{{number < 5 ? 9.0 : 0.0, 0}}, {{0, 0}}});
                      return designs;
                    }}};
  run(study_with({"schemes=fpas", "antennas=1", "realizations=10"}), options);
  ASSERT_EQ(
      shell(scratch_, "rm m/summary.*; movant plot o && movant plot m && movant plot f").status, 0);
  for (const std::string figure :
       {"o/figures/rate", "f/figures/time", "o/figures/cdf", "m/figures/rate"}) {
    EXPECT_THAT(file(figure + ".gp"), HasSubstr("'mine (5 of 10)'")) << figure;
    EXPECT_THAT(file(figure + ".gp"), HasSubstr("'fpas'")) << figure;
    EXPECT_THAT(file(figure + ".csv"), HasSubstr(",5,10\n")) << figure;
  }
}

TEST_F(MeanOfSurvivors, IsMarkedAtItsOwnSweepPointsAndInDifferencesFromIt) {
  const Exit exit =
      shell(scratch_, run_ +
                          "--sweep region=3,4 --scheme given:label=a,given:label=b,fpas "
                          "--solutions a=five.jsonl --solutions b=two.jsonl -o o");
  EXPECT_THAT(exit.out, ContainsRegex(R"(b \(8 of 10\) +3 +\*[^*]+\*[^(]+\(5 of 10\))"));
  EXPECT_THAT(exit.out, ContainsRegex(R"(fpas +3 +[0-9][^*]+\*[^(]+\(5 of 10\))"));
  EXPECT_THAT(exit.out, ContainsRegex("\na +4 +[0-9]"));
  const auto points = nlohmann::json::parse(file("o/summary.json"))["points"];
  EXPECT_EQ(points[2]["unpaired"], 5);
  EXPECT_EQ(points[5]["unpaired"], 0);
  ASSERT_EQ(shell(scratch_, "movant plot o").status, 0);
  EXPECT_THAT(file("o/figures/rate.gp"),
              testing::AllOf(HasSubstr("'a (ringed: 5 of 10)'"), HasSubstr("$1 == 1 && $7 < $8"),
                             testing::Not(HasSubstr("$1 == 2 && $7 < $8"))));
}

TEST_F(MeanOfSurvivors, IsMarkedInThePapersTables) {
  const float nan = std::nanf("");
  const PaperOptions options;
  CaseRunner runner(options);
  Claim claim = paper_claims().front();
  claim.measure = [&](CaseRunner&, Subject) {
    return percent_above(Estimate(std::vector<float>{nan, 2, 3, 4}),
                         Estimate(std::vector<float>{1, nan, 2, 2}));
  };
  ClaimTables tables;
  tables.add(claim, runner);
  EXPECT_THAT(tables.words.at(1).at(4), testing::EndsWith("(2 of 4)"));
  const TextRow& header = tables.numbers[0];
  EXPECT_EQ(tables.numbers.at(1).at(std::ranges::find(header, "fp_bsum_failed") - header.begin()),
            "2");
}

}  // namespace
}  // namespace movant::test
