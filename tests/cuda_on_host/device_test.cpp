// The CUDA backend's own behaviour: its choice of route, its devices, and its answers to faults.
#include <nlohmann/json.hpp>
#include <sstream>

#include "host/run/backends.hpp"
#include "host/run/estimates.hpp"
#include "host/run/self_check.hpp"
#include "kernels/cuda/workload.hpp"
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

  // What `auto` takes at the default sizes, without running the job.
  std::string backend_for(const Settings& settings, int threads) {
    options.resources.backend = Backend::kAuto;
    options.resources.threads = threads;
    return open_engines(options.resources, {},
                        core_seconds(open_job(study_with(settings), Notice{})))
        .backend;
  }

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

TEST_F(StandInGpu, AutoTakesTheCpuForAShortJobWithoutStartingTheDriver) {
  options.resources.backend = Backend::kAuto;
  EXPECT_EQ(run(study, options).backend, "cpu");
  EXPECT_THAT(notices, HasSubstr("would end before a GPU has started"));
  EXPECT_EQ(counts().inventories, 0);
}

TEST_F(StandInGpu, AutoTakesTheGpuForALongJobAndSaysSo) {
  EXPECT_EQ(backend_for({"realizations=1000000"}, 1), "cuda");
  EXPECT_THAT(notices, HasSubstr("cuda, on stand-in (GPU 0)"));
  EXPECT_THAT(notices, testing::Not(HasSubstr("PTX")));
  EXPECT_EQ(backend_for({"realizations=1000000"}, 256), "cpu");
  EXPECT_EQ(backend_for({"realizations=1000"}, 1), "cpu");
  EXPECT_EQ(backend_for({"realizations=1000", "schemes=global", "effort=64"}, 1), "cuda");
}

TEST_F(StandInGpu, NamingADeviceOrARouteTakesTheGpuForAnyJob) {
  options.resources.devices = {1};
  EXPECT_EQ(backend_for({"realizations=1"}, 1), "cuda");
  options.resources.devices = {};
  options.resources.route = Route::kFused;
  EXPECT_EQ(backend_for({"realizations=1"}, 1), "cuda");
}

// This program claims machine code for sm_86, and PTX for sm_75.
TEST_F(StandInGpu, ARunSaysThatItTakesTheLibraryRouteOrIgnoresIt) {
  const auto notices_of = [&](Backend backend, Route route) {
    notices = "";
    options.resources.backend = backend;
    options.resources.route = route;
    run(study, options);
    return notices;
  };
  EXPECT_THAT(notices_of(Backend::kCuda, Route::kAuto), testing::Not(HasSubstr("route")));
  EXPECT_THAT(notices_of(Backend::kCuda, Route::kLibrary), HasSubstr("takes the library route"));
  EXPECT_THAT(notices_of(Backend::kCpu, Route::kLibrary), HasSubstr("have no effect"));
}

TEST_F(StandInGpu, CompilingPtxIsAnnouncedAndWeighedAgainstTheJob) {
  for (const int capability : {80, 120}) {
    stand_in::card().capability = capability;
    notices = "";
    EXPECT_EQ(backend_for({"realizations=500000"}, 1), "cpu");
    EXPECT_THAT(notices, HasSubstr("before the driver has compiled"));
    EXPECT_EQ(backend_for({"realizations=100000000"}, 1), "cuda");
    EXPECT_THAT(notices, HasSubstr("the driver is compiling its PTX"));
  }
}

TEST_F(StandInGpu, AWatchdogIsWarnedOfOnlyWhereALaunchIsLong) {
  faults().failing_launch = 0;  // the warning comes before any work
  const auto warns = [&] {
    notices = "";
    failure();
    return notices.find("watchdog") != notices.npos;
  };
  const Study small = study;
  set_keys(study, {"realizations=1", "antennas=64", "users=1", "paths=256", "si_paths=256",
                   "precision=double", "max_iterations=0"});
  EXPECT_FALSE(warns());
  stand_in::card().has_watchdog = true;
  EXPECT_TRUE(warns());
  study = small;
  EXPECT_FALSE(warns());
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

TEST_F(StandInGpu, TheLibraryRouteIsTakenOnlyWhereItCanWinAndFactorsTheSmallerMatrix) {
  set_keys(study, {"realizations=1", "antennas=64", "users=4", "max_iterations=1"});
  rates();
  EXPECT_EQ(counts().products + counts().eigensolves, 0) << "double precision is slow here";
  stand_in::card().double_cost = 2;
  set_keys(study, {"antennas=4"});
  rates();
  EXPECT_EQ(counts().products + counts().eigensolves, 0);
  set_keys(study, {"antennas=64"});
  rates();
  EXPECT_EQ(counts().largest_order, 8);
  EXPECT_EQ(counts().products, 3 * counts().eigensolves);
}

// On so slow a card a launch is one pass, and the list of slots that are put back comes round
// often.
TEST_F(StandInGpu, TeamsCutASolveIntoLaunchesAndChangeNoBit) {
  set_keys(study, {"realizations=70", "max_iterations=20", "inner_tolerance=1e-5"});
  const std::vector<double> expected = rates();
  counts().launches[0] = 0;
  const auto launches = [&] {
    std::vector<double> found;
    options.on_solution = [&](const Solution& solution) { found.push_back(solution.rate); };
    run(study, options);
    EXPECT_EQ(found, expected);
    return std::exchange(counts().launches[0], 0);
  };
  const int on_a_fast_card = launches();
  stand_in::card().kilohertz = 1;
  EXPECT_GT(launches(), on_a_fast_card + 20);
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
    Study one_batch = study;
    one_batch.realizations = options.resources.batch;
    solutions_of(one_batch, options.resources);
    const int with_one_batch = std::exchange(counts().launches[0], 0);
    options.resources.devices = {0, 1};
    EXPECT_EQ(rates(), alone);
    EXPECT_GE(std::min(counts().launches[0], counts().launches[1]), with_one_batch)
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

TEST_F(StandInGpu, TheSelfCheckCatchesAFaultThatOnlyChannelSourceMeet) {
  study.channels = scratch.write_channels({draw_channels(study.scenario, 1, 0)});
  study.realizations = 1;
  faults().wrong_uploads = true;
  EXPECT_THAT(failure(), testing::AllOf(HasSubstr("self-check failed"), HasSubstr("upper bound")));
}

TEST_F(StandInGpu, TheSelfCheckCatchesAWrongSearchOnEitherRoute) {
  set_keys(study,
           {"realizations=1", "region=1", "schemes=global:robust=true", "angle_error_rad=0.1"});
  faults().wrong_downloads = true;
  for (const Route route : {Route::kFused, Route::kLibrary}) {
    options.resources.route = route;
    EXPECT_THAT(failure(), HasSubstr("\n  global:robust=true, realization 0: rate"));
  }
}

TEST_F(StandInGpu, TheSelfCheckOnlyWarnsWhereAScenarioMagnifiesRounding) {
  options.resources.route = Route::kLibrary;
  for (const char* precision : {"precision=single", "precision=double"}) {
    for (const char* extreme : {"si_db=-20", "si_db=0", "noise_dbm=-170"}) {
      study = study_with({"realizations=4", "max_iterations=1", "users=2", precision, extreme});
      EXPECT_EQ(failure(), "the run succeeded") << precision << ' ' << extreme;
    }
  }
  EXPECT_THAT(notices, HasSubstr("this scenario magnifies rounding"));
}

TEST_F(StandInGpu, TheSelfTestCoversBothRoutesOfBothDevices) {
  std::ostringstream report;
  EXPECT_TRUE(describe_machine(true, Format::kTable, report)) << report.str();
  EXPECT_THAT(report.str(), testing::AllOf(HasSubstr("GPU 0 fused"), HasSubstr("GPU 1 library")));
  EXPECT_THAT(report.str(), testing::Not(testing::ContainsRegex("library[^\n]*identical")));
  if (reference_instruction_set().fuses_multiply_add) {
    EXPECT_THAT(report.str(), testing::ContainsRegex("GPU 1 fused[^\n]*identical bytes"));
  }
}

TEST_F(StandInGpu, BenchReportsBatchesAndRoutes) {
  set_keys(study, {"region=1", "max_iterations=1"});
  std::ostringstream report;
  benchmark(study, {1e-4, options.resources}, Format::kTable, report);
  EXPECT_THAT(report.str(), testing::AllOf(HasSubstr("GPU: stand-in"), HasSubstr("batch"),
                                           HasSubstr("The library route")));
  for (const std::string gpu : {"0", "1"}) {
    EXPECT_THAT(
        report.str(),
        testing::ContainsRegex(
            "\nGPU " + gpu +
            " \\(stand-in\\) is worth [-+.e0-9]+ CPU cores on fp-bsum in single precision"));
  }
}

TEST_F(StandInGpu, BenchWeighsEachGpuAgainstOneThread) {
  set_keys(study, {"max_iterations=1", "schemes=fpas"});
  options.resources.route = Route::kFused;
  const auto report_on = [&](Backend backend, const std::vector<int>& devices) {
    options.resources.backend = backend;
    options.resources.devices = devices;
    std::ostringstream report;
    benchmark(study, {1e-4, options.resources}, Format::kJson, report);
    return nlohmann::json::parse(report.str());
  };
  const auto cases_in = [](const nlohmann::json& report) {
    Settings cases;
    for (const nlohmann::json& row : report["gpu_worth"]) {
      cases.push_back(row["gpu"].dump() + ' ' + row["precision"].get<std::string>());
      EXPECT_EQ(row["scheme"], "fpas");
      EXPECT_EQ(row["cpu_cores"].get<double>(),
                row["per_second"].get<double>() / row["one_thread_per_second"].get<double>());
    }
    return cases;
  };
  const nlohmann::json listed = report_on(Backend::kCuda, {1});
  EXPECT_THAT(cases_in(listed), testing::ElementsAre("1 single", "1 double"));
  EXPECT_EQ(counts().launches[0], 0);
  for (const nlohmann::json& row : listed["results"]) EXPECT_EQ(row["backend"], "cuda");

  const nlohmann::json all = report_on(Backend::kAuto, {});
  EXPECT_THAT(cases_in(all), testing::ElementsAre("0 single", "0 double", "1 single", "1 double"));
  EXPECT_EQ(all["results"][0]["threads"], 1);
  EXPECT_EQ(all["gpu_worth"][2]["one_thread_per_second"], all["results"][0]["per_second"]);
  EXPECT_FALSE(report_on(Backend::kCpu, {}).contains("gpu_worth"));
}

}  // namespace
}  // namespace movant::test
