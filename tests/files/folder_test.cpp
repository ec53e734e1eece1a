// Folders of results: repeating, resuming and merging them.
#include <nlohmann/json.hpp>
#include <sstream>

#include "host/io/mat/mat_reader.hpp"
#include "host/io/results/figure_ledger.hpp"
#include "host/io/results/result_folder.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

class Folder : public testing::Test {
 protected:
  Folder() {
    set_sweeps(study, {"antennas=2,3", "weights=1,2,3,4;4,3,2,1"});
    options.resources = on_cpu();
    options.save_solutions = true;
  }

  Summary run_into(const std::string& name) {
    options.out = scratch / name;
    return run(study, options);
  }
  std::string results_in(const std::string& name) {
    return contents_of(scratch / (name + "/realizations.csv")) +
           contents_of(scratch / (name + "/solutions.jsonl"));
  }
  std::string merge_refusal(const std::vector<std::filesystem::path>& names) {
    std::vector<std::filesystem::path> shards(names.size());
    std::transform(names.begin(), names.end(), shards.begin(),
                   [&](const auto& name) { return scratch / name; });
    return refusal_of([&] { merge(shards, scratch / "merged"); });
  }

  Scratch scratch;
  Study study =
      study_with({"realizations=37", "users=2", "schemes=fp-bsum,global,fpas", "region=2"});
  RunOptions options;
};

TEST_F(Folder, BytesAreTheSameForAnyThreadsAndBatch) {
  run_into("first");
  options.overwrite = true;
  for (const auto& [threads, batch] : {std::pair{1, 1}, {2, 5}, {3, 16}, {7, 1000}}) {
    options.resources = on_cpu(threads, batch);
    run_into("again");
    EXPECT_TRUE(results_in("again") == results_in("first"))
        << threads << " threads, batch " << batch;
  }
}

TEST_F(Folder, ItsScenarioFileRepeatsTheRunAndItsSummaryRecordsIt) {
  study.seed = 12345678901234567;
  const Summary summary = run_into("first");
  study = read_study(scratch / "first/scenario.toml");
  run_into("again");
  EXPECT_TRUE(results_in("again") == results_in("first"));
  const auto saved = nlohmann::json::parse(contents_of(scratch / "first/summary.json"));
  EXPECT_EQ(saved["seed"], 12345678901234567);
  EXPECT_EQ(saved["movant_version"], version());
  EXPECT_EQ(saved["backend"], "cpu");
  EXPECT_EQ(saved["device"], summary.device);
  EXPECT_EQ(saved["settings"]["region"], 2);
  EXPECT_EQ(saved["points"][11]["rate"]["mean"], summary.points.at(11).rate.mean);
}

TEST_F(Folder, ResultsAreNeverOverwrittenUnaskedNorSharedByTwoRuns) {
  run_into("out");
  EXPECT_THAT(refusal_of([&] { run_into("out"); }), testing::HasSubstr("already holds results"));
  const File other_run = lock_folder(scratch / "out");
  options.overwrite = true;
  EXPECT_THAT(refusal_of([&] { run_into("out"); }), testing::HasSubstr("another run"));
}

TEST_F(Folder, ResumingMendsFilesCutAnywhere) {
  const double mean = run_into("out").points.back().rate.mean;
  const std::string whole = results_in("out");
  options.resume = true;
  std::mt19937_64 generator(1);
  for (int trial = 0; trial < 8; ++trial) {
    for (const char* name : {"out/realizations.csv", "out/solutions.jsonl"}) {
      std::filesystem::resize_file(
          scratch / name,
          trial == 0 ? 5 : generator() % std::filesystem::file_size(scratch / name));
    }
    EXPECT_EQ(run_into("out").points.back().rate.mean, mean);
    EXPECT_TRUE(results_in("out") == whole);
  }
  study.scenario.si_db = -80;
  EXPECT_THAT(refusal_of([&] { run_into("out"); }), testing::HasSubstr("si_db"));
  EXPECT_TRUE(results_in("out") == whole);
}

TEST_F(Folder, MergedShardsAreTheWholeRun) {
  const Summary whole = run_into("whole");
  options.shard_count = 3;
  for (options.shard_index = 0; options.shard_index < 3; ++options.shard_index)
    run_into(std::to_string(options.shard_index));
  options.shard_index = 2;
  study.seed = 2;
  run_into("stranger");

  EXPECT_THAT(merge_refusal({"0", "2"}), testing::HasSubstr("shard 1/3 is missing"));
  EXPECT_THAT(merge_refusal({"0", "1", "1", "2"}), testing::HasSubstr("given twice"));
  EXPECT_THAT(merge_refusal({"0", "1", "stranger"}), testing::HasSubstr("seed"));
  const Summary merged = merge({scratch / "2", scratch / "0", scratch / "1"}, scratch / "joined");
  EXPECT_TRUE(results_in("joined") == results_in("whole"));
  EXPECT_EQ(merged.points.back().rate.p50, whole.points.back().rate.p50);
  std::filesystem::resize_file(scratch / "1/realizations.csv", 500);
  EXPECT_THAT(merge_refusal({"0", "1", "2"}), testing::HasSubstr("unfinished"));
}

#if defined(MOVANT_WITH_MATIO)
TEST_F(Folder, TheMatFileHoldsEveryRate) {
  options.save_mat = true;
  std::vector<double> rates;
  options.on_solution = [&](const Solution& solution) { rates.push_back(solution.rate); };
  run_into("out");
  const MatArray saved = MatReader::open(scratch / "out/results.mat")->read("rate");
  ASSERT_THAT(saved.dimensions, testing::ElementsAre(37, 3, 4));
  for (std::size_t row = 0; row < rates.size(); ++row)
    EXPECT_EQ(saved.real[row / 111 * 111 + row % 3 * 37 + row % 111 / 3], rates[row]);
}
#else
TEST_F(Folder, WithoutMatioAMatFileIsRefusedBeforeAnyWork) {
  options.save_mat = true;
  EXPECT_THAT(refusal_of([&] { run_into("out"); }), testing::HasSubstr("apt install libmatio-dev"));
  EXPECT_FALSE(std::filesystem::exists(scratch / "out/realizations.csv"));
  EXPECT_THAT(refusal_of([&] { write_channels(Study{}, scratch / "c.mat"); }),
              testing::HasSubstr("apt install libmatio-dev"));
}
#endif

TEST_F(Folder, EvaluateConfirmsItsSolutionsAndNamesEachBrokenConstraint) {
  run_into("out");
  std::ostringstream report;
  EXPECT_TRUE(evaluate(study, scratch / "out/solutions.jsonl", Format::kJson, report));
  const auto verdicts = nlohmann::json::parse(report.str())["solutions"];
  EXPECT_EQ(verdicts.size(), 37 * 3 * 4);
  for (const auto& verdict : verdicts) EXPECT_NEAR(verdict["rate"], verdict["stated_rate"], 1e-9);

  const std::string lines = contents_of(scratch / "out/solutions.jsonl");
  auto broken = nlohmann::json::parse(lines.substr(0, lines.find('\n')));
  broken["tx_positions"][0][0] = 1.5;
  broken["rx_positions"][0] = broken["rx_positions"][1];
  broken["tx_beamformer"][0][0][0] = broken["uplink_power_w"][1] = 9;
  report.str("");
  EXPECT_FALSE(
      evaluate(study, scratch.write("broken.jsonl", broken.dump()), Format::kTable, report));
  for (const char* constraint : {"tx_region", "rx_spacing", "downlink_power", "uplink_power"})
    EXPECT_THAT(report.str(), testing::HasSubstr(constraint));
}

// tests/stored holds files as version 1 of each format wrote them. They must never be rewritten.
TEST(Stored, TheLedgerOfFiguresOpens) {
  const FigureLedger ledger(source_file("tests/stored/version-1/figures"));
  EXPECT_TRUE(ledger.is_untouched("rate.gp") && ledger.is_untouched("rate.csv"));
  EXPECT_FALSE(ledger.knows("mine.gp"));
}

// Release 0.2 added columns, labels and objectives to version 1.
TEST_F(Folder, AStoredRunWithTheFairMeasuresOpensWhole) {
  const std::string stored = source_file("tests/stored/version-1/run-0.2");
  const auto summary = nlohmann::json::parse(contents_of(stored + "/summary.json"));
  const Summary merged = merge({stored}, scratch / "copy");
  EXPECT_EQ(merged.points.at(1).label, "Fair");
  EXPECT_EQ(merged.points.at(1).least_rate.mean, summary["points"][1]["least_rate"]["mean"]);
  std::ostringstream report;
  EXPECT_TRUE(evaluate(read_study(stored + "/scenario.toml"), stored + "/solutions.jsonl",
                       Format::kJson, report));
}

TEST_F(Folder, StoredFilesOfVersionOneOpenWhole) {
  const std::string stored = source_file("tests/stored/version-1/");
  const auto summary = nlohmann::json::parse(contents_of(stored + "run/summary.json"));
  if (kHasMatio) {  // the run saves a .mat file
    EXPECT_EQ(merge({stored + "run"}, scratch / "copy").points.at(1).rate.mean,
              summary["points"][1]["rate"]["mean"]);
  }
  study = read_study(stored + "run/scenario.toml");
  for (const std::string& name : in_this_build({"channels.json", "channels.csv", "channels.mat"})) {
    study.channels = stored + name;
    std::ostringstream report;
    EXPECT_TRUE(evaluate(study, stored + "run/solutions.jsonl", Format::kJson, report));
    EXPECT_NEAR(nlohmann::json::parse(report.str())["points"][0]["rate"]["mean"],
                summary["points"][0]["rate"]["mean"], 1e-9)
        << name;
  }
}

}  // namespace
}  // namespace movant::test
