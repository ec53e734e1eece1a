// Files of designs as people write them: each is read right, or the run says what it made of it.
#include "tests/files/design_files.hpp"
#include "tests/support/process.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST_F(DesignFiles, LinesGoByAnyNameForTheirRealization) {
  std::ranges::reverse(made_);
  for (const char* name : {"realization", "Trial", "sample_id", "mcIndex"}) {
    const Heard heard = run_lines(
        [&](const Solution& made, nlohmann::json& line) { line[name] = made.realization; });
    EXPECT_NEAR(heard.mean(), mean_of(made_), 1e-9) << name;
    EXPECT_THAT(heard.said, Not(HasSubstr("warning")));
  }
}

TEST_F(DesignFiles, AnotherNameMayCountFromOneAndOtherwiseNumbersNone) {
  const auto counted_from = [&](int first) {
    return run_lines([&](const Solution& made, nlohmann::json& line) {
      line.update({{"trial", made.realization + first}, {"channel_id", 3}, {"iterations", 7}});
    });
  };
  const Heard in_order = counted_from(100);
  EXPECT_NEAR(in_order.mean(), mean_of(made_), 1e-9);
  EXPECT_THAT(in_order.said, HasSubstr("warning: ignored channel_id, iterations, trial"));
  EXPECT_THAT(in_order.said, HasSubstr("is it 'channels_id'?"));
  std::ranges::reverse(made_);
  const Heard from_one = counted_from(1);
  EXPECT_NEAR(from_one.mean(), mean_of(made_), 1e-9);
  EXPECT_THAT(from_one.said, HasSubstr("trial 1 is taken for realization 0"));
}

TEST_F(DesignFiles, RunAndEvaluateSolveBeamsUnderTheSameKeys) {
  const auto mean_under = [&](const char* maker, const char* beams) {
    set_keys(study_, {beams});
    const double mean = run_lines([&](const Solution& made, nlohmann::json& line) {
                          line = {{"tx_positions", made.tx_positions},
                                  {"rx_positions", made.rx_positions},
                                  {"scheme", maker}};
                        }).mean();
    std::ostringstream report;
    evaluate(study_, scratch_ / "d.jsonl", Format::kJson, report);
    EXPECT_NEAR(nlohmann::json::parse(report.str())["points"][0]["rate"]["mean"], mean, 1e-9)
        << maker;
    return mean;
  };
  const double zf = mean_under("global", "beams=zf");
  const double best = mean_under("global", "beams=auto");
  EXPECT_LT(zf, best - 0.1);
  EXPECT_EQ(mean_under("fpas:beams=zf", "beams=auto"), zf);
  EXPECT_LT(mean_under("global:objective=max-min", "beams=auto"), best - 0.1);
}

TEST_F(DesignFiles, EveryStatedRateIsChecked) {
  set_keys(study_, {"realizations=50"});
  made_ = solutions_of(study_);
  const auto said_of = [&](bool whole) {
    std::string said =
        run_lines([&](const Solution& made, nlohmann::json& line) {
          if (!whole)
            line = {{"tx_positions", made.tx_positions}, {"rx_positions", made.rx_positions}};
          if (made.realization != 3) line["rate"] = std::round(100 * made.rate) / 100;
        }).said;
    std::ostringstream report;
    evaluate(study_, scratch_ / "d.jsonl", Format::kTable, report,
             [&](const std::string& line) { said += line + '\n'; });
    return std::ranges::count_if(split(said, '\n'), [](const std::string& line) {
      return line.find("warning") != std::string::npos && line.find("stated") != std::string::npos;
    });
  };
  EXPECT_EQ(said_of(true) + said_of(false), 0);
  std::swap(made_[40], made_[45]);
  EXPECT_EQ(said_of(true), 2);
  set_keys(study_, {"seed=2"});
  EXPECT_EQ(said_of(true), 2);
  EXPECT_EQ(said_of(false), 2);
}

TEST_F(DesignFiles, ACountThatEveryLineSharesNumbersNone) {
  const auto add_count = [](const Solution&, nlohmann::json& line) { line["monte_carlo"] = 1000; };
  EXPECT_NEAR(run_lines(add_count).mean(), mean_of(made_), 1e-9);
  std::ranges::reverse(made_);
  const Heard heard = run_lines([](const Solution& made, nlohmann::json& line) {
    line.update({{"drop", 0}, {"trial", made.realization}, {"seed", 2}, {"users", 2}});
  });
  EXPECT_NEAR(heard.mean(), mean_of(made_), 1e-9);
  EXPECT_THAT(heard.said, HasSubstr("numbered by trial; ignored drop, seed, users"));
  EXPECT_THAT(heard.said, HasSubstr("it has seed = 2, but its designs are scored with 1"));
  EXPECT_THAT(heard.said, Not(HasSubstr("users = ")));
}

TEST_F(DesignFiles, KeysThatComeWithThemAreShown) {
  const auto made_by = [&](const char* scheme) {
    return GivenScheme{
        "mine",
        {},
        scratch_.write("d.jsonl", lines_of(made_, [&](const Solution&, nlohmann::json& line) {
                         line["scheme"] = scheme;
                       }))};
  };
  const Heard heard = run_with(study_, made_by("global:noise_dbm=-100:angle_error_rad=0:effort=2"));
  EXPECT_THAT(heard.said, HasSubstr("designs were made, noise_dbm=-100, over the run's"));
  EXPECT_THAT(to_table(heard.summary), HasSubstr("mine is scored under noise_dbm=-100."));
  EXPECT_THAT(run_with(study_, made_by("theirs:duplex=tdd")).said, HasSubstr("made, duplex=tdd"));
  EXPECT_THAT(run_with(study_, made_by("theirs: version 2")).said, Not(HasSubstr("warning")));
  GivenScheme misnamed = made_by("fpas");
  misnamed.name = "rpa";
  EXPECT_THAT(run_with(study_, misnamed).said,
              HasSubstr("those of fpas, but they are shown as rpa"));

  // A name's keys join those that the study lists.
  set_keys(study_, {"schemes=given:label=mine:duplex=tdd"});
  misnamed.name = "mine:beams=zf";
  EXPECT_EQ(run_with(study_, misnamed).summary.study.scheme_texts,
            Settings{"given:label=mine:beams=zf:duplex=tdd"});
}

TEST_F(DesignFiles, WhatIsIgnoredIsNamedWithWhatStandsInForIt) {
  const auto renamed = [&](const char* from, const char* to) {
    return run_lines([&](const Solution& made, nlohmann::json& line) {
             line["realization"] = made.realization;
             line[to] = line[from];
             line.erase(from);
           })
        .said;
  };
  EXPECT_THAT(renamed("rx_beamformer", "U"),
              HasSubstr("warning: ignored U. The designs lack rx_b"));
  EXPECT_THAT(renamed("realization", "iteration"), HasSubstr("in their order"));
  EXPECT_THAT(renamed("nothing", "seconds"), HasSubstr("with beams; ignored seconds"));
  EXPECT_THAT(run_lines([](const Solution&, nlohmann::json& line) {
                line = {{"tx_positions", line["tx_positions"]},
                        {"rx_positions", line["rx_positions"]},
                        {"W", 1},
                        {"p", 1}};
              }).said,
              testing::ContainsRegex("warning: ignored W, p.* tx_beamformer and uplink_power_w"));
}

TEST_F(DesignFiles, TheCommandLineNamesWhatWouldHelp) {
  const auto edited = [&](const std::string& name, double scale, double shift) {
    return scratch_.write(name, lines_of(made_, [&](const Solution&, nlohmann::json& line) {
                            for (auto& position : line["tx_positions"])
                              position[0] = scale * position[0].get<double>();
                            line["rx_positions"][0] = {2 + shift, 2};
                            line["rx_positions"][1] = {0, 0};
                            line["rx_positions"][2] = {1, 0};
                          }));
  };
  const std::string keys = " --set users=2 --set antennas=3 --solutions ";
  const std::string run = "movant run -n 6" + keys;
  const std::string evaluate = "movant evaluate" + keys;
  edited("d_N=4:a.jsonl", 1, 1e-4);
  for (const auto& [command, status, named] :
       std::vector<std::tuple<std::string, int, std::string>>{
           {run + "mine:beams=zf=d_N=4:a.jsonl", 1, "--slack 0.0001"},
           {run + "mine:beams=zf=d_N=4:a.jsonl --slack 1e-4", 0, "mine has zf"},
           {evaluate + "d_N=4:a.jsonl", 1, "--slack 0.0001"},
           {evaluate + edited("far.jsonl", 100, 1), 1, "in wavelengths, from the region's centre"},
           {"sed 's/^{/{\"realization\": 0, /' far.jsonl > twice.jsonl; " + evaluate +
                "twice.jsonl",
            1, "count several times"},
           {"sed '1s/^{/{\"scheme\": \"Mine\", /' far.jsonl > named.jsonl; " + evaluate +
                "named.jsonl",
            1, "designs for different realizations"},
           {evaluate + "far.jsonl", 1, "more; --json lists them all"},
           {run + "mine=far.jsonl --set tx_antennas=2", 2, "tx_antennas: there are 3"},
           {evaluate + scratch_.write("d.npz", "PK\3\4"), 2,
            "JSON Lines, or from a MATLAB file"}}) {
    const Exit exit = shell(scratch_, command);
    EXPECT_EQ(exit.status, status) << command;
    EXPECT_THAT(exit.out + exit.errors, HasSubstr(named));
  }
}

TEST_F(DesignFiles, EvaluateFindsTheBeamsThatARunFinds) {
  const auto some_alone = [](const Solution& made, nlohmann::json& line) {
    if (made.realization % 3 < 2)
      line = {{"tx_positions", made.tx_positions}, {"rx_positions", made.rx_positions}};
  };
  const double mean = run_lines(some_alone).mean();
  std::ostringstream report;
  EXPECT_TRUE(evaluate(study_, scratch_ / "d.jsonl", Format::kJson, report));
  EXPECT_NEAR(nlohmann::json::parse(report.str())["points"][0]["rate"]["mean"], mean, 1e-9);
}

}  // namespace
}  // namespace movant::test
