// A file's designs meet the sweep point and the channels that they were made for.
#include "tests/files/design_files.hpp"
#include "tests/support/process.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;
using testing::Not;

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

}  // namespace
}  // namespace movant::test
