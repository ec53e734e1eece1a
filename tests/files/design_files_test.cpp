// Files of designs as people write them: each is read right, or the run says what it made of it.
#include <fmt/format.h>

#include "tests/support/designs.hpp"
#include "tests/support/process.hpp"
#if defined(MOVANT_WITH_MATIO)
#include "host/io/mat/mat_writer.hpp"
#endif

namespace movant::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class DesignFiles : public testing::Test {
 protected:
  template <class Edit>
  Heard run_lines(const Edit& edit) {
    return run_with(study_, {"mine", {}, scratch_.write("d.jsonl", lines_of(made_, edit))});
  }

  Scratch scratch_;
  Study study_ = study_with({"schemes=global", "realizations=6", "users=2", "antennas=3"});
  std::vector<Solution> made_ = solutions_of(study_);
};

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

TEST_F(DesignFiles, ASchemesOwnKeyChoosesItsSweepPoint) {
  set_sweeps(study_, {"duplex=full,tdd"});
  made_ = solutions_of(study_);
  const std::string file =
      scratch_.write("d.jsonl", lines_of(made_, [](const Solution& made, nlohmann::json& line) {
                       line["sweep"]["duplex"] = made.sweep.front().second;
                     }));
  const double right = mean_of({made_.begin() + 6, made_.end()});
  EXPECT_NEAR(run_with(study_, {"mine:duplex=tdd", {}, file}).summary.points[1].rate.mean, right,
              1e-9);
  study_.sweeps.clear();
  EXPECT_NEAR(run_with(study_, {"mine:duplex=tdd", {}, file}).mean(), right, 1e-9);
}

TEST_F(DesignFiles, AChannelFileFindsItsSweepPointByItsIdOrElseWarns) {
  Study swept = study_;
  set_sweeps(swept, {"rician_k=0,5"});
  made_ = solutions_of(swept);
  shell(scratch_, "movant draw -n 6 --set users=2 --sweep rician_k=0,5 -o c.json");
  study_.channels = scratch_ / "c.rician_k=5.json";
  const auto labelled = [&](bool with_id) {
    return run_lines([&](const Solution& made, nlohmann::json& line) {
      const std::string& value = made.sweep.front().second;
      const std::string channels = contents_of(scratch_ / ("c.rician_k=" + value + ".json"));
      line["sweep"]["rician_k"] = value;
      if (with_id) line["channels_id"] = nlohmann::json::parse(channels)["channels_id"];
    });
  };
  const double right = mean_of({made_.begin() + 6, made_.end()});
  const Heard by_id = labelled(true);
  EXPECT_NEAR(by_id.mean(), right, 1e-9);
  EXPECT_THAT(by_id.said, Not(HasSubstr("warning")));
  EXPECT_THAT(labelled(false).said, HasSubstr("warning: the designs for rician_k=0 are taken"));
  set_keys(study_, {"rician_k=5"});
  EXPECT_NEAR(labelled(false).mean(), right, 1e-9);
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

TEST_F(DesignFiles, ASweptKeyLabelsALineWithoutASweepObject) {
  set_sweeps(study_, {"paths=2,8"});
  made_ = solutions_of(study_);
  std::rotate(made_.begin(), made_.begin() + 6, made_.end());
  const Heard heard = run_lines([](const Solution& made, nlohmann::json& line) {
    line["paths"] = std::stoi(made.sweep.front().second);
  });
  for (const std::size_t i : {1, 3})
    EXPECT_NEAR(heard.summary.points[i].difference.value().mean, 0, 1e-9);
  EXPECT_THAT(heard.said, HasSubstr("do not say which they were made for"));
}

TEST_F(DesignFiles, WholeDesignsThatServeAWholeSweepDrawAWarning) {
  set_sweeps(study_, {"downlink_power_dbm=40,50"});
  EXPECT_THAT(run_lines([](const Solution&, nlohmann::json&) {}).said,
              HasSubstr("warning: the same designs are scored at every value of downlink_power"));
}

TEST_F(DesignFiles, AnEstimateInAFileIsKnownAgain) {
  for (const std::string& file : in_this_build({"e.json", "e.csv", "e.mat"})) {
    shell(scratch_, "movant draw -n 2 --set angle_error_rad=0.1 --estimate -o " + file);
    const std::string run = "movant run --set angle_error_rad=0.1 --channels " + file;
    EXPECT_THAT(shell(scratch_, run).errors, HasSubstr("gets the errors again")) << file;
    const std::string said = shell(scratch_, run + " --set given_is_estimate=true").errors;
    EXPECT_THAT(said, testing::AllOf(Not(HasSubstr("warning")), Not(HasSubstr("channels_id"))));
  }
}

TEST_F(DesignFiles, AChannelsIdKeepsDesignsOffOtherChannels) {
  const auto marked_by = [&](const std::string& options) {
    shell(scratch_, "movant draw -n 1 --set users=2 --overwrite -o c.json " + options);
    const auto id = nlohmann::json::parse(contents_of(scratch_ / "c.json"))["channels_id"];
    return GivenScheme{
        "mine",
        {},
        scratch_.write("d.jsonl", lines_of(made_, [&](const Solution&, nlohmann::json& line) {
                         line["channels_id"] = id;
                       }))};
  };
  const GivenScheme marked = marked_by("");
  EXPECT_THAT(run_with(study_, marked).said, Not(HasSubstr("warning")));
  for (const char* other : {"seed=2", "paths=4", "si_db=-80"}) {
    Study study = study_;
    set_keys(study, {other});
    EXPECT_THAT(refusal_of([&] { run_with(study, marked); }), HasSubstr("for other channels"));
    std::ostringstream report;
    EXPECT_THAT(refusal_of([&] { evaluate(study, marked.file, Format::kTable, report); }),
                HasSubstr("for other channels"));
  }
  Study swept = study_;
  set_sweeps(swept, {"paths=8,4"});
  EXPECT_THAT(refusal_of([&] { run_with(swept, marked); }), HasSubstr("at paths=4: its designs"));
  set_keys(study_, {"angle_error_rad=0.1"});
  EXPECT_THAT(run_with(study_, marked).said, HasSubstr("were made for the true channels, while"));
  made_ = solutions_of(study_);
  EXPECT_THAT(run_with(study_, marked_by("--estimate --set angle_error_rad=0.1")).said,
              Not(HasSubstr("warning")));
  EXPECT_THAT(run_with(swept, {"mine", {}, scratch_.write("d.jsonl", lines_of(made_))}).said,
              HasSubstr("warning: the sweep over paths changes the channels"));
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

#if defined(MOVANT_WITH_MATIO)
class MatDesigns : public DesignFiles {
 protected:
  // The solutions fill the pages in order.
  GivenScheme file_of(const std::vector<std::size_t>& axes,
                      const std::function<void(MatWriter&)>& more, bool powers_as_row = false) {
    const auto array = [&](std::vector<std::size_t> leading, bool complex) {
      leading.insert(leading.end(), axes.begin(), axes.end());
      return MatArray(leading, complex);
    };
    std::map<std::string, MatArray> arrays{{"tx_positions", array({2, 3}, false)},
                                           {"rx_positions", array({2, 3}, false)},
                                           {"TX_beamformer", array({3, 2}, true)},
                                           {"rx_beamformer", array({3, 2}, true)},
                                           {"uplink_power_w", array({2}, false)}};
    for (std::size_t page = 0; page < made_.size(); ++page) {
      arrays["tx_positions"].set_pairs(page, made_[page].tx_positions);
      arrays["rx_positions"].set_pairs(page, made_[page].rx_positions);
      arrays["TX_beamformer"].set_page(page, made_[page].tx_beamformer);
      arrays["rx_beamformer"].set_page(page, made_[page].rx_beamformer);
      arrays["uplink_power_w"].set_column(page, made_[page].uplink_power_w);
    }
    if (powers_as_row) arrays["uplink_power_w"].dimensions = {1, 2};
    MatWriter::write_file(scratch_ / "d.mat", false, [&](MatWriter& file) {
      for (auto& [name, values] : arrays) file.write(name, values);
      more(file);
    });
    return {"mine", {}, scratch_ / "d.mat"};
  }

  static void write_row(MatWriter& file, const std::string& name,
                        const std::vector<double>& values) {
    MatArray row({1, values.size()}, false);
    row.real = values;
    file.write(name, row);
  }
};

TEST_F(MatDesigns, AWorkspacesOtherVariablesAreNamedAndLeft) {
  const Heard heard = run_with(study_, file_of({6}, [](MatWriter& file) {
                                 write_row(file, "rate", {1, 2, 3});
                                 file.write("realization", 6.0);
                                 write_row(file, "trial", {0, 0, 0, 0, 0, 0});
                                 file.write("tx_position", 0.0);
                                 file.write("schemes", Settings{"a", "b"});
                               }));
  EXPECT_NEAR(heard.mean(), mean_of(made_), 1e-9);
  EXPECT_THAT(heard.said, HasSubstr("ignored rate, realization, schemes, trial, tx_position"));
}

TEST_F(MatDesigns, ACounterMayStartFromOne) {
  std::ranges::reverse(made_);
  const auto count = [](MatWriter& file) { write_row(file, "trial", {6, 5, 4, 3, 2, 1}); };
  EXPECT_NEAR(run_with(study_, file_of({6}, count)).mean(), mean_of(made_), 1e-9);
}

TEST_F(MatDesigns, OneDesignsPowersMayBeARow) {
  made_.resize(1);
  study_.realizations = 1;
  EXPECT_NEAR(run_with(study_, file_of(
                                   {1}, [](MatWriter&) {}, true))
                  .mean(),
              made_[0].rate, 1e-9);
}

TEST_F(MatDesigns, TheLastAxisIsTheSweepsUnlessSchemesLabelIt) {
  set_sweeps(study_, {"paths=2,8"});
  made_ = solutions_of(study_);
  const auto expect_level = [](const Heard& heard) {
    for (const std::size_t i : {1, 3})
      EXPECT_NEAR(heard.summary.points[i].difference.value().mean, 0, 1e-9);
    return heard.said;
  };
  EXPECT_THAT(expect_level(run_with(study_, file_of({6, 2}, [](MatWriter&) {}))),
              HasSubstr("its last axis has no labels"));
  set_sweeps(study_, {"paths=8,2"});
  expect_level(run_with(study_, file_of({6, 2}, [](MatWriter& file) {
                          write_row(file, "sweep_paths", {2, 8});
                        })));

  study_.sweeps.clear();
  EXPECT_THAT(refusal_of([&] {
                run_with(study_, file_of({6, 2}, [](MatWriter&) {}));
              }),
              HasSubstr("it holds the schemes '1', '2'"));
  GivenScheme named = file_of({6, 2}, [](MatWriter& file) {
    file.write("schemes", Settings{"fpas", "fpas:effort=2"});
  });
  named.name = "fpas-effort-2";
  EXPECT_NEAR(run_with(study_, named).summary.points[1].difference.value().mean, 0, 1e-9);
}
#endif

}  // namespace
}  // namespace movant::test
