// Channel files as other programs write them: what is read, what is said, and the rate that
// follows.
#include <fmt/format.h>

#include "host/io/mat/mat_writer.hpp"
#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;

class ForeignChannels : public testing::Test {
 protected:
  std::vector<Channels> read(const std::string& file) {
    said.clear();
    return read_channels(file, [&](const std::string& line) { said += line + '\n'; });
  }
  std::vector<Channels> read_table(const std::string& text) {
    return read(scratch.write("c.csv", text));
  }
  // With one path, the paper's array of 4 gains 4 |g|² P / σ², and P / σ² is 130 dB.
  static double lone_rate(double gain) { return std::log2(1 + 4e13 * gain * gain); }
  static double mean_rate(const std::string& file) {
    return summary_of(study_with({"channels=" + file, "precision=double"})).points[0].rate.mean;
  }

  Scratch scratch;
  std::string said;
  const std::string columns = "link,user,direction_x,direction_y,gain_re,gain_im\n";
};

TEST_F(ForeignChannels, OneLineSaysWhatWasReadAndIgnored) {
  read_table("delay_ns," + columns + "3,dl,0,0,1,1e-5,0\n4,dl,0,1,0,1e-5,0\n5,dl,1,0,0,1e-5,0\n");
  EXPECT_THAT(said, HasSubstr("read 1 realization, 2 downlink and 0 uplink users, up to 2 paths a "
                              "user, no self-interference, no inter-user gains, no starts; ignored "
                              "delay_ns\n"));
  EXPECT_THAT(said, testing::Not(HasSubstr("warning")));
}

TEST_F(ForeignChannels, TheUsualNamesOfARealizationAreKnown) {
  for (const std::string name : {"trial", "Drop", "sample", "snapshot", "realisation"}) {
    const std::string file = scratch.write(
        "c.csv", fmt::format("{},{}7,dl,0,0,1,1e-5,0\n9,dl,0,0,1,4e-5,0\n", name, columns));
    EXPECT_NEAR(mean_rate(file), (lone_rate(1e-5) + lone_rate(4e-5)) / 2, 1e-6) << name;
  }
}

TEST_F(ForeignChannels, AUserIdIsALabel) {
  const auto rate_with = [&](const std::array<const char*, 4>& ids) {
    return mean_rate(
        scratch.write("c.csv", fmt::format("realization,{}0,dl,{},0,1,1e-5,0\n0,ul,{},1,0,1e-4,0\n"
                                           "1,dl,{},0,1,1e-5,0\n1,ul,{},1,0,1e-4,0\n",
                                           columns, ids[0], ids[1], ids[2], ids[3])));
  };
  const double expected = (lone_rate(1e-5) + lone_rate(1e-4 / std::sqrt(1000))) / 2;
  EXPECT_NEAR(rate_with({"0", "1", "0", "1"}), expected, 1e-6);
  EXPECT_NEAR(rate_with({"17", "4000000000", "17", "4000000000"}), expected, 1e-6);
  EXPECT_NEAR(rate_with({"0", "1", "2", "3"}), expected, 1e-6);
  EXPECT_NEAR(rate_with({"car", "phone", "car", "phone"}), expected, 1e-6);
}

TEST_F(ForeignChannels, AnyNumberOrTextIsALabel) {
  const std::vector<Settings> orders{{"1", "1.1", "1.2", "1.10", "2.1"},
                                     {"-10", "-2", "0", "3"},
                                     {"1", "2", "2a", "10", "inf", "relay"},
                                     {"89014103211118510720", "89014103211118510721"}};
  for (const Settings& labels : orders) {
    // With decimal commas, which a label's point must not upset.
    std::string text = "link;user;uplink_user;direction_x;direction_y;gain_re;gain_im\n";
    for (std::size_t k = labels.size(); k-- > 0;)
      text += fmt::format("dl;{0};;0,5;0;{1};0\nul;{0};;0,5;0;1;0\niui;{0};{2};;;{1};0\n",
                          labels[k], k + 1, labels[1]);
    const Channels given = read_table(text).at(0);
    ASSERT_EQ(given.downlink.size(), labels.size());
    for (std::size_t k = 0; k < labels.size(); ++k) {
      EXPECT_EQ(given.downlink[k].gains.at(0).real(), k + 1) << labels[k];
      EXPECT_EQ(given.inter_user[k].at(1).real(), k + 1) << labels[k];
    }
    EXPECT_THAT(said, HasSubstr("in the order " + joined(labels, ", ")));
  }
}

TEST_F(ForeignChannels, RealizationsWithFractionalLabelsKeepTheFilesOrder) {
  const Settings times{"0", "0.5", "1", "1.5", "7"};
  std::string text = "snapshot," + columns;
  for (const char* link : {"dl", "ul"}) {
    for (std::size_t r = 0; r < times.size(); ++r)
      text += fmt::format("{},{},0,0,1,{},0\n", times[r], link, r + 1);
  }
  const std::vector<Channels> given = read_table(text);
  ASSERT_EQ(given.size(), times.size());
  for (std::size_t r = 0; r < times.size(); ++r)
    EXPECT_EQ(given[r].uplink.at(0).gains.at(0).real(), r + 1);
  EXPECT_THAT(said, testing::Not(HasSubstr("have no rows")));
}

TEST_F(ForeignChannels, AUserWhoIsSometimesAbsentIsBlockedThen) {
  const std::vector<Channels> given = read_table(
      "realization," + columns + "0,dl,3,0,1,1e-5,0\n0,dl,5,1,0,2e-5,0\n1,dl,5,1,0,3e-5,0\n");
  EXPECT_TRUE(given.at(1).downlink.at(0).gains.empty());
  EXPECT_EQ(given[1].downlink.at(1).gains.at(0), 3e-5);
}

TEST_F(ForeignChannels, RowsMayComeInAnyOrderAndSomeMayBeShared) {
  const std::vector<Channels> given = read_table(
      "realization,link,user,direction_x,direction_y,gain,x_wavelengths,y_wavelengths\n"
      "1,dl,0,-1,1,(3e-5+4e-5j),,\n0,dl,0,0,1,1e-5-2e-5i,,\n1,ul,0,0,1,2e-5j,,\n0,ul,0,0,1,5e-5,,\n"
      "all,tx_start,,,,,0.25,-1\n");
  ASSERT_EQ(given.size(), 2);
  EXPECT_EQ(given[0].downlink.at(0).gains.at(0), std::complex(1e-5, -2e-5));
  EXPECT_EQ(given[1].downlink.at(0).gains.at(0), std::complex(3e-5, 4e-5));
  EXPECT_EQ(given[1].uplink.at(0).gains.at(0), std::complex(0.0, 2e-5));
  EXPECT_THAT(given[1].downlink[0].directions.at(0), testing::ElementsAre(-1, 1));
  for (const Channels& channels : given)
    EXPECT_THAT(channels.tx_start, testing::ElementsAre(Vector2{0.25, -1}));
}

TEST_F(ForeignChannels, MoreRowsThanAreSortedInMemoryKeepTheirOrder) {
  constexpr int kRealizations = 3000;
  constexpr int kPaths = 100;
  std::string text = "realization," + columns;
  for (int l = 0; l < kPaths; ++l) {
    for (int r = kRealizations - 1; r >= 0; --r)
      fmt::format_to(std::back_inserter(text), "{0},dl,0,0,0,{0}e-9,{1}e-9\n", r, l + 1);
  }
  const std::vector<Channels> given = read_table(text);
  ASSERT_EQ(given.size(), kRealizations);
  for (int r = 0; r < kRealizations; r += 111) {
    for (int l = 0; l < kPaths; ++l)
      ASSERT_NEAR(std::abs(given[r].downlink[0].gains.at(l) * 1e9 - std::complex<double>(r, l + 1)),
                  0, 1e-9);
  }
}

TEST_F(ForeignChannels, AThousandPathsAreSolved) {
  std::string text = columns;
  for (int l = 0; l < 1024; ++l) text += "dl,0,0.6,0.8,1e-8,0\n";
  EXPECT_NEAR(mean_rate(scratch.write("c.csv", text)), lone_rate(1024e-8), 1e-6);
}

TEST_F(ForeignChannels, ImplausibleUnitsAndPaddingGetAWarning) {
  const std::string degrees = "link,user,theta_deg,phi_deg,gain_db,phase_deg\n";
  const std::vector<std::pair<std::string, std::string>> doubts{
      {degrees + "dl,0,80,20,104,10\n", "may be losses"},
      {degrees + "dl,0,80,20,-97,10\ndl,0,0,0,0,0\n", "may be padding"},
      {degrees + "dl,0,-12,20,-97,10\n", "a zenith angle is never negative"},
      {degrees + "dl,0,1.4,0.3,-97,100\n", "if its unit is radians"},
      {"link,user,theta_deg,phi_deg,gain_db,phase_rad\ndl,0,80,20,-97,135\n",
       "if its unit is degrees"}};
  for (const auto& [text, doubt] : doubts) {
    read_table(text);
    EXPECT_THAT(said, testing::ContainsRegex("warning: [^\n]*" + doubt));
  }
}

TEST_F(ForeignChannels, ATerminalShowsTheReading) {
  EXPECT_THAT(shell(scratch,
                    "movant draw -n 3000 -o c.csv; script -qec 'movant run --channels c.csv' "
                    "/dev/null </dev/null")
                  .out,
              HasSubstr("reading"));
}

#if defined(MOVANT_WITH_MATIO)
MatArray filled(std::vector<std::size_t> dimensions, double value) {
  MatArray array(std::move(dimensions), false);
  std::fill(array.real.begin(), array.real.end(), value);
  return array;
}

std::string saved(const Scratch& scratch, std::map<std::string, MatArray> arrays) {
  MatWriter::write_file(scratch / "c.mat", false, [&](MatWriter& writer) {
    for (auto& [name, array] : arrays) writer.write(name, array);
  });
  return scratch / "c.mat";
}

TEST_F(ForeignChannels, MatlabArraysMayBeSharedOrRowsAndSitBesideOthers) {
  const std::string file = saved(scratch, {{"downlink_gains", filled({1, 3}, 1e-5)},
                                           {"downlink_directions", filled({2, 3}, 0.5)},
                                           {"version", filled({1, 1}, 7)}});
  EXPECT_NEAR(mean_rate(file), lone_rate(3e-5), 1e-6);
  read(file);
  EXPECT_THAT(said, HasSubstr("ignored version"));

  const std::vector<Channels> given =
      read(saved(scratch, {{"downlink_gains", filled({2, 1, 3}, 1e-5)},
                           {"downlink_directions", filled({2, 2, 1, 3}, 0.5)},
                           {"si_response", filled({1, 1}, 2e-5)},
                           {"si_tx_directions", filled({2, 1}, 0)},
                           {"si_rx_directions", filled({2, 1}, 0)},
                           {"tx_positions", filled({2, 1}, 0.25)}}));
  EXPECT_THAT(given.at(2).tx_start, testing::ElementsAre(Vector2{0.25, 0.25}));
  EXPECT_EQ(given[2].self_interference.response.at(0).at(0), 2e-5);
}

TEST_F(ForeignChannels, AMisnamedOrSqueezedMatlabArrayIsPointedOut) {
  std::map<std::string, MatArray> arrays{{"downlink_gains", filled({2, 3}, 1e-5)},
                                         {"downlink_directions", filled({2, 2, 3}, 0.5)}};
  read(saved(scratch, arrays));
  EXPECT_THAT(said, testing::AllOf(HasSubstr("1 realization, 3 downlink"), HasSubstr("reshape")));
  arrays["uplink_gain"] = filled({2, 3}, 1e-5);
  EXPECT_THAT(refusal_of([&] { read(saved(scratch, arrays)); }),
              HasSubstr("'uplink_gain'; is it 'uplink_gains'?"));
}

// Written by hdf5storage 0.2, with two paths of (3 + 4j)e-6 from one direction, and a dict.
TEST_F(ForeignChannels, Hdf5storageFilesAreRead) {
  EXPECT_NEAR(mean_rate(source_file("tests/cases/hdf5storage.mat")), lone_rate(1e-5), 1e-6);
}
#endif

}  // namespace
}  // namespace movant::test
