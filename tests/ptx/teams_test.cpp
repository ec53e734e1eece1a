// The teams' PTX, with its shuffles and shared memory, against the CPU backend.
#include "tests/ptx/launches.hpp"
#include "tests/ptx/program_fixture.hpp"

namespace movant::test {
namespace {

class PtxTeams : public ProgramFixture {
 protected:
  static constexpr const char* kLoops = " --scheme fp-bsum,fpas,fp-gd,fp-sca,fp-bsum-hd";

  static std::string options_of(const Settings& settings) {
    return " --set " + joined(settings, " --set ");
  }

  // Of the kernel of that name, which may have had none.
  int launches_of(const std::string& kernel, const std::string& options,
                  const std::string& environment = "") {
    const std::string out =
        shell(scratch, environment + "MOVANT_PTX_COUNTERS=1 " + kProgram + " run " + options).out;
    const std::size_t row = out.find(kernel);
    return row == out.npos ? 0 : std::stoi(out.substr(out.find(' ', row)));
  }
};

TEST_F(PtxTeams, OneLaunchDrawsSolvesAndScoresWhereATeamFits) {
  const std::string largest = options_of({"antennas=8", "users=8", "paths=16", "si_paths=16"});
  for (const std::string scheme : {"fp-bsum", "fpas", "fp-gd", "fp-sca", "fp-bsum-hd"}) {
    const std::string options = "-n 2 --set max_iterations=1 --scheme " + scheme;
    EXPECT_EQ(launches_of("TeamBody<4,4>", options), 1) << scheme;
    EXPECT_EQ(launches_of("PipelineBody", options), 0) << scheme;
  }
  EXPECT_EQ(launches_of("TeamBody<8,8>", "-n 1 --set max_iterations=1" + largest), 1);
  for (const std::string past :
       {"antennas=9", "users=9", "paths=17", "si_paths=17", "precision=double"})
    EXPECT_EQ(launches_of("TeamBody", "-n 1 --set max_iterations=1 --set " + past), 0) << past;
}

TEST_F(PtxTeams, RandomShapesAndKeysGiveTheCpusBytes) {
  std::mt19937_64 generator(11);
  for (int trial = 0; trial < 12; ++trial) {
    Settings settings = random_settings(generator, trial % 2 == 0 ? 4 : 8);
    settings.insert(settings.end(),
                    {fmt::format("paths={}", 2 + generator() % 15),
                     fmt::format("si_paths={}", generator() % 17), "max_iterations=4"});
    const std::string options =
        fmt::format("-n 3 --seed {}{}{}{}", trial, kLoops, options_of(settings),
                    trial % 3 == 0 ? " --save trace" : "");
    EXPECT_TRUE(gives_the_cpus_bytes(options)) << options;
  }
}

TEST_F(PtxTeams, ABusyUplinkAndExtremePowersGiveTheCpusBytes) {
  for (const Settings& settings :
       {Settings{"si_db=-130", "iui_db=-130"}, Settings{"uplink_share=0.8", "rx_antennas=8"},
        Settings{"downlink_power_dbm=80", "uplink_power_dbm=60"},
        Settings{"downlink_power_dbm=-40", "uplink_power_dbm=-60"}, Settings{"si_db=0"},
        Settings{"antennas=8", "users=1", "region=1.5", "projection=full"}}) {
    const std::string options =
        "-n 9 --scheme fp-bsum,fpas --set max_iterations=12" + options_of(settings);
    const std::string expected = results_of("movant", options + " --backend cpu", true);
    EXPECT_TRUE(results_of(kProgram, options, true) == expected) << options;
  }
}

TEST_F(PtxTeams, BlockedAndTwinUsersGiveTheCpusBytesBesideAFailure) {
  std::vector<Channels> given(4, draw_channels(study_with({"users=3"}).scenario, 1, 0));
  given[0].downlink[0] = given[0].uplink[0] = {};
  given[1].downlink[2] = given[1].downlink[1];
  given[1].uplink[2] = given[1].uplink[1];
  given[2].downlink = given[2].uplink = std::vector<UserPaths>(3);
  given[3].downlink[0].gains[0] = 1e20;
  const std::string options =
      " run --save solutions --set antennas=3 --set max_iterations=6 --channels " +
      scratch.write_channels(given) + kLoops;
  shell(scratch,
        "movant" + options + " --backend cpu --out cpu; " + kProgram + options + " --out gpu");
  EXPECT_THAT(contents_of(scratch / "gpu/solutions.jsonl"), testing::HasSubstr("\"failed\": true"));
  for (const std::string file : {"/realizations.csv", "/solutions.jsonl"})
    EXPECT_TRUE(contents_of(scratch / ("gpu" + file)) == contents_of(scratch / ("cpu" + file)))
        << file;
}

// With one multiprocessor, a warp takes whole tiles, and several of them.
TEST_F(PtxTeams, WarpsWorkThroughTheirTiles) {
  EXPECT_TRUE(
      gives_the_cpus_bytes("-n 300 --batch 300 --set antennas=2 --set users=2 --set paths=2",
                           "MOVANT_PTX_MULTIPROCESSORS=1 " + kProgram));
}

// On so slow a card a launch is one pass, and so ends within the iterations that repeat a sweep.
TEST_F(PtxTeams, ASolveThatIsCutShortGoesOnInTheNextLaunch) {
  const std::string slow = "MOVANT_PTX_KILOHERTZ=1 ";
  for (const Settings& sizes :
       {Settings{"users=3"}, Settings{"tx_antennas=7", "uplink_users=6", "si_paths=9"}}) {
    const std::string options =
        "-n 9 --set max_iterations=4 --set inner_tolerance=1e-4" + options_of(sizes);
    EXPECT_TRUE(gives_the_cpus_bytes(options, slow + kProgram));
    EXPECT_GT(launches_of("TeamBody", options, slow), 4);
  }
}

TEST_F(PtxTeams, ABrokenTeamKernelFails) {
  // The antennas that are padding come from 1e9 wavelengths away to the middle of the region.
  const Exit wrong = shell(scratch, program_with("0f4E6E6B28", "0f00000000") +
                                        " run -n 3 --set antennas=2 --set region=1");
  EXPECT_EQ(wrong.status, 1) << wrong.errors;
  EXPECT_THAT(wrong.errors, testing::HasSubstr("self-check failed"));

  EXPECT_NE(shell(scratch, program_with("shfl.sync.bfly", "shfl.sync.down") + " run -n 3").status,
            0);

  const Exit racing = shell(scratch, program_with("bar.warp.sync", "//  warp.sync") + " run -n 3");
  EXPECT_EQ(racing.status, ptx::kFaultStatus);
  EXPECT_THAT(racing.errors, testing::ContainsRegex("TeamBody.*a race"));
}

}  // namespace
}  // namespace movant::test
