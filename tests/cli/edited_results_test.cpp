// Whatever a user has changed in a folder of results outlives every command.
#include <fmt/format.h>

#include <map>

#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

#if defined(MOVANT_WITH_MATIO)
#include "host/io/mat/mat_v5_text.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;

class EditedResults : public testing::Test {
 protected:
  std::string succeed(const std::string& command) {
    const Exit exit = shell(scratch_, "set -e; " + command);
    EXPECT_EQ(exit.status, 0) << command << '\n' << exit.errors;
    return exit.errors;
  }
  std::string file(const std::string& name) { return contents_of(scratch_ / name); }
  std::map<std::string, std::string> files_in(const std::string& folder) {
    std::map<std::string, std::string> files;
    for (const auto& entry : std::filesystem::directory_iterator(scratch_ / folder))
      files[entry.path().filename()] = entry.is_regular_file() ? contents_of(entry) : "";
    files.erase(".lock");
    return files;
  }

  // Each edit of a copy of `folder` must stop each command that would replace the file.
  void expect_edits_kept(const std::string& folder) {
    std::ignore = scratch_.write("variable", v5_utf32_variable("mine", "x"));
    const std::vector<std::pair<std::string, std::string>> edits{
        {"results.mat", "cat variable >>"},
        {"results.mat", "truncate -s -8 o/results.mat; printf 87654321 | tr 1 @ >>"},
        {"realizations.csv", "sed -i '1s/$/,mine/;2,$s/$/,1/'"},
        {"realizations.csv", R"(sed -i -E '2s/\.[0-9]/.99/')"},
        {"realizations.csv", "echo total >>"},
        {"realizations.csv", "sed -i '$s/$/,mine/'"},
        {"solutions.jsonl", R"(sed -i '1s/}$/, "mine": 1}/')"},
        {"solutions.jsonl", R"(sed -i -E '1s/"rate": /&1/')"},
        {"solutions.jsonl", "echo {} >>"},
        {"summary.csv", "sed -i '1s/$/,mine/;2,$s/$/,1/'"},
        {"summary.csv", R"(sed -i -E '2s/\.[0-9]/.99/')"},
        {"summary.json", R"(sed -i '1s/$/"mine": 1,/')"},
        {"summary.json", R"(sed -i 's/"stderr": /&1/;s/: 10\./: 11./')"}};
    const std::vector<std::string> commands{run_ + "--overwrite --out o",
                                            fmt::format("movant merge {} --overwrite -o o", folder),
                                            "movant run --backend cpu --resume -n 9 --out o"};
    for (const auto& [name, edit] : edits) {
      succeed(fmt::format("rm -rf o; cp -r {} o; {} o/{}", folder, edit, name));
      const auto before = files_in("o");
      for (const std::string& command : commands) {
        const Exit exit = shell(scratch_, command);
        // An older release's solutions have no checksum, and an extension copies them as they are.
        if (exit.status == 0 && name == "solutions.jsonl" && &command == &commands.back()) {
          EXPECT_THAT(file("o/" + name), testing::StartsWith(split(before.at(name), '\n')[0]));
          EXPECT_THAT(before.at("run.json"), testing::Not(HasSubstr("solutions_checksum")));
          continue;
        }
        EXPECT_EQ(exit.status, 2) << edit << name << '\n' << command;
        EXPECT_THAT(exit.errors, HasSubstr(name));
        EXPECT_TRUE(files_in("o") == before) << edit << name << '\n' << command;
      }
    }
  }

  Scratch scratch_;
  const std::string run_ =
      "movant run --backend cpu -n 4 --scheme fp-bsum,fpas --save solutions,mat ";
  const std::string stored_ = source_file("tests/stored/version-1/");
};

TEST_F(EditedResults, StopEveryCommandThatWouldReplaceThem) {
  succeed(run_ + "--out first");
  expect_edits_kept("first");
}

TEST_F(EditedResults, AreKnownInAFolderOfTheFirstRelease) { expect_edits_kept(stored_ + "run"); }

// As after Ctrl-C, the last lines have no checksum yet.
TEST_F(EditedResults, AreKnownPastTheLastCheckpointOfAStoppedRun) {
  succeed(
      "movant run --backend cpu -n 100000000 --save solutions --batch 16 --out first & "
      "until [ -f first/solutions.jsonl ] && [ $(wc -l < first/realizations.csv) -gt 9 ]; "
      "do sleep 0.01; done; kill -9 $!; wait $! || true");
  for (const auto& [edit, status] :
       {std::pair{"", 0}, {R"(3s/}$/, "mine": 1}/)", 2}, {R"(3s/"rate": /&1/)", 2}}) {
    const Exit exit =
        shell(scratch_, fmt::format("rm -rf o; cp -r first o; sed -i '{}' o/solutions.jsonl; "
                                    "{} --overwrite --out o",
                                    edit, run_));
    EXPECT_EQ(exit.status, status) << edit << exit.errors;
  }
}

TEST_F(EditedResults, AreNotSuspectedInUntouchedFoldersOfAnyRelease) {
  succeed(run_ + "--sweep antennas=2,3 --out new; cp -r new bare; rm bare/run.json bare/*.toml");
  for (const std::string& folder :
       {stored_ + "run", stored_ + "run-0.2", scratch_ / "new", scratch_ / "bare"}) {
    succeed(fmt::format("rm -rf o; cp -r {} o; movant run -n 3 --overwrite --out o", folder));
    EXPECT_EQ(files_in("o").size(), 5) << folder;
  }
}

TEST_F(EditedResults, StayBesideARunThatDoesNotNeedTheirNames) {
  succeed(run_ + "--out o; echo >> o/results.mat; truncate -s -1 o/solutions.jsonl");
  const auto before = files_in("o");
  EXPECT_THAT(succeed("movant run -n 3 --seed 2 --overwrite --out o"),
              HasSubstr("kept: results.mat, solutions.jsonl"));
  EXPECT_THAT(succeed("movant run -n 3 --overwrite --out o; movant run --resume -n 5 --out o; "
                      "PATH=$1 movant plot o"),
              testing::Not(HasSubstr("warning")));
  EXPECT_EQ(shell(scratch_, "movant run --resume --save mat --out o").status, 2);
  for (const std::string name : {"results.mat", "solutions.jsonl"})
    EXPECT_TRUE(file("o/" + name) == before.at(name)) << name;
}

TEST_F(EditedResults, DoNotHinderAResumeThatLeavesThemAlone) {
  succeed(run_ + "--out o; for f in results.mat summary.csv; do echo >> o/$f; done");
  const auto before = files_in("o");
  succeed("movant run --resume --out o");
  EXPECT_TRUE(files_in("o") == before);
}

TEST_F(EditedResults, AManifestIsCopiedBeforeItIsWrittenAgain) {
  succeed(run_ +
          R"(--out o; sed -i '1s/$/"mine": 1,/' o/run.json; echo '# mine' >> o/scenario.toml)");
  const auto before = files_in("o");
  EXPECT_THAT(shell(scratch_, run_ + "--overwrite --out o").errors, HasSubstr("run.json"));
  succeed("movant run --backend cpu --resume -n 9 --out o");
  EXPECT_EQ(file("o/run.edited.json"), before.at("run.json"));
  EXPECT_EQ(file("o/scenario.toml"), before.at("scenario.toml"));
}

TEST_F(EditedResults, AFigureStaysUntilItsDataChangeAndIsThenRenamed) {
  if (shell(scratch_, "command -v gnuplot").status != 0) GTEST_SKIP() << "gnuplot is missing";
  succeed(
      "movant run -n 4 --out o; movant plot o; cd o/figures; echo mine | tee -a rate.svg cdf.csv");
  const auto before = files_in("o/figures");
  EXPECT_THAT(succeed("movant plot o"), HasSubstr("rate.svg was edited"));
  for (const std::string name : {"rate.svg", "cdf.csv"})
    EXPECT_TRUE(file("o/figures/" + name) == before.at(name)) << name;
  succeed("movant run -n 5 --overwrite --out o; movant plot o");
  EXPECT_TRUE(file("o/figures/rate.edited.svg") == before.at("rate.svg"));
  EXPECT_EQ(file("o/figures/cdf.edited.csv"), before.at("cdf.csv"));
  EXPECT_THAT(file("o/figures/rate.svg"), testing::EndsWith("</svg>\n\n"));
}

TEST_F(EditedResults, AScriptForOtherCurvesDrawsAWarning) {
  const std::string plot = "PATH=$1 movant plot o";
  succeed("movant run -n 4 --scheme fpas,rpa --out o; " + plot + "; echo >> o/figures/rate.gp");
  EXPECT_THAT(succeed(plot), HasSubstr("run `gnuplot rate.gp` there"));
  succeed("movant run -n 4 --scheme rpa,fpas --overwrite --out o; " + plot);
  EXPECT_THAT(succeed(plot), HasSubstr("under the wrong names"));
  EXPECT_THAT(succeed("movant run --resume -n 5 --out o"), HasSubstr("plot again"));
}

TEST_F(EditedResults, ThePapersTablesAndDataAreKept) {
  const std::string paper = "PATH=$1 movant paper tradeoff -n 2 --overwrite --out ";
  succeed(paper + "p; " + paper + "p; cp -r p old; rm old/.movant-figures.json");
  for (const char* folder : {"p", "old"}) {
    for (const auto& [name, edit] : {std::pair{"claims.md", "echo mine >>"},
                                     {"claims.csv", "sed -i '1s/$/,mine/'"},
                                     {"paper.json", R"(sed -i '1s/$/"mine": 1,/')"}}) {
      const Exit exit = shell(
          scratch_, fmt::format("rm -rf o; cp -r {} o; {} o/{}; {}o", folder, edit, name, paper));
      EXPECT_THAT(exit.errors, HasSubstr(fmt::format("{}: the file was edited", name)));
      EXPECT_THAT(file(fmt::format("o/{}", name)), HasSubstr("mine"));
    }
  }
  succeed(paper + "old; echo mine >> p/tradeoff.csv; " + paper + "p --seed 2");
  EXPECT_THAT(file("p/tradeoff.edited.csv"), testing::EndsWith("mine\n"));
}

}  // namespace
}  // namespace movant::test
#endif
