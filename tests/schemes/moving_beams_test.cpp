// `beams` on a scheme that moves its antennas.
#include "host/study/chosen_scheme.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

const Settings kMovingSchemes{"fp-bsum", "fp-gd", "fp-sca", "sca-bsum", "fp-bsum-hd", "global"};

// They must be what a function would get that returned the plain scheme's positions.
void expect_beams_at_final_positions(const std::string& scheme, const std::string& beams,
                                     const Settings& settings) {
  SCOPED_TRACE(scheme + ":beams=" + beams + " " + joined(settings, " "));
  Study study = study_with({"realizations=3", "antennas=3", "users=2", "region=2", "tolerance=0",
                            "max_iterations=5", "precision=double", "schemes=" + scheme},
                           settings);
  const std::vector<Solution> moved = solutions_of(study);
  set_keys(study, {"schemes=" + scheme + ":beams=" + beams});
  const std::vector<Solution> found = solutions_of(study);
  expect_sound(study, found);

  set_keys(study, {"schemes=given", "beams=" + beams});
  if (scheme == "fp-bsum-hd") set_keys(study, {"duplex=downlink"});
  std::vector<Solution> expected;
  RunOptions options;
  options.resources = on_cpu();
  options.on_solution = [&](const Solution& solution) { expected.push_back(solution); };
  options.given = {{"given", [&](const DesignRequest& request) {
                      std::vector<Design> designs;
                      for (std::size_t i = 0; i < request.channels.size(); ++i) {
                        const Solution& at = moved.at(request.first_realization + i);
                        designs.push_back({at.tx_positions, at.rx_positions});
                      }
                      return designs;
                    }}};
  run(study, options);
  ASSERT_EQ(expected.size(), found.size());
  for (std::size_t r = 0; r < found.size(); ++r) {
    EXPECT_EQ(found[r].tx_positions, moved[r].tx_positions);
    EXPECT_EQ(found[r].rx_positions, moved[r].rx_positions);
    EXPECT_EQ(found[r].tx_beamformer, expected[r].tx_beamformer);
    EXPECT_EQ(found[r].rate, expected[r].rate);
    EXPECT_EQ(found[r].expected_rate, expected[r].expected_rate);
  }
}

TEST(MovingBeams, AreSolvedAtTheFinalPositions) {
  for (const std::string& scheme : kMovingSchemes) {
    for (const char* beams : {"fp", "best", "zf", "controlled"}) {
      for (const Settings& settings :
           {Settings{}, Settings{"port_spacing=0.25"}, Settings{"angle_error_rad=0.05"},
            Settings{"angle_error_rad=0.05", "refit=true"}})
        expect_beams_at_final_positions(scheme, beams, settings);
    }
  }
  expect_beams_at_final_positions("fp-bsum", "best", {"precision=single"});
  expect_beams_at_final_positions("global", "controlled", {"objective=max-min"});
  for (const char* scheme : {"fp-bsum", "global"}) {
    for (const char* beams : {"fp", "best"}) {
      for (const char* refit : {"refit=false", "refit=true"})
        expect_beams_at_final_positions(scheme, beams,
                                        {"angle_error_rad=0.1", "robust=true", refit});
    }
  }
}

TEST(MovingBeams, AScenariosOwnDoNotReachThem) {
  const Settings common{"schemes=" + joined(kMovingSchemes, ","), "realizations=2", "antennas=3",
                        "max_iterations=3"};
  const std::vector<double> plain = rates_of(solutions_of(study_with(common)));
  for (const char* beams : {"beams=best", "beams=zf"})
    EXPECT_EQ(rates_of(solutions_of(study_with(common, {beams}))), plain);
}

TEST(MovingBeams, ASchemeTellsWhatSolvesItsBeams) {
  const Scenario zf = study_with({"beams=zf"}).scenario;
  EXPECT_EQ(parse_scheme("fp-bsum").beams_at(zf), Beams::kFp);
  EXPECT_EQ(parse_scheme("global").beams_at(zf), Beams::kBest);
  EXPECT_EQ(parse_scheme("fpas").beams_at(zf), Beams::kZf);
  EXPECT_EQ(parse_scheme("fp-gd:beams=best").beams_at(zf), Beams::kBest);
  EXPECT_EQ(parse_scheme("given").beams_at({}), Beams::kBest);
}

TEST(MovingBeams, WhatCannotBeHonouredIsRefusedByName) {
  for (const auto& fault : std::vector<std::pair<Settings, const char*>>{
           {{"schemes=fp-bsum:beams=zf", "antennas=3"}, "beams = zf: downlink_users = 4"},
           {{"schemes=fp-bsum:beams=rzf", "robust=true"}, "beams = rzf cannot honour robust"},
           {{"schemes=global:beams=fp", "objective=max-min"},
            "beams = fp cannot honour objective"}})
    EXPECT_THAT(refusal_of([&] { summary_of(study_with(fault.first)); }),
                testing::HasSubstr(fault.second));
}

}  // namespace
}  // namespace movant::test
