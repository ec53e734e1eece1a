// The one suite that every instruction set and every GPU route must pass.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "kernels/cpu/cpu_engine.hpp"
#include "kernels/cuda/devices.hpp"
#include "reference/solver.hpp"
#include "tests/backend/targets.hpp"
#include "tests/support/scratch.hpp"

namespace movant::test {

void BackendSuite::SetUp() {
  const Target& target = GetParam();
  if (target.backend == Backend::kCuda) {
    const cuda::Inventory inventory = cuda::take_inventory();
    if (inventory.devices.empty()) GTEST_SKIP() << inventory.problem;
    return;
  }
  const auto sets = kernels::usable_instruction_sets();
  if (std::none_of(sets.begin(), sets.end(),
                   [&](const auto* set) { return std::string_view(set->name) == target.name; }))
    GTEST_SKIP() << "this CPU or this build lacks " << target;
  setenv("MOVANT_ISA", target.name, 1);
}

void BackendSuite::TearDown() { unsetenv("MOVANT_ISA"); }

Resources BackendSuite::here(int batch) {
  Resources resources = on_cpu(2, batch);
  resources.backend = GetParam().backend;
  resources.route = GetParam().route;
  return resources;
}

namespace {

const Settings kPrecisions{"precision=double", "precision=single"};

void expect_trace(const std::vector<double>& found, const std::vector<double>& expected,
                  Precision precision) {
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    EXPECT_NEAR(found[i], expected[i],
                (precision == Precision::kSingle ? 5e-3 : 1e-6) * expected[i])
        << "iteration " << i;
  }
}

void expect_like_the_reference(const Settings& settings, int realizations,
                               const Resources& resources) {
  const Scratch scratch;
  Study study =
      study_with({"order=cyclic", "projection=full", "tolerance=0", "max_iterations=3"}, settings);
  std::mt19937_64 generator(7);
  std::vector<Channels> given(realizations);
  for (Channels& channels : given) channels = irregular_channels(study.scenario, generator);
  study.channels = scratch.write_channels(given);
  for (const std::string& precision : kPrecisions) {
    SCOPED_TRACE(fmt::format("{} {}", fmt::join(settings, " "), precision));
    set_keys(study, {precision});
    for (const Solution& solution : solutions_of(study, resources)) {
      const Channels& channels = given[solution.realization];
      expect_trace(
          solution.trace,
          reference::solve(study.scenario, channels, reference::Rule::kBsum, generator).trace,
          study.precision);
      expect_sound(study.scenario, channels, solution, study.precision);
    }
  }
}

TEST_P(BackendSuite, MatchesTheWorkedCases) {
  for (const std::string name : {"default", "crowded", "uneven"}) {
    const auto expected =
        nlohmann::json::parse(contents_of(source_file("tests/cases/" + name + ".expected.json")));
    Settings settings{"schemes=fp-bsum,fpas",
                      "channels=" + source_file("tests/cases/" + name + ".json")};
    for (const auto& member : expected["settings"].items()) {
      std::string setting = member.key() + '=' + member.value().dump();
      std::erase_if(setting, [](char c) { return c == '"' || c == '[' || c == ']'; });
      settings.push_back(setting);
    }
    for (const std::string& precision : kPrecisions) {
      SCOPED_TRACE(fmt::format("{} {}", name, precision));
      const Study study = study_with(settings, {precision});
      const std::vector<Solution> solutions = solutions_of(study, here());
      ASSERT_EQ(solutions.size(), 2 * expected["traces"]["fpas"].size());
      for (const Solution& solution : solutions)
        expect_trace(solution.trace,
                     expected["traces"][name_of(solution.scheme)][solution.realization],
                     study.precision);
    }
  }
}

TEST_P(BackendSuite, MatchesTheReferenceAtEveryArraySize) {
  for (const int antennas : {1, 3, 4, 8, 9, 33, 64}) {
    expect_like_the_reference(
        {fmt::format("antennas={}", antennas), antennas > 9 ? "region=8" : "region=3"},
        antennas > 9 ? 2 : 5, here());
  }
}

TEST_P(BackendSuite, MatchesTheReferenceOnUnevenShapes) {
  expect_like_the_reference({"tx_antennas=9", "rx_antennas=2", "downlink_users=2", "uplink_users=5",
                             "weights=1,2,3,0,5,6,7", "downlink_noise_dbm=-80,-95"},
                            3, here());
  expect_like_the_reference({"tx_antennas=2", "rx_antennas=5", "downlink_users=6", "uplink_users=1",
                             "start=mrt", "projection=simplified", "region=1.5"},
                            3, here());
  expect_like_the_reference({"antennas=34", "users=17", "region=8", "paths=2", "max_iterations=1"},
                            1, here());
  expect_like_the_reference({"downlink_users=0"}, 3, here());
  expect_like_the_reference({"uplink_users=0", "si_paths=0"}, 3, here());
  expect_like_the_reference({"duplex=tdd"}, 3, here());
}

TEST_P(BackendSuite, EverySchemeIsSound) {
  std::mt19937_64 generator(3);
  for (int trial = 0; trial < 6; ++trial) {
    const Settings settings = trial < 2 ? Settings{} : random_settings(generator, 4);
    SCOPED_TRACE(fmt::to_string(fmt::join(settings, " ")));
    const Study study = study_with(
        settings, {kEveryScheme, "realizations=2", "max_iterations=4", kPrecisions[trial % 2]});
    expect_sound(study, solutions_of(study, here()));
  }
}

// The fastest but the target itself, or null.
const kernels::InstructionSet* other_set(const Target& target) {
  for (const kernels::InstructionSet* set : kernels::usable_instruction_sets()) {
    if (std::string_view(set->name) != target.name) return set;
  }
  return nullptr;
}

TEST_P(BackendSuite, EverySchemeAgreesWithOtherCpuCode) {
  const kernels::InstructionSet* other = other_set(GetParam());
  if (other == nullptr) GTEST_SKIP() << "this build has no other instruction set";
  const Study study = study_with({kEveryScheme, "realizations=3", "precision=double", "antennas=3",
                                  "users=2", "tolerance=0", "max_iterations=4", "angle_error_deg=1",
                                  "gain_error_variance=0.01", "refit=true"});
  const std::vector<Solution> found = solutions_of(study, here());
  setenv("MOVANT_ISA", other->name, 1);
  const std::vector<Solution> expected = solutions_of(study);
  expect_sound(study, found);
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const bool sensitive =
        expected[i].scheme == Scheme::kGlobal || expected[i].scheme == Scheme::kScaBsum;
    EXPECT_NEAR(found[i].rate, expected[i].rate, sensitive ? 2e-2 : 1e-6)
        << name_of(expected[i].scheme);
  }
}

// There are enough realizations for two packs of doubles, which share a CPU's scratch space.
TEST_P(BackendSuite, FairAndRobustDesignsAgreeWithOtherCpuCode) {
  const kernels::InstructionSet* other = other_set(GetParam());
  if (other == nullptr) GTEST_SKIP() << "this build has no other instruction set";
  Settings schemes;
  for (const std::string& objective : kRateObjectives) {
    schemes.push_back(fmt::format("global:objective={}", objective));
    schemes.push_back(fmt::format("fpas:objective={}:robust=true", objective));
  }
  const Study study = study_with(
      {"schemes=" + joined(schemes, ","), "realizations=9", "precision=double", "antennas=2",
       "users=2", "paths=2", "si_paths=2", "region=1", "angle_error_rad=0.01", "max_iterations=4"});
  const std::vector<Solution> found = solutions_of(study, here(9));
  setenv("MOVANT_ISA", other->name, 1);
  const std::vector<Solution> expected = solutions_of(study, on_cpu(1, 9));
  const bool rounds_alike = other->fuses_multiply_add && GetParam().route != Route::kLibrary &&
                            std::string_view(GetParam().name) != "sse2";
  ASSERT_EQ(found.size(), expected.size());
  std::size_t apart = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const Solution& a = found[i];
    const Solution& b = expected[i];
    const double gap = std::abs(a.rate - b.rate) + std::abs(a.least_rate - b.least_rate) +
                       std::abs(a.geometric_mean_rate - b.geometric_mean_rate) +
                       std::abs(a.expected_rate.value_or(0) - b.expected_rate.value_or(0));
    EXPECT_LE(gap, rounds_alike ? 0 : HUGE_VAL) << a.label << ", realization " << a.realization;
    apart += gap > 1e-3 ? 1 : 0;
  }
  // Other rounding sends a few searches to another peak.
  EXPECT_LE(apart, found.size() / 10);
}

TEST_P(BackendSuite, BatchSizeChangesNoBit) {
  const Study study =
      study_with({"realizations=67", "antennas=3", "users=2", "paths=3", "schemes=fp-bsum,fp-sca"});
  const std::vector<double> whole = rates_of(solutions_of(study, here(67)));
  for (const int batch : {1, 33})
    EXPECT_EQ(rates_of(solutions_of(study, here(batch))), whole) << batch;

  const Study searched = study_with(
      {"realizations=5", "antennas=2", "users=2", "region=2", "schemes=global,sca-bsum"});
  EXPECT_EQ(rates_of(solutions_of(searched, here(1))), rates_of(solutions_of(searched, here(5))));
}

// On a real card, only so many make a team take a second realization and a warp a second tile.
TEST_P(BackendSuite, ABatchLargerThanACardChangesNoBit) {
  const Study study = study_with({"realizations=50000", "antennas=2", "users=1", "paths=2",
                                  "si_paths=1", "max_iterations=3", "tolerance=0.05"});
  EXPECT_EQ(summary_of(study, here(50000)).points.at(0).rate.mean,
            summary_of(study, here(1000)).points.at(0).rate.mean);
}

// A trace has a launch for each iteration. Without one, these are cut short and put back.
TEST_P(BackendSuite, ASolveLongerThanALaunchChangesNoBit) {
  const Study study = study_with({"realizations=1", "antennas=5", "users=1", "paths=13",
                                  "max_iterations=2000", "tolerance=0"});
  const Solution traced = solutions_of(study, here()).at(0);
  EXPECT_EQ(traced.iterations, 2000);
  EXPECT_EQ(summary_of(study, here()).points.at(0).rate.mean, traced.rate);
}

TEST_P(BackendSuite, PlacementsOnPortsAreSoundAndTheBatchChangesNoBit) {
  const std::string schemes =
      "schemes=fp-bsum,global,rpa:tries=4:beams=zf,as:beams=mrt,aps:beams=best,"
      "pso:particles=4:swarm_iterations=3";
  const Study study = study_with({schemes, "realizations=5", "antennas=2", "users=2", "paths=3",
                                  "region=1.5", "region_width=0.6", "port_spacing=0.3",
                                  "rician_k=2", "directions=square", "max_iterations=4"});
  const std::vector<Solution> solutions = solutions_of(study, here(5));
  expect_sound(study, solutions);
  EXPECT_EQ(rates_of(solutions_of(study, here(2))), rates_of(solutions));
}

TEST_P(BackendSuite, FairAndRobustDesignsAreSoundAndTheBatchChangesNoBit) {
  const std::string schemes =
      "schemes=fpas:robust=true,global:objective=max-min,global:robust=true:objective=proportional";
  const Study study = study_with({schemes, "realizations=3", "antennas=2", "users=2", "paths=2",
                                  "si_paths=2", "region=1", "angle_error_rad=0.1",
                                  "gain_error_variance=0.02", "max_iterations=4"});
  const std::vector<Solution> solutions = solutions_of(study, here(3));
  expect_sound(study, solutions);
  EXPECT_EQ(rates_of(solutions_of(study, here(2))), rates_of(solutions));
}

TEST_P(BackendSuite, DistortionAndStatisticsAreSoundAndTheBatchChangesNoBit) {
  const std::string schemes =
      "schemes=fp-bsum,global:robust=true,global:placed_for=statistics,rpa:tries=2:placed_for="
      "statistics:robust=true:angle_error_rad=0.1";
  const Study study = study_with({schemes, "realizations=3", "antennas=2", "users=2", "paths=2",
                                  "si_paths=2", "region=1", "rician_k=2", "tx_distortion_db=-25",
                                  "rx_distortion_db=-35", "max_iterations=4"});
  const std::vector<Solution> solutions = solutions_of(study, here(3));
  expect_sound(study, solutions);
  EXPECT_EQ(rates_of(solutions_of(study, here(2))), rates_of(solutions));
}

TEST_P(BackendSuite, TargetsAndMovingUsersAreSoundAndTheBatchChangesNoBit) {
  for (const Settings& keys :
       {Settings{"schemes=rpa:tries=2:user_region=0.5", "target_rate=1.5"},
        Settings{"schemes=global,global:objective=sum-rate:user_region=0.5", "antennas=2",
                 "users=1", "paths=2", "si_paths=2", "precision=double", "target_rate=5"}}) {
    const Study study = study_with(
        {"objective=least-power", "realizations=3", "region=1", "max_iterations=4"}, keys);
    const std::vector<Solution> solutions = solutions_of(study, here(3));
    expect_sound(study, solutions);
    EXPECT_EQ(rates_of(solutions_of(study, here(2))), rates_of(solutions));
  }
}

// On a GPU, the last shape's crews do not fit on the chip, and its steps take several launches.
TEST_P(BackendSuite, TheTightBoundAndTheSearchAreSoundAndTheBatchChangesNoBit) {
  for (const Settings& shape :
       {Settings{"region=1"}, Settings{"antennas=3", "users=2", "region=1.5", "precision=double"},
        Settings{"tx_antennas=2", "rx_antennas=5", "users=1", "paths=300", "region=1"}}) {
    const Study study =
        study_with({"schemes=global", "bound=tight", "realizations=5", "max_iterations=3"}, shape);
    const std::vector<Solution> found = solutions_of(study, here(5));
    const std::vector<Solution> singly = solutions_of(study, here(1));
    expect_sound(study, found);
    EXPECT_EQ(rates_of(singly), rates_of(found));
    const std::vector<Solution> expected = solutions_of(study);
    for (std::size_t i = 0; i < found.size(); ++i) {
      EXPECT_EQ(found[i].upper_bound, singly[i].upper_bound);
      EXPECT_NEAR(found[i].upper_bound, expected[i].upper_bound, 1e-4);
    }
  }
}

TEST_P(BackendSuite, ControlledAndMovingSchemesBeamsAreSoundAndTheBatchChangesNoBit) {
  Settings schemes{"fp-bsum:beams=best", "sca-bsum:beams=fp", "fp-gd:beams=controlled"};
  for (const std::string& objective : kRateObjectives) {
    for (const char* scheme : {"fpas", "aps", "pso:particles=3:swarm_iterations=2"})
      schemes.push_back(fmt::format("{}:beams=controlled:objective={}", scheme, objective));
  }
  for (const char* duplex : {"duplex=full", "duplex=tdd", "duplex=downlink"}) {
    const Study study = study_with({"schemes=" + joined(schemes, ","), "realizations=5", duplex,
                                    "antennas=2", "downlink_users=3", "uplink_users=2", "paths=3",
                                    "region=1", "max_iterations=3"});
    const std::vector<Solution> solutions = solutions_of(study, here(5));
    expect_sound(study, solutions);
    EXPECT_EQ(rates_of(solutions_of(study, here(2))), rates_of(solutions));
  }
}

TEST_P(BackendSuite, AStopRequestEndsABatch) {
  const auto stop = [&](const Settings& settings) {
    expect_to_stop(here(), [&](const Resources& resources) {
      summary_of(study_with({"realizations=1"}, settings), resources);
    });
  };
  stop({"schemes=pso:particles=1000:swarm_iterations=4000", "paths=1024"});
  const Settings endless{"max_iterations=100000", "tolerance=0"};
  stop({endless[0], endless[1], "paths=1024", "antennas=32", "users=8", "region=8"});
  if (GetParam().backend == Backend::kCuda) stop(endless);  // in teams
}

TEST_P(BackendSuite, RatesAtLayoutsAreThoseOfAFixedArrayThere) {
  constexpr int kLayouts = 35;
  std::vector<double> coordinates(std::size_t{2} * (3 * kLayouts + 1));
  for (std::size_t i = 0; i < coordinates.size(); ++i) coordinates[i] = std::sin(i);
  for (const char* beams : {"beams=mrt", "beams=controlled"}) {
    const Scenario scenario =
        study_with({"antennas=1", "users=1", beams, "iui_db=-110", "si_db=-120"}).scenario;
    const auto channels_at = [&](std::int64_t realization) {
      return draw_channels(scenario, 1, realization);
    };
    const std::vector<double> rates = rates_at(
        scenario, {3, channels_at}, {kLayouts, coordinates.data(), &coordinates[2]}, here());
    ASSERT_EQ(rates.size(), 3 * kLayouts);
    for (std::size_t i = 0; i < rates.size(); i += 13) {
      Channels channels = channels_at(static_cast<std::int64_t>(i) / kLayouts);
      channels.tx_start = {{coordinates[2 * i], coordinates[2 * i + 1]}};
      channels.rx_start = {{coordinates[2 * i + 2], coordinates[2 * i + 3]}};
      EXPECT_NEAR(rates[i], solve(scenario, channels, Scheme::kFpas).rate, 1e-9);
    }
  }
}

TEST_P(BackendSuite, SavingTracesChangesNoBit) {
  const Study study =
      study_with({"realizations=1", "schemes=fp-bsum,global", "antennas=2", "users=2"});
  const std::vector<Solution> traced = solutions_of(study, here());
  const Summary plain = summary_of(study, here());
  for (std::size_t s = 0; s < traced.size(); ++s)
    EXPECT_EQ(plain.points[s].rate.mean, traced[s].rate);
}

// With the beams that ranked its layouts, a placement's last score is its rate.
TEST_P(BackendSuite, APlacementsSearchHasItsOwnTrace) {
  const Study study = study_with(
      {"realizations=3", "antennas=2", "users=2", "region=1.5", "beams=rzf", "snr_db=15"},
      {"schemes=pso:particles=4:swarm_iterations=25,rpa:tries=7,aps,as,fpas,rpa:tries=7:beams="
       "best"});
  const std::vector<Solution> traced = solutions_of(study, here());
  const Summary plain = summary_of(study, here());
  for (std::size_t i = 0; i < traced.size(); ++i) {
    const std::vector<double>& search = traced[i].search_trace;
    const std::size_t s = i % 6;
    if (s == 4) {
      EXPECT_TRUE(search.empty());
      continue;
    }
    ASSERT_GE(search.size(), 3);
    EXPECT_TRUE(s > 1 || search.size() == (s == 0 ? 26 : 7));
    for (std::size_t k = 1; k < search.size(); ++k) EXPECT_GE(search[k], search[k - 1] - 1e-5);
    EXPECT_NEAR(search.back(), traced[s == 5 ? i - 4 : i].rate, 1e-4) << traced[i].label;
  }
  for (std::size_t s = 0; s < 6; ++s)
    EXPECT_DOUBLE_EQ(plain.points[s].rate.mean,
                     (traced[s].rate + traced[6 + s].rate + traced[12 + s].rate) / 3);
}

TEST_P(BackendSuite, PackedSweepPointsMatchSeparateRuns) {
  const Settings settings{"realizations=3", "max_iterations=5"};
  Study swept = study_with(settings);
  set_sweeps(swept, {"antennas=2,3", "si_db=-110,-80"});
  std::vector<double> separate;
  for (const char* antennas : {"antennas=2", "antennas=3"}) {
    for (const char* si : {"si_db=-110", "si_db=-80"}) {
      for (const Solution& solution : solutions_of(study_with(settings, {antennas, si}), here()))
        separate.push_back(solution.rate);
    }
  }
  EXPECT_EQ(rates_of(solutions_of(swept, here())), separate);
}

TEST_P(BackendSuite, AFailedRealizationIsReportedAndSpoilsNoOther) {
  const Scratch scratch;
  Study study = study_with(
      {"schemes=fp-bsum,global,sca-bsum", "antennas=2", "users=2", "max_iterations=4", "region=2"});
  std::vector<Channels> given(4);
  for (int r = 0; r < 4; ++r) given[r] = draw_channels(study.scenario, 1, r);
  study.channels = scratch.write_channels(given);
  const std::vector<Solution> healthy = solutions_of(study, here());
  given[2].downlink[0].gains[0] = 1e200;
  study.channels = scratch.write_channels(given);

  const std::vector<Solution> found = solutions_of(study, here());
  for (std::size_t i = 0; i < healthy.size(); ++i) {
    EXPECT_EQ(found.at(i).failed, found[i].realization == 2);
    EXPECT_TRUE(found[i].failed ? std::isnan(found[i].rate) : found[i].rate == healthy[i].rate)
        << i;
  }
  for (const PointSummary& point : summary_of(study, here()).points)
    EXPECT_THAT(point.failed_realizations, testing::ElementsAre(2));
}

TEST_P(BackendSuite, BlockedAndDuplicateUsersAreSolved) {
  const Scratch scratch;
  Study study = study_with({kEveryScheme, "antennas=3", "users=3", "max_iterations=4", "region=2"});
  std::vector<Channels> given(3, draw_channels(study.scenario, 1, 0));
  given[0].downlink[0] = given[0].uplink[0] = {};
  given[1].downlink[0].gains.assign(study.scenario.paths, 0);
  given[1].uplink[0].gains.assign(study.scenario.paths, 0);
  given[1].downlink[2] = given[1].downlink[1];
  given[1].uplink[2] = given[1].uplink[1];
  given[2].downlink = given[2].uplink = std::vector<UserPaths>(3);
  study.channels = scratch.write_channels(given);
  for (const Solution& solution : solutions_of(study, here())) {
    expect_sound(study.scenario, given[solution.realization], solution, study.precision);
    EXPECT_EQ(solution.downlink_rates.at(0) + solution.uplink_rates.at(0), 0);
    EXPECT_EQ(solution.rate > 0, solution.realization < 2);
  }
}

}  // namespace
}  // namespace movant::test
