// No command loses finished work, or a file of the user's.
#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>

#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

class KeptResults : public testing::Test {
 protected:
  void SetUp() override { succeed(run_ + "-n 24 --out o"); }

  std::string succeed(const std::string& command) {
    const Exit exit = shell(scratch_, command);
    EXPECT_EQ(exit.status, 0) << command << '\n' << exit.errors;
    return exit.errors;
  }
  std::string file(const std::string& name) { return contents_of(scratch_ / name); }
  bool has(const std::string& name) { return std::filesystem::exists(scratch_ / name); }
  std::map<std::string, std::string> files_in(const std::string& folder) {
    std::map<std::string, std::string> files;
    for (const auto& entry : std::filesystem::directory_iterator(scratch_ / folder))
      files[entry.path().filename()] = entry.is_regular_file() ? contents_of(entry) : "";
    return files;
  }
  void expect_refusal(const std::string& command, const std::string& cause) {
    const auto before = files_in("o");
    const Exit exit = shell(scratch_, command);
    EXPECT_EQ(exit.status, 2) << command;
    EXPECT_THAT(exit.errors, testing::HasSubstr(cause));
    EXPECT_TRUE(files_in("o") == before) << command;
  }
  void expect_same_results(const std::string& a, const std::string& b) {
    for (const char* name : {"/realizations.csv", "/solutions.jsonl"})
      EXPECT_TRUE(has(a + name) && file(a + name) == file(b + name)) << a << name;
  }

  Scratch scratch_;
  const std::string run_ =
      "movant run --backend cpu --scheme fp-bsum,fpas --sweep antennas=2,3 --save solutions ";
  const std::string resume_ = "movant run --backend cpu --resume --out o";
};

TEST_F(KeptResults, ResumeRefusesAFolderThatHasLostAFile) {
  for (const std::string name : {"solutions.jsonl", "realizations.csv", "run.json"}) {
    succeed(fmt::format("mv o/{} aside", name));
    expect_refusal(resume_, name);
    succeed(fmt::format("mv aside o/{}", name));
  }
}

TEST_F(KeptResults, RowsThatWereEditedOrSavedAgainNeverReachTheSummary) {
  succeed("cp o/realizations.csv rows");
  for (const char* edit :
       {R"(s/([0-9]\.[0-9]{4})[0-9]+/\1/g)", R"(s/$/\r/)", "s/,/;/g", "5d", R"(3s/\.[0-9]/.99/)"}) {
    succeed(fmt::format("sed -E '{}' rows > o/realizations.csv", edit));
    expect_refusal(resume_, "realizations.csv");
    expect_refusal(resume_ + " -n 30", "realizations.csv");
    expect_refusal("movant merge o --out m", "realizations.csv");
  }
}

TEST_F(KeptResults, ResumingAFinishedRunChangesNothing) {
  const auto before = files_in("o");
  succeed(resume_);
  EXPECT_TRUE(files_in("o") == before);
}

TEST_F(KeptResults, PlotWorksWithWhateverFilesAreThere) {
  succeed("cp -r o whole; PATH=$1 movant plot whole");
  for (const char* loss :
       {"rm solutions.jsonl", "rm realizations.csv", "rm summary.*", "rm run.json",
        "rm summary.* realizations.csv", R"(sed -i 's/$/\r/' realizations.csv)"}) {
    const std::string errors =
        succeed(fmt::format("rm -rf c; cp -r o c; (cd c; {}); PATH=$1 movant plot c", loss));
    EXPECT_THAT(errors, testing::Not(testing::HasSubstr("--resume")));
    // The first mean, to 8 digits.
    EXPECT_EQ(file("c/figures/rate.csv").substr(0, 56),
              file("whole/figures/rate.csv").substr(0, 56))
        << loss;
  }
}

TEST_F(KeptResults, OverwriteRemovesOnlyWhatARunWrote) {
  succeed("PATH=$1 movant plot o; echo mine > o/results.mat; echo mine > o/figures/sketch.png");
  const std::string scenario = "users = 2 # mine\n";
  succeed("movant run --backend cpu -n 5 --overwrite --out o " +
          scratch_.write("o/scenario.toml", scenario));
  EXPECT_EQ(file("o/scenario.toml"), scenario);
  EXPECT_EQ(file("o/results.mat"), "mine\n");
  EXPECT_THAT(files_in("o/figures"), testing::ElementsAre(testing::Key("sketch.png")));
  EXPECT_FALSE(has("o/solutions.jsonl"));
  EXPECT_EQ(read_study(scratch_ / "o").realizations, 5);
  if (kHasMatio) expect_refusal("movant run -n 5 --overwrite --save mat --out o", "results.mat");
}

TEST_F(KeptResults, AnInputIsNeverReplaced) {
  succeed("movant draw -n 2 -o o/c.csv; mv o/c.csv o/summary.csv");
  expect_refusal("movant run --channels o/summary.csv --overwrite --out o", "summary.csv");
  expect_refusal("movant draw --channels o/summary.csv --overwrite -o o/summary.csv",
                 "summary.csv");
}

TEST_F(KeptResults, FiguresSpareAnEditedScriptAndAStrangersFile) {
  succeed("PATH=$1 movant plot o; echo '# mine' >> o/figures/rate.gp");
  const std::string edited = file("o/figures/rate.gp");
  EXPECT_THAT(succeed("PATH=$1 movant plot o"), testing::HasSubstr("rate.gp was edited"));
  succeed(run_ + "-n 5 --overwrite --out o");
  EXPECT_EQ(file("o/figures/rate.gp"), edited);
  for (const std::string name : {"claims.md", "time.csv", "time.pdf"}) {
    succeed("echo mine > o/" + name);
    expect_refusal("movant paper time -n 2 --overwrite --out o", name);
    succeed("rm o/" + name);
  }
}

TEST_F(KeptResults, ResumeWithMoreRealizationsExtendsTheRun) {
  succeed(run_ + "-n 150 --out whole; cp -r o cut");
  expect_refusal(resume_ + " -n 10", "fewer");
  succeed(resume_ + " -n 150");
  expect_same_results("o", "whole");
  EXPECT_FALSE(has("o/before-extension"));
  EXPECT_EQ(nlohmann::json::parse(file("o/summary.json"))["points"][3]["rate"],
            nlohmann::json::parse(file("whole/summary.json"))["points"][3]["rate"]);
  EXPECT_EQ(shell(scratch_,
                  "ulimit -f 400; movant run --backend cpu --resume --out cut -n 150 --batch 10")
                .status,
            1);
  succeed("movant run --backend cpu --resume --out cut");
  expect_same_results("cut", "whole");
}

TEST_F(KeptResults, AFolderMovesWithItsChannelFile) {
  succeed("mkdir a; movant draw -n 9 -o a/c.json; " + run_ + "--channels a/c.json --out whole; " +
          run_ + "--channels a/c.json -n 6 --out a/o; mv a b");
  EXPECT_THAT(succeed("PATH=$1 movant plot b/o"), testing::Not(testing::HasSubstr("no map")));
  succeed("movant evaluate b/o/scenario.toml --solutions b/o/solutions.jsonl");
  succeed("movant run --backend cpu --resume --out b/o -n 9");
  expect_same_results("b/o", "whole");
}

TEST_F(KeptResults, WorkFromAnotherReleaseIsAnnouncedAndRecorded) {
  if (!kHasMatio) GTEST_SKIP() << "the stored run saves a .mat file";
  const std::string stored = source_file("tests/stored/version-1/run");
  for (const std::string& command :
       {fmt::format("cp -r {} n; movant run --backend cpu --resume --out n -n 9", stored),
        fmt::format("rm -r n; movant merge {} --out n", stored)}) {
    EXPECT_THAT(succeed(command),
                testing::HasSubstr(fmt::format("releases 0.1.0 and {}", version())));
    EXPECT_EQ(nlohmann::json::parse(file("n/summary.json"))["movant_version"],
              fmt::format("0.1.0; {}", version()));
  }
}

TEST_F(KeptResults, DrawReportsAFullDiskInEveryFormat) {
  for (const std::string& options :
       in_this_build({"-o o/c.json", "-o o/c.csv", "-o o/c.mat", "--v7.3 -o o/c.mat"})) {
    const auto before = files_in("o");
    const Exit exit = shell(scratch_, "ulimit -f 100; movant draw -n 500 " + options);
    EXPECT_EQ(exit.status, 1) << options;
    EXPECT_THAT(exit.errors, testing::HasSubstr("o/c."));
    EXPECT_TRUE(files_in("o") == before) << options;
  }
}

TEST(OlderRows, GainTheFairColumnsWhenTheRunGoesOn) {
  if (!kHasMatio) GTEST_SKIP() << "the stored run saves a .mat file";
  const Scratch scratch;
  const std::string stored = source_file("tests/stored/version-1/run");
  const Exit exit = shell(
      scratch, fmt::format("set -e; cp -r {0} whole; cp -r {0} torn; rm torn/summary.* "
                           "torn/results.mat; truncate -s -9 torn/realizations.csv\n"
                           "for folder in whole torn; do movant run --backend cpu --resume --out "
                           "$folder; done; cmp {0}/realizations.csv whole/realizations.csv",
                           stored));
  ASSERT_EQ(exit.status, 0) << exit.errors;
  const std::vector<std::string> before = split(contents_of(stored + "/realizations.csv"), '\n');
  const std::vector<std::string> after =
      split(contents_of(scratch / "torn/realizations.csv"), '\n');
  EXPECT_THAT(after.at(0), testing::StartsWith(before.at(0) + ",least_rate,geometric_mean_rate"));
  EXPECT_THAT(after.at(2), testing::StartsWith(before.at(2) + ",nan,nan"));
  EXPECT_THAT(after.at(4), testing::Not(testing::HasSubstr("nan")));
}

}  // namespace
}  // namespace movant::test
