// The commands' output and exit statuses.
#include <nlohmann/json.hpp>

#include "kernels/cuda/devices.hpp"
#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;

TEST(Commands, RunPrintsATableOrJsonAndKeepsMessagesApart) {
  const Scratch scratch;
  const Exit table = shell(scratch, "movant run -n 40 --scheme fp-bsum,fpas --backend cpu");
  EXPECT_EQ(table.status, 0);
  for (const char* column :
       {"rate ± 95%", "vs fp-bsum", "downlink", "uplink", "served", "iterations", "per second"})
    EXPECT_THAT(table.out, HasSubstr(column));
  EXPECT_THAT(table.errors, HasSubstr("backend: cpu"));
  const Exit json = shell(scratch,
                          "echo 'users = 3' > s.toml; movant run s.toml --set users=2 -n 40 "
                          "--backend cpu --json --out o");
  EXPECT_EQ(json.out, contents_of(scratch / "o/summary.json"));
  EXPECT_EQ(nlohmann::json::parse(json.out)["points"][0]["rate"]["mean"],
            summary_of(study_with({"users=2", "realizations=40"})).points[0].rate.mean);
}

TEST(Commands, BadInputExitsTwoAndNamesTheKey) {
  const Scratch scratch;
  const std::vector<std::pair<std::string, std::string>> faults{
      {"--set antenas=4", "'antennas'"},
      {"--set si_db=nan", "si_db"},
      {"--set region=inf", "region"},
      {"--set region=65", "region"},
      {"--set users=-1", "users"},
      {"--set users=0", "users"},
      {"--set antennas=65", "antennas"},
      {"--set paths=1025", "paths"},
      {"--set weights=1,2", "weights"},
      {"--set weights=0,0 --set users=1", "weights"},
      {"--set duplex=half", "duplex"},
      {"--set effort=0", "effort"},
      {"--set antennas=9 --set region=0.9", "a region of 1 would do"},
      {"--set distance_min_m=200", "distance_min_m"},
      {"--set uplink_share=0.5 --set weights=1,1", "uplink_share"},
      {"--sweep antennas=4,64 --set region=2", "antennas=64"},
      {"--sweep si_db=0:0:1", "si_db"},
      {"--scheme best", "schemes"},
      {"-n 0", "realizations"},
      {"--threads 0", "--threads"},
      {"--shard 3/3", "--shard"},
      {"--channels absent.json", "absent.json"},
      {"absent.toml", "absent.toml"},
      {"--colour", "--colour"},
      {"--shceme fpas", "did you mean --scheme?"},
      {"--antennas 8", "did you mean --set antennas=8?"},
      {"--set si_db -100", "did you mean --set si_db=-100?"},
      {"--sweep downlink_power_dbm=20:50:10", "did you mean 20:10:50?"}};
  for (const auto& [options, named] : faults) {
    const Exit exit = shell(scratch, "movant run --out o " + options);
    EXPECT_EQ(exit.status, 2) << options;
    EXPECT_THAT(exit.errors, HasSubstr(named));
    EXPECT_EQ(exit.out, "");
    EXPECT_FALSE(std::filesystem::exists(scratch / "o"));
  }
}

TEST(Commands, ARangeInNumpysOrderGetsAWarning) {
  const Scratch scratch;
  EXPECT_THAT(shell(scratch, "movant run -n 1 --sweep antennas=2:8:2").errors,
              HasSubstr("warning: the range 2:8:2 has only the value 2"));
  EXPECT_THAT(shell(scratch, "movant run -n 1 --sweep antennas=2:2:8").errors,
              testing::Not(HasSubstr("warning")));
}

TEST(Commands, TheTableFitsEightyColumns) {
  const Scratch scratch;
  for (const char* options :
       {"--scheme fp-bsum,global,fpas",
        "--scheme fpas,global:objective=max-min --sweep antennas=2,16 --sweep "
        "downlink_power_dbm=20,30",
        "--scheme fp-bsum:tolerance=1e-2:max_iterations=5000:inner_tolerance=1e-2,fpas --sweep "
        "gain_error_variance=0,0.1"}) {
    const std::string table = shell(scratch, std::string("movant run -n 4 ") + options).out;
    EXPECT_THAT(table, testing::AllOf(HasSubstr("  bound"), HasSubstr("  per s\n")));
    for (const std::string& line : split(table, '\n'))
      EXPECT_LE(line.size() - std::count(line.begin(), line.end(), '\xB1'), 80) << line;
  }
}

TEST(Commands, AFailedRealizationExitsOneWithItsIndex) {
  const Scratch scratch;
  std::vector<Channels> given(3, draw_channels({}, 1, 0));
  given[1].uplink[0].gains[0] = 1e200;
  const Exit exit = shell(scratch, "movant run --channels " + scratch.write_channels(given));
  EXPECT_EQ(exit.status, 1);
  EXPECT_THAT(exit.errors, HasSubstr("1 of 3 failed numerically: realization 1"));
}

TEST(Commands, WithoutAGpuAutoSaysSoAndCudaFails) {
  if (!cuda::take_inventory().devices.empty()) GTEST_SKIP() << "this machine has a GPU";
  const Scratch scratch;
  EXPECT_THAT(shell(scratch, "movant run -n 1").errors, HasSubstr("no GPU, because"));
  const Exit forced = shell(scratch, "movant run -n 1 --backend cuda");
  EXPECT_EQ(forced.status, 1);
  EXPECT_THAT(forced.errors, HasSubstr("the CUDA backend cannot run"));
}

TEST(Commands, ATerminalShowsABarWithTheTimeRemaining) {
  const Scratch scratch;
  EXPECT_THAT(shell(scratch, "script -qec 'movant run -n 2000' /dev/null </dev/null").out,
              testing::ContainsRegex("\\[[#.]+\\].* remaining"));
}

TEST(Commands, TheEnvironmentChoosesTheInstructionSet) {
  const Scratch scratch;
  const auto cpu_with = [&](const std::string& name) {
    return nlohmann::json::parse(
        shell(scratch, "export MOVANT_ISA=" + name + "; movant info --json").out)["cpu"];
  };
  const nlohmann::json baseline = cpu_with("baseline");
  EXPECT_EQ(baseline["instruction_set"], baseline["instruction_sets"].back());
  for (const std::string name : baseline["instruction_sets"])
    EXPECT_EQ(cpu_with(name)["instruction_set"], name);
  EXPECT_EQ(shell(scratch, "export MOVANT_ISA=mmx; movant info").status, 2);
}

TEST(Commands, InfoAndBenchDescribeTheMachine) {
  const Scratch scratch;
  const Exit info = shell(scratch, "movant info --self-test --json");
  EXPECT_EQ(info.status, 0) << info.out;
  EXPECT_EQ(nlohmann::json::parse(info.out)["limits"]["antennas"], 64);
  const nlohmann::json self_test = nlohmann::json::parse(info.out)["self_test"];
  for (const nlohmann::json& result : self_test) {
    const bool two_fusing_sets =
        result["subject"] == "cpu avx2" && result["against"] == "cpu avx512, every scheme";
    if (result["subject"].get<std::string>().starts_with("cpu")) {
      EXPECT_EQ(result["same_bytes"], two_fusing_sets) << result;
    }
  }
  const auto bench = nlohmann::json::parse(
      shell(scratch, "movant bench --seconds 0.01 --threads 1 --backend cpu --json").out);
  EXPECT_EQ(bench["cpu"], nlohmann::json::parse(info.out)["cpu"]["name"]);
  EXPECT_EQ(bench["results"].size(), 2 * 7 - 1);
}

}  // namespace
}  // namespace movant::test
