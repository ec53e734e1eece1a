// Channels on which a solver could stop short in silence: users who are alike, and a wide range of
// powers in single precision.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tests/support/scratch.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

// One path of this gain gives the array of 4 an SNR of 4000 at the downlink's power.
constexpr double kTwinGain = 1e-5;

TEST(TwinUsers, EverySchemeServesOneOfThem) {
  for (const bool uplink : {false, true}) {
    for (const double offset : {0.0, 1e-4}) {
      for (const int users : {2, 3}) {
        Channels channels;
        for (int k = 0; k < users; ++k)
          (uplink ? channels.uplink : channels.downlink)
              .push_back({{{0.3 + k * offset, 0.4}}, {std::polar(kTwinGain, 1.0 * k)}});
        Scenario scenario;
        scenario.uplink_power_dbm = scenario.downlink_power_dbm;
        for (const Scheme scheme : all_schemes()) {
          if (uplink && scheme == Scheme::kFpBsumHd) continue;
          for (const Precision precision : {Precision::kSingle, Precision::kDouble}) {
            EXPECT_NEAR(solve(scenario, channels, scheme, precision).rate, std::log2(4001) / users,
                        2e-3)
                << fmt::format("{} {} {} {}", name_of(scheme), uplink, offset, users);
          }
        }
      }
    }
  }
}

TEST(TwinUsers, TheHeavierOneIsServed) {
  const UserPaths user{{{0.3, 0.4}}, {kTwinGain}};
  Channels channels;
  channels.downlink = {user, user};
  Scenario scenario;
  scenario.weights = {1, 3};
  for (const Scheme scheme : all_schemes())
    EXPECT_NEAR(solve(scenario, channels, scheme).rate, 0.75 * std::log2(4001), 2e-3)
        << name_of(scheme);
}

TEST(SinglePrecision, EverySchemeIsWithinATenthOfAPercentAtTheEdgesOfTheRange) {
  for (const Settings& shape :
       {Settings{}, Settings{"users=2", "antennas=8"}, Settings{"users=1"}}) {
    for (const Settings& levels : {Settings{"downlink_power_dbm=50", "si_db=-70"},
                                   Settings{"downlink_power_dbm=0", "si_db=-120"}}) {
      for (const std::string& scheme : every_scheme()) {
        if (scheme == "sca-bsum") continue;  // it has no single precision
        Study study = study_with(
            shape, {fmt::format("schemes={0}:precision=double,{0}", scheme), "realizations=400"});
        // These two score thousands of layouts a realization.
        if (scheme == "aps") set_keys(study, {"region=2"});
        if (scheme.starts_with("as") && study.scenario.tx_antennas == 8)
          set_keys(study, {"antennas=6"});
        set_keys(study, levels);
        const Summary summary = summary_of(study);
        EXPECT_NEAR(summary.points[1].rate.mean / summary.points[0].rate.mean, 1, 1e-3)
            << fmt::format("{} {} {}", scheme, shape, levels);
      }
    }
  }
}

TEST(SinglePrecision, BeyondTheRangeARunWarns) {
  for (const auto& [settings, warns] : {std::pair{Settings{"si_db=-50"}, true},
                                        {{"noise_dbm=-130", "si_db=-150"}, true},
                                        {{"si_db=-50", "precision=double"}, false},
                                        {{"si_db=-70", "downlink_power_dbm=50"}, false}}) {
    std::string said;
    Resources resources = on_cpu();
    resources.notice = [&](const std::string& line) { said += line; };
    summary_of(study_with(settings, {"realizations=1"}), resources);
    EXPECT_EQ(said.find("--precision double") != std::string::npos, warns) << settings[0];
  }
}

}  // namespace
}  // namespace movant::test
