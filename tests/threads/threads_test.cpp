// Many threads on small batches. ThreadSanitizer fails the program if they race.
#include <thread>

#include "tests/support/scratch.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

class Threads : public testing::Test {
 protected:
  Threads() {
    set_sweeps(study, {"antennas=2,3"});
    options.resources = on_cpu(6, 3);
  }

  Study study = study_with({"realizations=200", "users=2", "schemes=fp-bsum,fpas:antennas=4"});
  RunOptions options;
  Scratch scratch;
};

// The callbacks take no lock, as they are promised to come one at a time.
TEST_F(Threads, ShareAFolderChannelSourceAndTheCallbacks) {
  write_channels(study, scratch / "c.json");
  study.channels = scratch / "c.json";
  std::vector<double> rates;
  std::int64_t done = 0;
  options.out = scratch / "out";
  options.save_solutions = true;
  options.on_solution = [&](const Solution& solution) { rates.push_back(solution.rate); };
  options.resources.progress = [&](std::int64_t units, std::int64_t /*total*/) { done = units; };
  run(study, options);
  EXPECT_EQ(done, 400);
  EXPECT_EQ(rates, rates_of(solutions_of(study)));
}

TEST_F(Threads, StopTogetherWhenOneFails) {
  options.on_solution = [](const Solution& solution) {
    if (solution.realization == 100) throw std::out_of_range("enough");
  };
  EXPECT_THROW(run(study, options), std::out_of_range);
}

TEST_F(Threads, EndTogetherOnceTheIntervalsAreNarrow) {
  set_keys(study, {"schemes=fpas:beams=mrt", "realizations=100000", "until=1", "outage_rates=1"});
  options.out = scratch / "out";
  EXPECT_EQ(run(study, options).points.back().realizations, 500);
}

TEST_F(Threads, OfSeparateRunsShareNothing) {
  double other_mean = 0;
  std::jthread other([&] { other_mean = run(study, options).points[0].rate.mean; });
  const double mean = run(study, options).points[0].rate.mean;
  other.join();
  EXPECT_EQ(mean, other_mean);
}

TEST(ThreadSanitizer, CatchesARace) {
  const auto race = [] {
    static int shared = 0;
    {
      const std::jthread first([] { shared = 1; });
      const std::jthread second([] { shared = 2; });
    }
    std::exit(shared > 0 ? 0 : 1);
  };
  testing::GTEST_FLAG(death_test_style) = "threadsafe";
  EXPECT_DEATH(race(), "data race");
}

}  // namespace
}  // namespace movant::test
