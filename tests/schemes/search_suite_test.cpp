// `global` on the scenarios of bench/search_suite.csv, and on others that it was not tuned on.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

struct Floor {
  std::string settings;
  double mean;
  std::string objective = "sum-rate";
};

void expect_floors(const std::vector<Floor>& floors) {
  for (const auto& [settings, floor, objective] : floors) {
    Settings keys = settings.empty() ? Settings{} : split(settings, ' ');
    keys.insert(keys.end(), {"schemes=global", "realizations=128"});
    EXPECT_GT(means_under(objective, keys).at(0), floor) << objective << " " << settings;
  }
}

TEST(SearchSuite, TheSumRateReachesItsMeans) {
  expect_floors({
      {"", 7.55},
      {"users=1", 11.15},
      {"users=8", 4.26},
      {"antennas=2", 4.61},
      {"antennas=8", 8.76},
      {"downlink_power_dbm=20", 4.43},
      {"uplink_share=0.8", 6.10},
      {"si_db=-70 uplink_share=0.9", 5.89},
      {"downlink_users=1", 7.36},
      {"downlink_users=1 uplink_users=6", 5.83},
      {"iui_db=-130", 8.90},
      {"iui_db=-130 si_db=-70 uplink_power_dbm=23", 9.96},
      {"iui_db=-110 si_db=-80 uplink_power_dbm=23", 9.12},
      {"region_width=0 region=2", 6.02},
      {"port_spacing=0.5", 7.15},
      {"antennas=3 users=3 si_db=-60", 7.81},
      {"antennas=5 si_db=-70 iui_db=-130 uplink_power_dbm=30", 12.23},
      {"antennas=2 si_db=-60 iui_db=-100", 4.97},
      {"antennas=3 si_db=-100 iui_db=-80 uplink_share=0.7 region_width=0", 3.83},
  });
}

TEST(SearchSuite, FairAndRobustDesignsReachTheirMeans) {
  expect_floors({
      {"", 3.38, "max-min"},
      {"", 4.28, "proportional"},
      {"antennas=2 users=2", 4.90, "max-min"},
      {"robust=true angle_error_rad=0.2", 3.68},
      {"robust=true gain_error_variance=0.05", 4.25},
  });
}

// A larger limit or region allows every design of a smaller one.
void expect_no_fall(const std::string& objective, const Settings& settings,
                    const std::string& sweep) {
  Study study = study_with(settings, {"objective=" + objective});
  set_sweeps(study, {sweep});
  double before = 0;
  for (const PointSummary& point : summary_of(study, on_cpu(2)).points) {
    const double mean = objective == "max-min"        ? point.least_rate.mean
                        : objective == "proportional" ? point.geometric_mean_rate.mean
                                                      : point.rate.mean;
    EXPECT_GT(mean, 0.995 * before) << point.sweep.at(0).second;
    before = mean;
  }
}

TEST(MoreNeverGivesLess, DownlinkPowerBesideAHeavyUplink) {
  expect_no_fall("sum-rate", {"schemes=global", "realizations=256", "uplink_share=0.8"},
                 "downlink_power_dbm=35,40,45");
}

TEST(MoreNeverGivesLess, DownlinkPowerThatMaxMinCannotUse) {
  expect_no_fall("max-min", {"schemes=global", "realizations=1000", "si_db=-70"},
                 "downlink_power_dbm=30,40,50");
}

TEST(MoreNeverGivesLess, RegionUnderAngleErrors) {
  expect_no_fall("sum-rate",
                 {"schemes=global", "realizations=512", "robust=true", "angle_error_rad=0.2"},
                 "region=4,16,64");
}

TEST(MoreNeverGivesLess, UplinkPowerOfAPlacement) {
  expect_no_fall("proportional", {"schemes=aps", "realizations=64"}, "uplink_power_dbm=20,35,50");
}

// Four downlink users leave room to null two uplink users, three for three, and one for all four.
TEST(Global, ServesAsManyUsersAsTheNullsAllow) {
  const auto served = [](const Settings& settings) {
    return summary_of(study_with({"schemes=global", "realizations=64"}, settings))
        .points.at(0)
        .served_uplink_users;
  };
  EXPECT_GT(served({"iui_db=-130", "si_db=-70", "uplink_power_dbm=23"}), 2);
  EXPECT_GT(served({"downlink_users=1"}), 3.9);
}

}  // namespace
}  // namespace movant::test
