// `until`: a run ends where its data say, and leaves what a plain run of that count would.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "host/run/estimates.hpp"
#include "host/statistics/outage.hpp"
#include "host/study/until.hpp"
#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;

class RunUntil : public testing::Test {
 protected:
  struct Stopped {};

  RunUntil() {
    set_sweeps(study_, {"users=1,2"});
    options_.resources = on_cpu(2);
    options_.resources.notice = [this](const std::string& line) { said_ += line + '\n'; };
    options_.save_solutions = options_.resume = true;
  }

  // Returns the count.
  std::int64_t run_in(const std::string& folder, const Settings& settings) {
    Study study = study_;
    set_keys(study, settings);
    options_.out = scratch_ / folder;
    said_.clear();
    return run(study, options_).points.at(0).realizations;
  }

  void stop_after(std::size_t rows, const std::string& folder, const Settings& settings) {
    options_.resources.batch = 37;
    options_.on_rows = [&](const std::vector<Row>& more) {
      if (more.size() >= rows) throw Stopped{};
      rows -= more.size();
    };
    EXPECT_THROW(run_in(folder, settings), Stopped);
    options_.on_rows = nullptr;
  }

  nlohmann::json points_in(const std::string& folder) {
    auto points =
        nlohmann::json::parse(contents_of(scratch_ / (folder + "/summary.json")))["points"];
    for (auto& point : points) point.erase("seconds");
    return points;
  }

  void expect_plain(const std::string& folder, std::int64_t count) {
    const std::string plain = fmt::format("plain-{}-{}", count, study_.outage_rates.at(0));
    run_in(plain, {"until=none", fmt::format("realizations={}", count)});
    for (const std::string name : {"/realizations.csv", "/solutions.jsonl"})
      EXPECT_TRUE(contents_of(scratch_ / (folder + name)) == contents_of(scratch_ / (plain + name)))
          << folder << name;
    EXPECT_EQ(points_in(folder), points_in(plain));
    // The checksums must be those of the rows as they now lie.
    EXPECT_EQ(merge({scratch_ / folder}, scratch_ / "copy", true).points[0].realizations, count);
  }

  Scratch scratch_;
  Study study_ = study_with({"schemes=fpas:beams=rzf,rpa:beams=mrt", "antennas=2", "paths=2",
                             "outage_rates=2", "realizations=100000", "until=0.09"});
  RunOptions options_;
  std::string said_;
};

TEST_F(RunUntil, EndsAtTheFirstCheckWhereEveryIntervalIsNarrow) {
  for (const std::string until : {"0.09", "22%"}) {
    set_keys(study_, {until == "0.09" ? "outage_rates=2" : "outage_rates=6"});
    const std::int64_t count = run_in(until, {"until=" + until});
    const auto is_narrow_at = [&](std::int64_t realizations) {
      Study plain = study_;
      plain.until.clear();
      plain.realizations = realizations;
      const auto allowed = [&](double estimate) {
        return until == "0.09" ? 0.09 : 0.22 * estimate;
      };
      bool narrow = true;
      for (const PointSummary& point : summary_of(plain).points) {
        narrow &= point.rate.margin95 <= allowed(point.rate.mean);
        for (const OutageKind& kind : kOutageKinds) {
          const auto [below, p, low, high, seen] = (point.*kind.member).at(0);
          narrow &= std::max(high - p, p - low) <= allowed(p);
        }
      }
      return narrow;
    };
    ASSERT_GT(count, next_check(0));
    for (std::int64_t at = next_check(0); at <= count; at = next_check(at))
      EXPECT_EQ(is_narrow_at(at), at == count) << until << ' ' << at;
    expect_plain(until, count);
  }
}

TEST_F(RunUntil, IsTheSameForAnyThreadsAndBatch) {
  const std::int64_t count = run_in("usual", {});
  for (const auto& [threads, batch] : {std::pair{1, 7}, {3, 333}, {2, 50000}}) {
    options_.resources = on_cpu(threads, batch);
    EXPECT_EQ(run_in(std::to_string(batch), {}), count);
    expect_plain(std::to_string(batch), count);
    EXPECT_EQ(summary_of(study_, options_.resources).points.back().realizations, count);
  }
}

TEST_F(RunUntil, GoesOnFromAnyStopAndSolvesNothingTwice) {
  const std::int64_t count = run_in("whole", {});
  for (const std::size_t rows : {1, 900, 1100, 1100}) stop_after(rows, "o", {});
  const auto lines = std::ranges::count(contents_of(scratch_ / "o/realizations.csv"), '\n');
  std::int64_t solved = 0;
  options_.on_rows = [&](const std::vector<Row>& rows) { solved += std::ssize(rows); };
  EXPECT_EQ(run_in("o", {}), count);
  EXPECT_EQ(lines - 1 + solved, 4 * count);
  const std::string summary = contents_of(scratch_ / "o/summary.json");
  EXPECT_EQ(run_in("o", {"realizations=200000"}), count);
  EXPECT_THAT(said_, HasSubstr("was met at"));
  EXPECT_EQ(contents_of(scratch_ / "o/summary.json"), summary);
  expect_plain("o", count);
}

TEST_F(RunUntil, ThatIsNotMetSaysSoAndCanBeGivenMore) {
  EXPECT_EQ(run_in("o", {"realizations=555"}), 555);
  EXPECT_THAT(said_,
              testing::ContainsRegex("warning: until = 0.09 was not met.*needs about [0-9]+"));
  EXPECT_EQ(load_summary(scratch_ / "o").until_met, false);
  expect_plain("o", 555);
  std::filesystem::copy(scratch_ / "o", scratch_ / "dropped");
  run_in("dropped", {"realizations=555", "until=none"});
  EXPECT_FALSE(load_summary(scratch_ / "dropped").until_met.has_value());
  const std::int64_t count = run_in("o", {});
  EXPECT_EQ(count, run_in("fresh", {}));
  EXPECT_EQ(load_summary(scratch_ / "o").until_met, true);
  expect_plain("o", count);
}

TEST_F(RunUntil, MayBeAddedNarrowedOrDroppedAndNoRowIsLost) {
  run_in("o", {"until=none", "realizations=300"});
  EXPECT_EQ(run_in("o", {}), run_in("fresh", {}));
  const std::int64_t narrower = run_in("narrower", {"until=0.07"});
  EXPECT_EQ(run_in("o", {"until=0.07"}), narrower);
  EXPECT_EQ(run_in("o", {"until=1"}), narrower);
  EXPECT_EQ(run_in("o", {"until=none", fmt::format("realizations={}", narrower + 9)}),
            narrower + 9);
  expect_plain("o", narrower + 9);

  stop_after(2400, "hopeless", {"until=1e-9"});
  EXPECT_THAT(refusal_of([&] { run_in("hopeless", {"realizations=600"}); }),
              HasSubstr("up to 640"));
  EXPECT_EQ(run_in("hopeless", {"until=none", "realizations=700"}), 700);
  expect_plain("hopeless", 700);
}

TEST_F(RunUntil, GoesOnFromAStoredFolder) {
  const std::string stored = source_file("tests/stored/version-1/run-0.3");
  std::filesystem::copy(stored, scratch_ / "o");
  const Exit exit = shell(scratch_, "movant run -o o --resume --until 0.2 -n 9999");
  ASSERT_EQ(exit.status, 0) << exit.errors;
  EXPECT_EQ(load_summary(scratch_ / "o").until_met, true);
  for (const std::string name : {"/realizations.csv", "/solutions.jsonl"}) {
    for (const std::string& line : split(contents_of(stored + name), '\n'))
      EXPECT_NE(contents_of(scratch_ / ("o" + name)).find(line), std::string::npos) << line;
  }
}

TEST_F(RunUntil, TakesGivenChannelsAndDesigns) {
  study_.sweeps.clear();
  set_keys(study_, {"realizations=3000", "users=2"});
  write_channels(study_, scratch_ / "c.json");
  study_.channels = scratch_ / "c.json";
  set_sweeps(study_, {"downlink_power_dbm=30,40"});
  options_.given = {{"mine:beams=mrt", {}, {}, {{{{0, 0}, {1, 0}}, {{0, 0}, {0, 1}}}}}};
  stop_after(3500, "o", {});
  const std::int64_t count = run_in("o", {});
  EXPECT_LT(count, 3000);
  expect_plain("o", count);
  EXPECT_EQ(run_in("o", {}), count);
  EXPECT_EQ(run_in("o", {"until=none"}), 3000);
}

TEST_F(RunUntil, IgnoresAFaultOfAFunctionBeyondItsEnd) {
  study_.sweeps.clear();
  options_.resources = on_cpu(4);
  options_.given = {
      {"mine:beams=mrt", [](const DesignRequest& request) {
         if (request.first_realization >= 500) throw std::runtime_error("too far");
         return std::vector(request.channels.size(), Design{{{0, 0}, {1, 0}}, {{0, 0}, {0, 1}}});
       }}};
  EXPECT_EQ(run_in("o", {"until=1"}), 500);
  EXPECT_THROW(run_in("p", {"until=0.001"}), SchemeError);
}

TEST_F(RunUntil, TellsHowFarItIs) {
  std::vector<std::pair<std::int64_t, std::int64_t>> reports;
  std::string width;
  options_.resources.progress = [&](auto done, auto total) { reports.emplace_back(done, total); };
  options_.resources.narrowing = [&](const std::string& text) { width = text; };
  const std::int64_t units = 2 * run_in("o", {});
  EXPECT_EQ(reports.back(), std::pair(units, units));
  reports.pop_back();
  for (const auto& [done, total] : reports) {
    EXPECT_LT(done, total);
    EXPECT_TRUE(done < 1000 || (total > units / 2 && total < 2 * units)) << done << ' ' << total;
  }
  EXPECT_THAT(width, testing::ContainsRegex("0.0[78][0-9]*, for .*0.09"));
}

TEST_F(RunUntil, BadInputExitsTwoAndNamesItsCause) {
  for (const auto& [options, cause] :
       std::map<std::string, std::string>{{"--until 0", "above 0"},
                                          {"--until=-1%", "above 0"},
                                          {"--until soon", "half-width"},
                                          {"--set until=", "half-width"},
                                          {"--until 0.1 --shard 0/2", "a shard sees only its own"},
                                          {"--until 10% --set outage_rates=0,1", "never be met"},
                                          {"--sweep until=1,2", "cannot be swept"},
                                          {"--set outage_rates=", "empty"},
                                          {"--set outage_rates=1,,2", "not a number"},
                                          {"--set outage_rates=1,-2", "out of range"},
                                          {"--set outage_rates=1,1.0", "twice"}}) {
    const Exit exit = shell(scratch_, "movant run " + options);
    EXPECT_EQ(exit.status, 2) << options;
    EXPECT_THAT(exit.errors, HasSubstr(cause)) << options;
  }
}

// strace kills the program as it enters its nth call that renames or removes a file.
TEST_F(RunUntil, SurvivesAKillAtEveryChangeOfItsFolder) {
  if (shell(scratch_, "strace -o /dev/null true").status != 0) GTEST_SKIP() << "it needs strace";
  const std::int64_t count = run_in("whole", {});
  run_in("short", {"realizations=555"});
  const std::string resume = "movant run --backend cpu --threads 1 --out o --resume -n 100000";
  int kills = 0;
  for (const char* call : {"rename", "unlink"}) {
    for (int nth = 1;; ++nth, ++kills) {
      if (shell(scratch_, fmt::format("rm -rf o; cp -r short o; strace -f -o /dev/null -e "
                                      "'inject=/^{}:signal=KILL:when={}' {}",
                                      call, nth, resume))
              .status == 0)
        break;
      const Exit exit = shell(scratch_, resume);
      ASSERT_EQ(exit.status, 0) << call << nth << exit.errors;
      EXPECT_EQ(points_in("o").at(0)["realizations"], count);
      EXPECT_EQ(shell(scratch_,
                      "cmp o/realizations.csv whole/realizations.csv && cmp "
                      "o/solutions.jsonl whole/solutions.jsonl && ! ls o/.*in-order")
                    .status,
                0)
          << call << nth;
    }
  }
  EXPECT_GE(kills, 10);
}

TEST(TimeEstimate, IsTheSameForARunInStages) {
  Job job = open_job(study_with({"realizations=1000"}), Notice{});
  const double plain = core_seconds(job);
  job.work_list.set_stages({500, 640, 1000});
  EXPECT_EQ(core_seconds(job), plain);
}

TEST(TimeEstimate, OfALongJobComesBeforeAnyWork) {
  struct Stopped {};
  for (const auto& [count, is_long] :
       {std::pair{"realizations=4e9", true}, {"realizations=9", false}}) {
    Resources resources = on_cpu();
    std::string said;
    resources.notice = [&](const std::string& line) { said += line; };
    resources.progress = [](std::int64_t done, std::int64_t /*total*/) {
      if (done > 0) throw Stopped{};
    };
    resources.batch = 1;
    EXPECT_THROW(summary_of(study_with({"schemes=global", count}), resources), Stopped);
    EXPECT_EQ(testing::Value(
                  said, testing::ContainsRegex("estimate: about [0-9]+ (days|years) on 1 thread")),
              is_long)
        << said;
  }
}

}  // namespace
}  // namespace movant::test
