// Least power and moving users, through files and the program.
#include <fmt/format.h>

#include "tests/support/designs.hpp"
#include "tests/support/process.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class TargetsAndUsers : public testing::Test {
 protected:
  // With both keys, and targets that some realizations miss.
  static constexpr const char* kBoth =
      "--set objective=least-power --set user_region=0.5 --set target_rate=1.5";

  [[nodiscard]] std::string succeeds(const std::string& command) const {
    const Exit exit = shell(scratch_, command);
    EXPECT_EQ(exit.status, 0) << command << '\n' << exit.errors;
    return exit.out;
  }
  [[nodiscard]] nlohmann::json json_of(const std::string& command) const {
    return nlohmann::json::parse(succeeds(command + " --json"));
  }
  void expect_success(const std::string& command) const { static_cast<void>(succeeds(command)); }

  Scratch scratch_;
};

TEST_F(TargetsAndUsers, EveryChannelFormatKeepsTheUsersDirections) {
  const std::string run = fmt::format(
      "movant run -n 5 --scheme fpas {} --set angle_error_rad=0.05 --set refit=true", kBoth);
  const auto drawn = json_of(run)["points"][0]["rate"];
  for (const std::string& file : in_this_build({"c.json", "c.csv", "c.mat"})) {
    expect_success("movant draw -n 5 --set user_region=3 -o " + file);
    EXPECT_EQ(json_of(fmt::format("{} --channels {}", run, file))["points"][0]["rate"], drawn)
        << file;
    expect_success("movant draw -n 5 -o fixed-" + file);
    EXPECT_THAT(shell(scratch_, fmt::format("{} --channels fixed-{}", run, file)).errors,
                HasSubstr("there are no user_directions"));
  }
}

TEST_F(TargetsAndUsers, ATableMayGiveTheUsersDirectionsAsAngles) {
  const std::string file =
      scratch_.write("c.csv",
                     "link,user,theta_deg,phi_deg,gain_db,phase_deg,user_theta_deg,user_phi_deg\n"
                     "uplink,0,85,95,-90,170,60,0\n");
  EXPECT_THAT(read_channels(file).at(0).uplink.at(0).user_directions.at(0),
              testing::Pointwise(testing::DoubleNear(1e-12), {std::sqrt(0.75), 0.5}));
}

TEST_F(TargetsAndUsers, SavedDesignsScoreAsTheyDid) {
  const auto own =
      json_of(fmt::format("movant run -n 20 --scheme fpas {} --out r --save solutions{}", kBoth,
                          kHasMatio ? ",mat" : ""))["points"][0];
  const double power = own["power_dbm"]["mean"];
  const int missed = own["missed_targets"]["count"];
  ASSERT_GT(missed, 0);
  for (const std::string& file : in_this_build({"r/solutions.jsonl", "r/results.mat"})) {
    const auto plain =
        json_of(fmt::format("movant evaluate --solutions {} {}", file, kBoth))["points"][0];
    EXPECT_NEAR(plain["power_dbm"]["mean"].get<double>(), power, 1e-9);
    EXPECT_EQ(plain["meeting_targets"], 20 - missed);
    const auto again = json_of(fmt::format("movant run -n 20 --scheme fpas {} --solutions mine={}",
                                           kBoth, file))["points"][1];
    EXPECT_NEAR(again["power_dbm"]["mean"].get<double>(), power, 1e-9);
  }
}

TEST_F(TargetsAndUsers, AFolderIsResumedMergedAndShown) {
  const std::string run = fmt::format(
      "movant run --scheme fpas,fpas:user_region=0 {} --sweep target_rate=0.5:0.5:2 --save "
      "solutions",
      kBoth);
  const std::string table = succeeds(run + " -n 8 --out whole");
  expect_success(fmt::format("{0} -n 5 --out longer && {0} -n 8 --out longer --resume", run));
  expect_success(
      fmt::format("{0} -n 8 --shard 0/2 --out a && {0} -n 8 --shard 1/2 --out b && movant merge a "
                  "b --out merged",
                  run));
  for (const char* folder : {"longer", "merged"})
    EXPECT_EQ(contents_of(scratch_ / folder + "/realizations.csv"),
              contents_of(scratch_ / "whole/realizations.csv"));
  EXPECT_EQ(succeeds("movant table whole"), table);
  expect_success("movant plot whole");
  for (const char* figure : {"rate", "targets", "user-antennas-fpas"})
    EXPECT_NE(contents_of(scratch_ / fmt::format("whole/figures/{}.csv", figure)), "") << figure;
}

TEST_F(TargetsAndUsers, OtherRunsHaveNoColumnsForThem) {
  const Exit exit = shell(scratch_,
                          "movant run -n 2 --out r --save solutions --set target_rate=2 && cat "
                          "r/*.csv r/*.json r/*.jsonl");
  EXPECT_THAT(exit.errors, HasSubstr("target_rate has no effect"));
  for (const char* name : {"meets_targets", "\"power_dbm", ",power_dbm", "user_positions"})
    EXPECT_THAT(exit.out, Not(HasSubstr(name)));
}

TEST_F(TargetsAndUsers, ATableSaysWhatIsNotLikeForLike) {
  std::string table = succeeds(fmt::format(
      "movant run -n 2 --scheme fpas,fpas:user_region=0:duplex=tdd:target_rate=1:label=B {}",
      kBoth));
  replace_all(table, "\n", " ");
  for (const char* note :
       {"compare with user_region=1e-6", "3 dB less", "B has its own target_rate, 1."})
    EXPECT_THAT(table, HasSubstr(note));
  for (const char* keys : {"user_region=0,1e-6,1", "user_region=0,1 --set duplex=downlink"}) {
    EXPECT_THAT(succeeds(fmt::format(
                    "movant run -n 2 --scheme fpas --set objective=least-power --sweep {}", keys)),
                Not(HasSubstr("searches for longer")));
  }
}

TEST_F(TargetsAndUsers, DirectionsAtTheUsersAreIdleForFixedUsers) {
  const auto rows = [](const char* cells) {
    return fmt::format(
        "link,user,theta_deg,phi_deg,gain_db,phase_deg,user_theta_deg,user_phi_deg\n"
        "uplink,0,85,95,-90,170,60,0\nuplink,0,40,95,-90,170,{}\n",
        cells);
  };
  const std::string run =
      "movant run --out r --resume --channels " + scratch_.write("c.csv", rows("30,20"));
  expect_success(run);
  static_cast<void>(scratch_.write("c.csv", rows(",")));
  expect_success(run);
}

TEST_F(TargetsAndUsers, ASweepTakesSingleTargetsOrLists) {
  const auto values = [](const std::string& text) {
    Study study;
    set_sweeps(study, {"target_rate=" + text});
    return study.sweeps.at(0).values;
  };
  EXPECT_EQ(values("1,2"), (Settings{"1", "2"}));
  EXPECT_EQ(values("1,2;3"), (Settings{"1,2", "3"}));
  EXPECT_EQ(values("1,2;"), (Settings{"1,2"}));
}

}  // namespace
}  // namespace movant::test
