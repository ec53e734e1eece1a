// Scenario files, settings and sweeps.
#include "host/study/scenario_file.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

std::string repeated(const std::string& text, int count) {
  std::string whole;
  for (int i = 0; i < count; ++i) whole += text;
  return whole;
}

TEST(ScenarioFile, SetsKeysAndSweeps) {
  const Scratch scratch;
  const Study study = read_study(scratch.write(
      "s.toml",
      "tx_antennas = 5\nantennas = 3\nschemes = ['fpas', 'global']\nweights = [1, 2.5]\nusers = 1\n"
      "[sweep]\nsi_db = '-100:10:-80'\nduplex = ['full', 'tdd']\n"));
  EXPECT_EQ(study.scenario.tx_antennas, 5);
  EXPECT_EQ(study.scenario.rx_antennas, 3);
  EXPECT_THAT(study.scenario.weights, testing::ElementsAre(1, 2.5));
  EXPECT_THAT(study.schemes, testing::ElementsAre(Scheme::kFpas, Scheme::kGlobal));
  EXPECT_THAT(study.sweeps.at(0).values, testing::ElementsAre("-100", "-90", "-80"));
  EXPECT_EQ(study.sweeps.at(1).key, "duplex");
  EXPECT_EQ(to_toml(parse_study(to_toml(study), "again.toml")), to_toml(study));
}

TEST(ScenarioFile, ReadsAsPeopleSaveIt) {
  const Scratch scratch;
  const std::string ascii = "antennas = 6\r\nsi_db = -75\r\n";
  std::string utf16 = "\xFF\xFE";
  for (const char c : ascii) utf16 += {c, '\0'};
  for (const std::string& text : {"\xEF\xBB\xBF" + ascii, utf16, "# l'\xE9t\xE9\n" + ascii,
                                  std::string("Antennas = 6.0\n\n\nSI_DB = \u221275")}) {
    const Scenario scenario = read_study(scratch.write("s.toml", text)).scenario;
    EXPECT_EQ(scenario.rx_antennas, 6);
    EXPECT_EQ(scenario.si_db, -75);
  }
}

TEST(ScenarioFile, StringsHoldNeitherCommentsNorNesting) {
  const std::string name = "a#" + std::string(100, '[') + ".csv";
  for (const char* quote : {"'", "\"", "'''", "\"\"\""}) {
    const std::string text = "channels = " + (quote + name) + quote + " # \xE9 [\nusers = 2";
    const Study study = parse_study(text, "s.toml");
    EXPECT_EQ(study.channels.filename(), name) << quote;
    EXPECT_EQ(study.scenario.uplink_users, 2) << quote;
  }
}

TEST(ScenarioFile, FaultsNameTheFileLineAndCause) {
  const Scratch scratch;
  const std::vector<std::pair<std::string, std::string>> faults{
      {"users = 2\nantenas = 4",
       "s.toml:2: unknown key 'antenas'; the nearest known one is 'antennas'"},
      {"\nregion = nan", "s.toml:2: region"},
      {"paths = 2.5", "s.toml:1: paths: 2.5 is not a whole number"},
      {"start = 'r#\xE9' # why", "in 'start = 'r#?''"},
      {"region = 4,5", "s.toml:1:"},
      {"region = [1, 2]", "under [sweep]"},
      {"[sweep]\nseed = [1, 2]", "s.toml:2: seed cannot be swept"},
      {"format_version = 2", "newer"},
      {"weights = " + std::string(5000, '['), "nested deeper"},
      {"start = '''\n''''\nweights = " + repeated("[']', ", 5000), "s.toml:3: nested deeper"},
      {repeated("'#'.", 5000) + "a = 1", "s.toml:1: more than 1000 dots"},
      {std::string(2 << 20, ' '), "limit"}};
  for (const auto& fault : faults) {
    EXPECT_THAT(refusal_of([&] { read_study(scratch.write("s.toml", fault.first)); }),
                testing::HasSubstr(fault.second));
  }
}

TEST(Sweeps, RangesEndWhereTheyAreMeantTo) {
  Study study;
  set_sweeps(study, {"angle_error_rad=0:0.1:0.3", "si_db=-70:-25:-120", "weights=1,2;3,4"});
  EXPECT_THAT(study.sweeps[0].values, testing::ElementsAre("0", "0.1", "0.2", "0.3"));
  EXPECT_THAT(study.sweeps[1].values, testing::ElementsAre("-70", "-95", "-120"));
  EXPECT_THAT(study.sweeps[2].values, testing::ElementsAre("1,2", "3,4"));
}

TEST(Examples, EveryScenarioFileRuns) {
  int files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(source_file("examples"))) {
    if (entry.path().extension() != ".toml") continue;
    Study study = read_study(entry.path());
    study.realizations = 1;
    for (const PointSummary& point : summary_of(study).points)
      EXPECT_GT(point.rate.mean, 0) << entry.path();
    ++files;
  }
  EXPECT_GT(files, 2);
}

}  // namespace
}  // namespace movant::test
