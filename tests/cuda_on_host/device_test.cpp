// The CUDA backend's own behaviour: its choice of route, its devices, and its answers to faults.
#include <sstream>

#include "tests/backend/targets.hpp"
#include "tests/cuda_on_host/stand_in.hpp"
#include "tests/support/scratch.hpp"

namespace movant::test {

INSTANTIATE_TEST_SUITE_P(OnHost, BackendSuite, both_routes());

namespace {

using stand_in::counts;
using stand_in::faults;
using testing::HasSubstr;

class StandInGpu : public testing::Test {
 protected:
  StandInGpu() {
    stand_in::reset();
    options.resources.backend = Backend::kCuda;
    options.resources.notice = [this](const std::string& line) { notices += line; };
  }
  void TearDown() override {
    EXPECT_EQ(counts().resources, 0) << "memory, a stream or a handle was not released";
    stand_in::reset();
  }

  std::vector<double> rates() { return rates_of(solutions_of(study, options.resources)); }

  std::string failure() {
    try {
      run(study, options);
    } catch (const std::runtime_error& error) {
      return error.what();
    }
    return "the run succeeded";
  }

  Study study =
      study_with({"realizations=150", "antennas=2", "users=2", "paths=2", "max_iterations=3"});
  RunOptions options;
  std::string notices;
  Scratch scratch;
};

TEST_F(StandInGpu, AutoTakesTheGpuAndSaysSo) {
  options.resources.backend = Backend::kAuto;
  EXPECT_EQ(run(study, options).backend, "cuda");
  EXPECT_THAT(notices, HasSubstr("cuda, on stand-in (GPU 0)"));
}

TEST_F(StandInGpu, WithoutADriverAutoTakesTheCpuAndCudaFails) {
  faults().no_driver = true;
  EXPECT_THAT(failure(), HasSubstr("no NVIDIA driver"));
  options.resources.backend = Backend::kAuto;
  EXPECT_EQ(run(study, options).backend, "cpu");
  EXPECT_THAT(notices, HasSubstr("no NVIDIA driver"));
}

TEST_F(StandInGpu, ACardThatTheBuildHasNoCodeForIsExplained) {
  faults().no_kernel_image = true;
  EXPECT_THAT(failure(), HasSubstr("rebuild"));
}

TEST_F(StandInGpu, TheRouteGoesByTheArraySize) {
  set_keys(study, {"realizations=2", "antennas=8"});
  rates();
  EXPECT_EQ(counts().products + counts().eigensolves, 0);
  set_keys(study, {"antennas=9"});
  rates();
  EXPECT_GT(counts().eigensolves, 0);
  EXPECT_EQ(counts().products, 3 * counts().eigensolves);
}

TEST_F(StandInGpu, TheFusedRouteRoundsAsTheCpuDoes) {
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("fma") || !__builtin_cpu_supports("avx2"))
    GTEST_SKIP() << "this CPU has no fused multiply-add";
#endif
  set_keys(study, {"realizations=5", "antennas=4", "users=4", "schemes=fp-bsum,fp-gd,fp-sca,fpas"});
  EXPECT_EQ(rates(), rates_of(solutions_of(study)));
}

TEST_F(StandInGpu, TwoDevicesShareTheWorkAndChangeNoBit) {
  for (const Route route : {Route::kFused, Route::kLibrary}) {
    options.resources.route = route;
    options.resources.batch = 7;
    options.resources.devices = {0};
    const std::vector<double> alone = rates();
    stand_in::reset();
    options.resources.devices = {0, 1};
    EXPECT_EQ(rates(), alone);
    EXPECT_GT(std::min(counts().launches[0], counts().launches[1]), 50)
        << "a self-check alone makes fewer launches";
  }
  options.resources.devices = {2};
  EXPECT_THAT(failure(), HasSubstr("there is no GPU 2"));
}

TEST_F(StandInGpu, SmallSweepPointsShareABatch) {
  set_keys(study, {"realizations=2"});
  set_sweeps(study, {"downlink_power_dbm=0:1:50"});
  run(study, options);
  EXPECT_LT(counts().launches[0], 2 * 51);
}

TEST_F(StandInGpu, ABatchThatDoesNotFitIsHalved) {
  for (const Route route : {Route::kFused, Route::kLibrary}) {
    stand_in::reset();
    options.resources.route = route;
    options.resources.batch = 150;
    const std::vector<double> expected = rates();
    faults().largest_allocation = 200000;
    EXPECT_EQ(rates(), expected);
    EXPECT_GT(counts().refused_allocations, 0);
  }
  faults().largest_allocation = 100;
  EXPECT_THAT(failure(), HasSubstr("out of memory"));
}

TEST_F(StandInGpu, EigensolvesAreChunkedByTheirWorkspace) {
  set_keys(study, {"realizations=3", "max_iterations=1", "uplink_users=0"});
  options.resources.route = Route::kLibrary;
  const std::vector<double> expected = rates();
  const int whole = std::exchange(counts().eigensolves, 0);
  faults().workspace_a_matrix = std::size_t{90} << 20U;
  EXPECT_EQ(rates(), expected);
  EXPECT_EQ(counts().eigensolves, 2 * whole);
}

TEST_F(StandInGpu, AFailedLaunchEndsTheRunAndKeepsTheFinishedBatches) {
  options.resources.batch = 10;
  options.out = scratch / "whole";
  run(study, options);
  const std::string whole = contents_of(scratch / "whole/realizations.csv");
  faults().failing_launch = std::exchange(counts().launches[0], 0) * 3 / 4;
  options.out = scratch / "broken";
  EXPECT_THAT(failure(), HasSubstr("unspecified launch failure"));
  const std::string kept = contents_of(scratch / "broken/realizations.csv");
  EXPECT_GT(kept.size(), whole.size() / 4);
  EXPECT_LT(kept.size(), whole.size());
  EXPECT_FALSE(std::filesystem::exists(scratch / "broken/summary.json"));

  stand_in::reset();
  options.resume = true;
  run(study, options);
  EXPECT_EQ(contents_of(scratch / "broken/realizations.csv"), whole);
}

TEST_F(StandInGpu, AnUnconvergedEigensolveFailsOnlyItsRealization) {
  options.resources.route = Route::kLibrary;
  const std::vector<double> expected = rates();
  faults().unconverged_matrix = std::exchange(counts().matrices, 0) / 2;
  const std::vector<Solution> solutions = solutions_of(study, options.resources);
  EXPECT_EQ(std::count_if(solutions.begin(), solutions.end(),
                          [](const Solution& solution) { return solution.failed; }),
            1);
  for (const Solution& solution : solutions)
    EXPECT_TRUE(solution.failed || solution.rate == expected[solution.realization]);
}

TEST_F(StandInGpu, TheSelfCheckCatchesAWrongResult) {
  faults().wrong_downloads = true;
  options.out = scratch / "out";
  EXPECT_THAT(failure(),
              testing::AllOf(HasSubstr("self-check failed"), HasSubstr("realization 0")));
  EXPECT_FALSE(std::filesystem::exists(scratch / "out/realizations.csv"));
}

TEST_F(StandInGpu, TheSelfTestCoversBothRoutesOfBothDevices) {
  std::ostringstream report;
  EXPECT_TRUE(describe_machine(true, Format::kTable, report)) << report.str();
  EXPECT_THAT(report.str(), testing::AllOf(HasSubstr("GPU 0 fused"), HasSubstr("GPU 1 library")));
}

TEST_F(StandInGpu, BenchReportsBatchesAndRoutes) {
  set_keys(study, {"region=1", "max_iterations=1"});
  std::ostringstream report;
  benchmark(study, {1e-4, options.resources}, Format::kTable, report);
  EXPECT_THAT(report.str(), testing::AllOf(HasSubstr("GPU: stand-in"), HasSubstr("batch"),
                                           HasSubstr("The library route")));
}

}  // namespace
}  // namespace movant::test
