// `movant draw` with a sweep.
#include <fmt/format.h>

#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

TEST(DrawnSweeps, EachPointsFileIsThatOfItsSettings) {
  const Scratch scratch;
  const Exit exit = shell(
      scratch,
      "movant draw -n 3 --estimate --sweep paths=2,8 --sweep angle_error_rad=0,0.1 -o d/c.json");
  ASSERT_EQ(exit.status, 0) << exit.errors;
  std::string names;
  for (const char* paths : {"paths=2", "paths=8"}) {
    for (const char* error : {"angle_error_rad=0", "angle_error_rad=0.1"}) {
      const std::string name = fmt::format("d/c.{}.{}.json", paths, error);
      write_channels(study_with({"realizations=3", paths, error}), scratch / "alone.json",
                     {.overwrite = true, .notice = {}, .estimate = true});
      EXPECT_EQ(contents_of(scratch / name), contents_of(scratch / "alone.json")) << name;
      names += name + '\n';
    }
  }
  EXPECT_EQ(exit.out, names);
}

TEST(DrawnSweeps, APointsFileGivesTheRatesOfThatPoint) {
  const Scratch scratch;
  Study swept = study_with({"realizations=3", "schemes=fpas"});
  set_sweeps(swept, {"users=1,3"});
  const std::vector<double> expected = rates_of(solutions_of(swept));
  for (const std::string& name : in_this_build({"c.csv", "c.mat"})) {
    std::vector<double> rates;
    WriteOptions options;
    options.on_point_file = [&](const std::filesystem::path& file) {
      for (const Solution& solution :
           solutions_of(study_with({"schemes=fpas", "channels=" + file.string()})))
        rates.push_back(solution.rate);
    };
    write_channels(swept, scratch / name, options);
    EXPECT_EQ(rates, expected) << name;
  }
}

TEST(DrawnSweeps, AScenarioWhoseSweepLeavesTheChannelsGetsOneFile) {
  const Scratch scratch;
  const std::string same = scratch.write("same.toml", "[sweep]\nantennas = [2, 4]\n");
  const std::string other = scratch.write("other.toml", "[sweep]\npaths = [2, 4]\n");
  EXPECT_EQ(shell(scratch, "movant draw -n 1 -o a.csv " + same + " && ls *.csv").out, "a.csv\n");
  EXPECT_EQ(shell(scratch, "movant draw -n 1 -o b.csv " + other).out,
            "b.paths=2.csv\nb.paths=4.csv\n");
  EXPECT_EQ(shell(scratch, "movant draw -n 1 -o c.csv --sweep antennas=2,4").out,
            "c.antennas=2.csv\nc.antennas=4.csv\n");
}

TEST(DrawnSweeps, NothingIsWrittenUnlessAllCanBe) {
  const std::vector<std::array<std::string, 3>> obstacles{
      {"touch d/c.paths=200.csv;", "", "d/c.paths=200.csv: the file exists"},
      {"mkdir d/c.paths=200.csv;", "--overwrite", "d/c.paths=200.csv: this is a folder"},
      {"ulimit -f 100;", "", "c.paths=200.csv"},
      {"", "--set rician_k=1", "paths=1"}};
  for (const auto& [before, options, cause] : obstacles) {
    const Scratch scratch;
    const Exit exit = shell(
        scratch, fmt::format("mkdir d; {} movant draw -n 2 --sweep paths=2,200,1 -o d/c.csv {}",
                             before, options));
    EXPECT_NE(exit.status, 0);
    EXPECT_THAT(exit.errors, testing::HasSubstr(cause));
    EXPECT_EQ(exit.out, "");
    EXPECT_EQ(shell(scratch, "ls d | grep -v 200.csv$").out, "") << cause;
  }
}

}  // namespace
}  // namespace movant::test
