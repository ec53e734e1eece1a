// Someone else's designs, from a callback or a file, in a run and in `evaluate`.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include <fstream>
#include <set>
#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

std::vector<Solution> with_given(const Study& study, const GivenScheme& scheme,
                                 std::string* said = nullptr) {
  std::vector<Solution> solutions;
  RunOptions options;
  options.resources = on_cpu(2, 7);
  options.resources.notice = [&](const std::string& line) {
    if (said != nullptr) *said += line + '\n';
  };
  options.given = {scheme};
  options.save_trace = true;
  options.on_solution = [&](const Solution& solution) { solutions.push_back(solution); };
  run(study, options);
  return solutions;
}

// fpas, as a user might pass it on: some designs whole, some without receivers, and some without
// beams.
std::vector<Design> mixed_designs(const DesignRequest& request) {
  Scenario trusting = request.scenario;
  trusting.angle_error_rad = 0;
  std::vector<Design> designs;
  for (const Channels& channels : request.channels) {
    const std::int64_t realization = request.first_realization + std::ssize(designs);
    const Solution found = solve(trusting, channels, Scheme::kFpas);
    Design& design = designs.emplace_back(Design{found.tx_positions, found.rx_positions});
    if (realization % 4 == 3) continue;
    design.tx_beamformer = found.tx_beamformer;
    design.uplink_power_w = found.uplink_power_w;
    if (realization % 4 == 2) continue;
    design.rx_beamformer = found.rx_beamformer;
    for (auto& row : design.rx_beamformer) row[0] *= 1e-7;
  }
  return designs;
}

TEST(GivenSchemes, SeeTheEstimateAndAreScoredOnTheTruth) {
  Study study = study_with({"schemes=fpas,fpas:beams=best", "precision=double", "realizations=18",
                            "users=2", "angle_error_rad=0.05"});
  set_sweeps(study, {"antennas=2,3"});
  const std::vector<Solution> solutions = with_given(study, {"mine", mixed_designs});
  ASSERT_EQ(solutions.size(), 2 * 18 * 3);
  for (std::size_t i = 0; i < solutions.size(); i += 3) {
    const Solution& mine = solutions[i + 2];
    EXPECT_EQ(mine.label, "mine");
    EXPECT_NEAR(mine.rate, solutions[mine.realization % 4 == 3 ? i + 1 : i].rate, 1e-7);
    EXPECT_EQ(mine.upper_bound, solutions[i].upper_bound);
    EXPECT_EQ(mine.trace.back(), mine.rate);
  }
}

TEST(GivenSchemes, AFaultyDesignFailsByNameAndSpoilsNoOther) {
  const auto faulty = [](const DesignRequest& request) {
    std::vector<Design> designs = mixed_designs(request);
    for (std::int64_t r = request.first_realization; Design & design : designs) {
      if (r == 0) design.tx_beamformer[0][0] += 4;
      if (r == 3) design.rx_positions[1] = design.rx_positions[0];
      if (r == 5) design.tx_beamformer.pop_back();
      if (r == 6) design.tx_positions[0][0] = NAN;
      if (r++ == 8) design.tx_positions[0][0] += 1e-7;
    }
    return designs;
  };
  std::string said;
  for (const Solution& solution : with_given(
           study_with({"schemes=given:label=mine", "realizations=10"}), {"mine", faulty}, &said))
    EXPECT_EQ(solution.failed, (std::set<std::int64_t>{0, 3, 5, 6}.contains(solution.realization)))
        << solution.realization;
  for (const char* part : {"mine: realization 0: downlink_power", "realization 3: rx_spacing",
                           "realization 5: tx_beamformer", "realization 6: tx_positions"})
    EXPECT_THAT(said, testing::HasSubstr(part));
}

TEST(GivenSchemes, AnExceptionEndsTheRunWhichKeepsItsRowsAndResumes) {
  const Scratch scratch;
  bool mended = false;
  RunOptions options;
  options.resources = on_cpu(2, 8);
  options.out = scratch / "o";
  options.resume = true;
  options.given = {{"mine", [&](const DesignRequest& request) {
                      if (!mended && request.first_realization + std::ssize(request.channels) > 21)
                        throw std::out_of_range("oops");
                      return mixed_designs(request);
                    }}};
  const Study study = study_with({"realizations=40", "users=1"});
  EXPECT_THAT([&] { run(study, options); },
              testing::ThrowsMessage<SchemeError>(testing::StrEq("mine: realization 21: oops")));
  EXPECT_EQ(split(contents_of(scratch / "o/realizations.csv"), '\n').at(42).substr(0, 8),
            "mine,20,");
  mended = true;
  const double resumed = run(study, options).points.at(1).rate.mean;
  options.out = scratch / "whole";
  EXPECT_EQ(run(study, options).points.at(1).rate.mean, resumed);
}

TEST(GivenSchemes, ComeFromFilesAndAreSavedMergedAndPlotted) {
  const Scratch scratch;
  const Exit made = shell(
      scratch,
      fmt::format(
          "movant run -n 9 --scheme global --sweep antennas=2,3 --save solutions{} --out made",
          kHasMatio ? ",mat" : ""));
  ASSERT_EQ(made.status, 0) << made.errors;
  for (const std::string& file : in_this_build({"solutions.jsonl", "results.mat"})) {
    const Exit exit = shell(scratch, fmt::format(R"(set -e; rm -rf o s0 s1
        for i in 0 1; do movant run -n 9 --scheme global --sweep antennas=2,3 --solutions mine=made/{0} --save solutions --shard $i/2 --out s$i; done
        movant merge s0 s1 --out o; movant plot o; movant evaluate made --solutions made/{0}; movant evaluate o --solutions o/solutions.jsonl)",
                                                 file));
    ASSERT_EQ(exit.status, 0) << exit.errors;
    const auto points = nlohmann::json::parse(contents_of(scratch / "o/summary.json"))["points"];
    EXPECT_EQ(points[3]["scheme"], "mine");
    EXPECT_NEAR(points[3]["difference"]["mean"], 0, 1e-9);
    EXPECT_THAT(contents_of(scratch / "o/figures/antennas-given-2.gp"),
                testing::HasSubstr("mine ("));
  }
}

TEST(GivenSchemes, WhatIsWrongWithAFileIsSaidAtOnce) {
  const Scratch scratch;
  const std::string one = R"({"tx_positions": [[0, 0]], "rx_positions": [[0, 1]]})"
                          "\n";
  const std::string run = "movant run --set antennas=1 -n 2 --solutions mine=";
  ASSERT_EQ(shell(scratch, run + scratch.write("good.jsonl", one + one) + " --out o").status, 0);
  std::ofstream(scratch / "other.jsonl")
      << one << R"({"tx_positions": [[1, 0]], "rx_positions": [[0, 1]]})";
  for (const auto& [command, named] : std::vector<std::pair<std::string, std::string>>{
           {run + scratch.write("short.jsonl", one),
            "short.jsonl: it has no design for realization 1"},
           {run + scratch.write("typo.jsonl", R"({"tx_position": [[0, 0]]})"),
            "typo.jsonl:1: unknown name 'tx_position'"},
           {run + "other.jsonl --resume --out o", "designs in --solutions"},
           {run + "good.jsonl --slack -1", "--slack"},
           {"movant run --solutions good.jsonl", "NAME=FILE"},
           {"movant run o", "add --solutions mine=FILE"}}) {
    const Exit exit = shell(scratch, command);
    EXPECT_EQ(exit.status, 2) << command;
    EXPECT_THAT(exit.errors, testing::HasSubstr(named));
  }
}

TEST(Evaluate, TakesSinglePrecisionAndKeepsInfeasibleDesignsOutOfItsMean) {
  const Scratch scratch;
  const std::vector<Solution> solutions =
      solutions_of(study_with({"realizations=5", "schemes=global"}));
  std::string lines;
  double feasible_mean = 0;
  for (const Solution& solution : solutions) {
    const auto in_single = [&](const ComplexRows& matrix) {
      nlohmann::json rows;
      for (const auto& row : matrix) {
        nlohmann::json& entries = rows.emplace_back();
        for (const std::complex<double> entry : row)
          entries.push_back({static_cast<float>(entry.real()), static_cast<float>(entry.imag())});
      }
      return rows;
    };
    const bool loud = solution.realization == 2;
    lines += nlohmann::json{{"tx_positions", solution.tx_positions},
                            {"rx_positions", solution.rx_positions},
                            {"tx_beamformer", in_single(solution.tx_beamformer)},
                            {"rx_beamformer", in_single(solution.rx_beamformer)},
                            {"uplink_power_w",
                             loud ? std::vector<double>(4, 1) : solution.uplink_power_w}}
                 .dump();
    feasible_mean += loud ? 0 : solution.rate / 4;
  }
  const Exit exit =
      shell(scratch, "movant evaluate --json --solutions " + scratch.write("s.jsonl", lines));
  EXPECT_EQ(exit.status, 1);
  const auto point = nlohmann::json::parse(exit.out)["points"][0];
  EXPECT_EQ(point["infeasible"], 1);
  EXPECT_NEAR(point["rate"]["mean"], feasible_mean, 1e-5);
  EXPECT_GT(point["rate"]["ci95"][1], feasible_mean + 0.01);
}

}  // namespace
}  // namespace movant::test
