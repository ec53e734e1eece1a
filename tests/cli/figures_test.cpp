// `movant plot` and `movant paper`.
#include <set>

#include "host/plots/figure_script.hpp"
#include "host/study/keys.hpp"
#include "host/util/numbers.hpp"
#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

class Figures : public testing::Test {
 protected:
  void SetUp() override {
    if (shell(scratch, "command -v gnuplot").status != 0) GTEST_SKIP() << "gnuplot is missing";
  }

  Scratch scratch;
};

void expect_pictures(const std::string& stem) {
  EXPECT_THAT(contents_of(stem + ".pdf"), testing::StartsWith("%PDF")) << stem;
  EXPECT_THAT(contents_of(stem + ".svg"), testing::HasSubstr("</svg>")) << stem;
  EXPECT_THAT(contents_of(stem + ".png"), testing::StartsWith("\x89PNG")) << stem;
}

TEST_F(Figures, PlotDrawsTheRunsOwnMeansInAnyFolder) {
  const Exit exit = shell(
      scratch,
      R"sh(out='it'\''s `touch hit` $(touch hit)'; movant run -n 20 --backend cpu --scheme fp-bsum,global --sweep antennas=2,4 --save trace --out "$out" &&
                                        movant plot "$out" && mv "$out" o)sh");
  ASSERT_EQ(exit.status, 0) << exit.errors;
  for (const std::string name : {"rate", "cdf", "convergence", "antennas-global"})
    expect_pictures(scratch / ("o/figures/" + name));
  const double mean = summary_of(study_with({"realizations=20", "antennas=2"})).points[0].rate.mean;
  EXPECT_THAT(contents_of(scratch / "o/figures/rate.csv"),
              testing::HasSubstr("fp-bsum,2," + number_text(mean)));
  EXPECT_FALSE(std::filesystem::exists(scratch / "hit"));
}

TEST_F(Figures, TheirAxesAndCurvesCanBeChosen) {
  const Exit exit = shell(scratch,
                          "set -e; movant run -n 6 --scheme fpas --sweep "
                          "gain_error_variance=1e-4,1e-3,1e-2,0.1 --sweep antennas=2,3 --out o\n"
                          "movant plot o --point 7; cp o/figures/antennas-fpas.gp map.gp; movant "
                          "plot o -x antennas --curves gain_error_variance --quantity least_rate");
  ASSERT_EQ(exit.status, 0) << exit.errors;
  using testing::HasSubstr;
  EXPECT_THAT(contents_of(scratch / "o/figures/rate.gp"),
              testing::AllOf(HasSubstr("set logscale x"), HasSubstr("'antennas=3'")));
  EXPECT_THAT(
      contents_of(scratch / "o/figures/least_rate.gp"),
      testing::AllOf(HasSubstr("set xtics ('2' 2, '3' 3)\n"), HasSubstr("'Least rate (bit/s/Hz)'"),
                     HasSubstr("'gain_error_variance=0.01'")));
  const PointSummary point = summary_of(study_with({"realizations=6", "schemes=fpas",
                                                    "gain_error_variance=0.01", "antennas=3"}))
                                 .points[0];
  EXPECT_THAT(contents_of(scratch / "o/figures/least_rate.csv"),
              HasSubstr("=0.01,3," + number_text(point.least_rate.mean)));
  EXPECT_THAT(contents_of(scratch / "map.gp"), HasSubstr("gain_error_variance=0.1, antennas=3"));
  for (const char* fault :
       {"-x users", "--quantity speed", "--point 8", "-x antennas --curves antennas"})
    EXPECT_EQ(shell(scratch, std::string("movant plot o ") + fault).status, 2) << fault;
}

TEST_F(Figures, ShowOutageUsersAndASearchsOwnSteps) {
  std::string lines;
  for (int r = 0; r < 20; ++r)
    lines += R"({"tx_positions": [[0, 0]], "rx_positions": [[0, 0]], "trace": [1, 2, )" +
             std::to_string(3 + r % 2) + "]}\n";
  std::ignore = scratch.write("mine.jsonl", lines);
  const Exit exit =
      shell(scratch,
            "movant run -n 20 --set antennas=1 --set users=1 --set outage_rates=3 "
            "--scheme pso:particles=3:swarm_iterations=25:beams=rzf --solutions "
            "mine=mine.jsonl --sweep snr_db=10,60 --save trace -o o && movant plot o");
  ASSERT_EQ(exit.status, 0) << exit.errors;
  const auto file = [&](const std::string& name) {
    return contents_of(scratch / ("o/figures/" + name));
  };
  for (const std::string name : {"outage", "downlink-user-outage", "uplink-user-outage", "users"}) {
    expect_pictures(scratch / ("o/figures/" + name));
    EXPECT_THAT(file(name + ".pdf"), testing::Not(testing::HasSubstr("/Type3")));
  }
  using testing::HasSubstr;
  EXPECT_THAT(file("outage.gp"),
              testing::AllOf(HasSubstr("set logscale y"), HasSubstr("upper limit")));
  EXPECT_THAT(file("outage.csv"), HasSubstr("mine,60,0,0,0.168"));
  EXPECT_THAT(file("convergence.csv"), testing::AllOf(HasSubstr(R"(snr_db=10, search",25,)"),
                                                      HasSubstr(R"("mine, snr_db=10",1,2,)"),
                                                      HasSubstr(R"("mine, snr_db=60",25,3.5)")));
}

TEST_F(Figures, ConvergenceGoesOnUntilEveryMeanHasSettled) {
  ASSERT_EQ(shell(scratch,
                  "movant run -n 8 --scheme fp-bsum:tolerance=0:max_iterations=300 --save "
                  "trace -o o && movant plot o")
                .status,
            0);
  const std::string data = contents_of(scratch / "o/figures/convergence.csv");
  const double last = std::stod(split(split(trimmed(data), '\n').back(), ',').at(3));
  EXPECT_NEAR(last / load_summary(scratch / "o").points[0].rate.mean, 1, 0.002);
}

TEST_F(Figures, ALabelIsTheSameAsATickAndInALegend) {
  ASSERT_EQ(shell(scratch,
                  "movant run -n 2 --scheme 'fpas:label=5% g_1^2 @a %,rpa' -o o && movant plot o")
                .status,
            0);
  for (const std::string name : {"rate", "cdf", "antennas-fpas-1"})
    EXPECT_THAT(contents_of(scratch / ("o/figures/" + name + ".svg")),
                testing::HasSubstr("5% g_1^2 @a %"));
}

TEST(Axes, AlwaysHaveNumbers) {
  std::mt19937_64 generator(1);
  std::uniform_real_distribution<double> power(-7, 2);
  for (int trial = 0; trial < 2000; ++trial) {
    const double low = std::pow(10, power(generator));
    const Axis axis{"", low, low * (1 + std::pow(10, 1.2 * power(generator) + 4)), trial % 2 == 0};
    std::set<std::string> numbers;
    for (const Tick& tick : ticks_of(axis)) {
      EXPECT_TRUE(tick.value >= axis.low * (1 - 1e-8) && tick.value <= axis.high * (1 + 1e-8));
      if (!tick.text.empty()) numbers.insert(tick.text);
    }
    EXPECT_TRUE(numbers.size() >= 2 && numbers.size() <= 10) << axis.low << ' ' << axis.high;
  }
}

TEST(Styles, AUsersOwnSchemeIsTheBoldest) {
  std::vector<Scheme> schemes = all_schemes();
  schemes.insert(schemes.end(), {Scheme::kGlobal, Scheme::kGiven});
  const std::vector<Style> styles = styles_of(schemes);
  EXPECT_TRUE(styles.back().dashes.empty());
  for (std::size_t s = 0; s + 1 < styles.size(); ++s) {
    EXPECT_LT(2 * styles[s].weight, styles.back().weight);
    EXPECT_STRNE(styles[s].colour, styles.back().colour);
  }
}

TEST_F(Figures, ALabelThatNoFontCanDrawGetsAWarning) {
  // U+0378 is unassigned.
  const Exit exit =
      shell(scratch, "movant run -n 2 --scheme fpas:label=é\xCD\xB8 -o o; movant plot o");
  EXPECT_EQ(exit.status, 0);
  EXPECT_THAT(exit.errors, testing::ContainsRegex("warning: .*can draw '\xCD\xB8'"));
}

TEST(AxisLabels, EveryKeyThatCanBeSweptHasOne) {
  for (const Key& key : all_keys())
    EXPECT_EQ(axis_label(std::string(key.name)) == key.name, key.affects(Key::kRun)) << key.name;
}

TEST_F(Figures, WithoutGnuplotTheDataIsStillWritten) {
  const Exit exit = shell(scratch, "movant run -n 5 --out o; PATH=$1 movant plot o");
  EXPECT_EQ(exit.status, 0);
  EXPECT_THAT(exit.errors, testing::HasSubstr("apt install gnuplot"));
  EXPECT_FALSE(std::filesystem::exists(scratch / "o/figures/cdf.pdf"));
  ASSERT_EQ(shell(scratch, "cd o/figures && gnuplot cdf.gp").status, 0);
  expect_pictures(scratch / "o/figures/cdf");
}

TEST_F(Figures, TextStaysText) {
  const std::string label = "='`touch hit`\"\n!touch hit";
  Gallery(scratch / "", {})
      .add(drawing_of({.name = "f",
                       .x_label = label,
                       .curves = {{label, numbered_style(0), {{0, 1}, {1, 2}}}}}));
  expect_pictures(scratch / "f");
  EXPECT_FALSE(std::filesystem::exists(scratch / "hit"));
  EXPECT_THAT(contents_of(scratch / "f.csv"), testing::Not(testing::ContainsRegex(",\"?=")));
}

TEST_F(Figures, PaperDrawsEveryExperimentAndJudgesEveryClaim) {
  const Exit exit = shell(scratch, "movant paper -n 16 --out p");
  ASSERT_EQ(exit.status, 0) << exit.errors;
  for (const std::string name :
       {"time", "convergence", "antennas-k1", "antennas-k4", "region-k1", "region-k4", "power-k1",
        "power-k4", "paths-k1", "paths-k4", "si-k1", "si-k4", "angle-error-deg", "angle-error-rad",
        "gain-error", "tradeoff"}) {
    expect_pictures(scratch / ("p/" + name));
  }
  EXPECT_THAT(exit.out,
              testing::ContainsRegex(
                  "Change in rate, angle error 0.2 rad +-10% [^\n]* -[78][0-9.]+ ± [0-9.]+% +no "));
  EXPECT_THAT(contents_of(scratch / "p/claims.csv"), testing::Not(testing::HasSubstr("nan")));
  EXPECT_EQ(shell(scratch, "movant paper -n 16 --out p").status, 2);
  EXPECT_EQ(shell(scratch, "movant paper figure-9 --out q").status, 2);
}

}  // namespace
}  // namespace movant::test
