// An extension that was stopped can be finished at any count from the first up.
#include <fmt/format.h>

#include <climits>
#include <nlohmann/json.hpp>
#include <set>

#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

class Extension : public testing::Test {
 protected:
  struct Stopped {};

  Extension() {
    set_sweeps(study_, {"antennas=2,3,4"});
    options_.resources = on_cpu(1, 4);
    options_.save_solutions = true;
    options_.resume = true;
  }

  // Stops once `most` units are solved. Returns how many were.
  int run_to(int count, const std::string& folder, int most = INT_MAX) {
    int solved = 0;
    study_.realizations = count;
    options_.out = scratch_ / folder;
    options_.on_rows = [&](std::span<const Row> rows) {
      solved += static_cast<int>(rows.size() / study_.schemes.size());
      if (solved >= most) throw Stopped{};
    };
    try {
      run(study_, options_);
      EXPECT_EQ(most, INT_MAX);
    } catch (const Stopped&) {
      EXPECT_FALSE(std::filesystem::exists(scratch_ / (folder + "/summary.json")));
    }
    return solved;
  }

  void expect_same(const std::string& folder, const std::string& fresh) {
    for (const std::string name : {"/realizations.csv", "/solutions.jsonl", "/scenario.toml"})
      EXPECT_TRUE(contents_of(scratch_ / (folder + name)) == contents_of(scratch_ / (fresh + name)))
          << fresh << name;
    const auto last_rate = [&](const std::string& of) {
      return nlohmann::json::parse(contents_of(scratch_ / (of + "/summary.json")))["points"]
          .back()["rate"];
    };
    EXPECT_EQ(last_rate(folder), last_rate(fresh));
    const auto names_in = [&](const std::string& of) {
      std::set<std::string> names;
      for (const auto& entry : std::filesystem::directory_iterator(scratch_ / of))
        names.insert(entry.path().filename());
      return names;
    };
    EXPECT_EQ(names_in(folder), names_in(fresh));
  }

  void expect_fresh(int count, const std::string& folder) {
    run_to(count, "fresh" + folder);
    expect_same(folder, "fresh" + folder);
  }

  Scratch scratch_;
  Study study_ = study_with({"users=2", "schemes=fp-bsum,fpas"});
  RunOptions options_;
};

TEST_F(Extension, FinishesAtAnyCountAndSolvesNothingTwice) {
  for (const int count : {8, 9, 28, 40}) {
    const std::string folder = std::to_string(count);
    run_to(8, folder);
    ASSERT_EQ(run_to(10000000, folder, 20), 20);
    EXPECT_THAT(refusal_of([&] { run_to(7, folder); }), testing::HasSubstr("has 8"));
    EXPECT_EQ(run_to(count, folder), std::max(0, count - 28) + 2 * (count - 8));
    expect_fresh(count, folder);
  }
}

TEST_F(Extension, MayBeStoppedAndChangedAgainAndAgain) {
  std::mt19937_64 generator(1);
  for (int trial = 0; trial < 10; ++trial) {
    const std::string folder = std::to_string(trial);
    run_to(8, folder, trial % 2 == 0 ? INT_MAX : 12);
    for (int sitting = 0; sitting < 3; ++sitting)
      run_to(50 + static_cast<int>(generator() % 30), folder,
             1 + static_cast<int>(generator() % 36));
    const int count = 8 + static_cast<int>(generator() % 80);
    run_to(count, folder);
    expect_fresh(count, folder);
  }
}

// What the stopped run solved past the first count came from files that have changed since.
TEST_F(Extension, NeverBlendsChannelsOrDesignsThatItCannotCheck) {
  const auto make_inputs = [&](int seed) {
    const Exit exit = shell(scratch_, fmt::format(R"(set -e
        for s in 1 {0}; do
          movant draw --set users=2 -n 30 --seed $s --overwrite -o c$s.csv
          movant run --set users=2 -n 30 --seed $s --sweep antennas=2,3,4 --save solutions --overwrite -o d$s
        done
        (awk -F, 'NR == 1 || $1 < 8' c1.csv; awk -F, 'NR > 1 && $1 >= 8' c{0}.csv) > c.csv
        (grep '"realization": [0-7],' d1/solutions.jsonl
         grep -v '"realization": [0-7],' d{0}/solutions.jsonl) > d.jsonl)",
                                                  seed));
    ASSERT_EQ(exit.status, 0) << exit.errors;
  };
  for (const std::string folder : {"channels", "designs"}) {
    study_.channels = folder == "channels" ? scratch_ / "c.csv" : "";
    if (folder == "designs") {
      set_keys(study_, {"schemes=fpas,given:label=mine"});
      options_.given = {{"mine", {}, scratch_ / "d.jsonl"}};
    }
    make_inputs(1);
    run_to(8, folder);
    run_to(30, folder, 16);
    make_inputs(2);
    run_to(20, folder);
    expect_fresh(20, folder);
  }
}

// strace kills the program as it enters its nth call of a kind that changes the folder.
TEST_F(Extension, SurvivesAKillAtEveryStep) {
  if (shell(scratch_, "strace -o /dev/null true").status != 0) GTEST_SKIP() << "it needs strace";
  run_to(8, "finished");
  run_to(8, "stopped");
  run_to(1000, "stopped", 8);
  run_to(11, "fresh11");
  const std::string resume = "movant run --backend cpu --threads 1 --resume --out o -n";
  int kills = 0;
  for (const auto& [from, count] : {std::pair{"finished", 11}, {"stopped", 8}, {"stopped", 11}}) {
    for (const char* call : {"/^rename", "/^unlink", "/^(rmdir|mkdir)", "ftruncate"}) {
      for (int nth = 1;; ++nth, ++kills) {
        const std::string killed = fmt::format(
            "rm -rf o; cp -r {} o; strace -f -o /dev/null -e 'inject={}:signal=KILL:when={}' {} {}",
            from, call, nth, resume, count);
        if (shell(scratch_, killed).status == 0) break;
        SCOPED_TRACE(killed);
        const Exit exit = shell(scratch_, resume + " 11");
        ASSERT_EQ(exit.status, 0) << exit.errors;
        expect_same("o", "fresh11");
        ASSERT_LT(nth, 100);
      }
    }
  }
  EXPECT_GT(kills, 50);
}

}  // namespace
}  // namespace movant::test
