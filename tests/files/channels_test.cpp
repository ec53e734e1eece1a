// Channel files in every format.
#include "host/util/text.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

const std::string kPathHeader = "realization,link,user,direction_x,direction_y,gain_re,gain_im\n";
const std::string kPathRows =
    "0,downlink,0,0.5,0,1e-5,0\n0,downlink,0,0,-1,0,-1e-4\n0,uplink,0,1,0,1e-5,0\n";

std::string json_with(const std::string& realization) {
  return R"({"format": "movant-channels", "version": 1, "realizations": [)" + realization + "]}";
}

std::string with_replaced(std::string text, const std::string& from, const std::string& to) {
  replace_all(text, from, to);
  return text;
}

TEST(ChannelFiles, DrawnAndReadBackTheyGiveTheSameRates) {
  const Scratch scratch;
  const Study drawn = study_with(
      {"realizations=5", "downlink_users=3", "uplink_users=2", "seed=4", "schemes=fp-bsum,global"});
  const std::vector<double> expected = rates_of(solutions_of(drawn));
  for (const std::string& name : in_this_build({"c.json", "c.csv", "c.mat", "v73.mat"})) {
    write_channels(drawn, scratch / name, {false, name == "v73.mat", {}});
    EXPECT_EQ(rates_of(solutions_of(
                  study_with({"seed=4", "schemes=fp-bsum,global", "channels=" + scratch / name}))),
              expected)
        << name;
    EXPECT_THAT(refusal_of([&] { write_channels(drawn, scratch / name); }),
                testing::HasSubstr("exists"));
  }
}

TEST(ChannelFiles, IrregularChannelsSurviveEveryFormat) {
  const Scratch scratch;
  Study study = study_with({"precision=double", "max_iterations=3"});
  std::mt19937_64 generator(1);
  std::vector<Channels> given{irregular_channels(study.scenario, generator),
                              irregular_channels(study.scenario, generator)};
  given[0].uplink[3] = {};
  given[1].self_interference = {};
  given[1].tx_start.clear();
  study.channels = scratch.write_channels(given);
  const std::vector<double> expected = rates_of(solutions_of(study));
  for (const std::string& name : in_this_build({"c.csv", "c.mat", "c.json"})) {
    write_channels(study, scratch / name);
    study.channels = scratch / name;
    EXPECT_THAT(rates_of(solutions_of(study)),
                testing::Pointwise(testing::DoubleNear(1e-9), expected))
        << name;
  }
}

TEST(ChannelFiles, TablesReadAsPeopleSaveThem) {
  const Scratch scratch;
  const std::string clean = kPathHeader + kPathRows;
  std::string utf16 = "\xFE\xFF";
  for (const char c : clean) utf16 += {'\0', c};
  const std::vector<std::string> forms{
      clean,
      "\xEF\xBB\xBF" + clean,
      utf16,
      with_replaced(clean, "\n", "\r\n"),
      with_replaced(clean, "\n", "\n\n,,,\n"),
      "Site survey, run 3\n\n" + clean,
      with_replaced(with_replaced(clean, ",", ";"), ".", ","),
      with_replaced(clean, ",", "\t"),
      with_replaced(clean, "-", "\u2212"),
      with_replaced(clean, "link,0", "link,0.0"),
      clean + "0,downlink,0,NaN,NaN,NaN,NaN\n",
      std::string("User,Link,Phi (deg),Theta (deg),Gain (dB),Phase (deg)\n") +
          "1,DL,60,90,-100,0\n1,DL,0,180,-80,-90\n1,UL,0,90,-100,0\n"};
  for (const std::string& form : forms) {
    SCOPED_TRACE(form);
    const std::vector<Channels> read = read_channels(scratch.write("c.csv", form));
    ASSERT_EQ(read.size(), 1);
    const UserPaths& user = read[0].downlink.at(0);
    ASSERT_EQ(user.gains.size(), 2);
    EXPECT_NEAR(user.directions[0][0], 0.5, 1e-12);
    EXPECT_NEAR(user.directions[1][1], -1, 1e-12);
    EXPECT_NEAR(std::abs(user.gains[1] - std::complex(0.0, -1e-4)), 0, 1e-16);
    EXPECT_EQ(read[0].uplink.size(), 1);
  }
}

TEST(ChannelFiles, JsonMayHoldNanPaddingAndBlockedUsers) {
  const Scratch scratch;
  const std::vector<Channels> read = read_channels(scratch.write(
      "c.json",
      json_with(
          R"({"Downlink": [{"directions": [[0, 1], [NaN, NaN]], "gains": [[1e-5, 0], [NaN, NaN]]}, {"directions": [], "gains": []}], "uplink": []})")));
  EXPECT_EQ(read.at(0).downlink.at(0).gains.size(), 1);
  EXPECT_TRUE(read[0].downlink.at(1).gains.empty());
}

TEST(ChannelFiles, FaultsNameTheFilePlaceAndCause) {
  const Scratch scratch;
  const std::string user = R"({"directions": [[0, 1]], "gains": [[1, 0]]})";
  const std::vector<std::array<std::string, 3>> faults{
      {"c.csv", kPathHeader + "0,downlink,0,0.5,0,1e-5\n", "c.csv:2: the row has 6 cells"},
      {"c.csv", kPathHeader + "0,downlink,0,0,5,0,1e-5,0\n", "decimal commas"},
      {"c.csv",
       with_replaced(kPathHeader, ",", ";") + "0;dl;0;0,5;0;1.5e-5;0\n0;dl;0;0;0;1.500;0\n",
       "c.csv:3: gain_re: '1.500' has '.'"},
      {"c.csv", kPathHeader + "0,sidelink,0,0.5,0,1,0\n", "c.csv:2: link"},
      {"c.csv", kPathHeader + "0,downlink,0,30,60,1,0\n", "direction cosines"},
      {"c.csv", kPathHeader + "0,downlink,0,0,0,inf,0\n", "not finite"},
      {"c.csv", kPathHeader + "0,downlink,,0,0,1,0\n", "c.csv:2: user: this row needs a label"},
      {"c.csv", kPathHeader + "0,downlink,NaN,0,0,1,0\n", "c.csv:2: user: this row needs a label"},
      {"c.csv", kPathHeader + kPathRows + "0,downlink,\"1,000\",0,0,1,0\n",
       "c.csv:5: user: '1,000' has ','"},
      {"c.csv", kPathHeader + kPathRows + ",downlink,0,0,0,1,0\n", "c.csv:5: realization"},
      {"c.csv", with_replaced(kPathHeader, "realization", "realizaton_id") + kPathRows,
       "is it 'realization'?"},
      {"c.csv", with_replaced(kPathHeader, "realization", "trail") + kPathRows, "is it 'trial'?"},
      {"c.csv", "link,user,theta,phi,gain_re,gain_im\n", "theta has no unit"},
      {"c.csv", kPathHeader, "no realizations"},
      {"c.json", "", "empty"},
      {"c.json", json_with(R"({"downlink": [)" + user).substr(0, 90), "cut short"},
      {"c.json", std::string(100000, '['), "nested deeper"},
      {"c.json", with_replaced(json_with("{}"), "1", "2"), "version 2"},
      {"c.json", json_with(R"({"downlink": [{"directions": [[0, 1]], "gains": []}]})"),
       "realization 0: downlink user 0: there are 1 directions but 0 gains"},
      {"c.json", json_with(R"({"downlink": [)" + user + R"(], "inter_users": [[]]})"),
       "the nearest known one is 'inter_user'"},
      {"c.json", json_with(R"({"downlink": [)" + user + "]},\n" + R"({"uplink": [)" + user + "]}"),
       "c.json:2: realization 1"},
      {"c.mat", "# Created by Octave", kHasMatio ? "save with -v7" : "apt install libmatio-dev"},
      {"c.xlsx", "", "must end in"}};
  for (const auto& fault : faults) {
    EXPECT_THAT(refusal_of([&] { read_channels(scratch.write(fault[0], fault[1])); }),
                testing::AllOf(testing::HasSubstr(fault[0]), testing::HasSubstr(fault[2])));
  }
}

// A v5 variable with these dimensions and no data.
std::string hollow_variable(std::uint32_t kind, std::uint32_t rows, std::uint32_t columns,
                            const char* name) {
  const std::array<std::uint32_t, 12> words{14, 48, 6, 8, kind, 0, 5, 8, rows, columns, 1, 7};
  return std::string(reinterpret_cast<const char*>(words.data()), sizeof words) + name + '\0';
}

TEST(ChannelFiles, SizesInAMatlabFileAreNotTrusted) {
  if (!kHasMatio) GTEST_SKIP() << "this build has no matio";
  constexpr std::uint32_t kCell = 1;
  constexpr std::uint32_t kDouble = 6;
  const Scratch scratch;
  write_channels(study_with({"realizations=2"}), scratch / "c.mat");
  const std::string whole = contents_of(scratch / "c.mat");
  const auto read_with = [&](const std::string& variable) {
    return read_channels(
        scratch.write("c.mat", whole.substr(0, 128) + variable + whole.substr(128)));
  };
  EXPECT_EQ(read_with(hollow_variable(kCell, 1U << 30U, 1U << 20U, "my_cell")).size(), 2);
  EXPECT_THAT(refusal_of([&] { read_with(hollow_variable(kCell, 1U << 30U, 1, "version")); }),
              testing::HasSubstr("c.mat: version: it must be a full numeric array"));
  EXPECT_THAT(refusal_of([&] { read_with(hollow_variable(kDouble, 1U << 27U, 1, "version")); }),
              testing::HasSubstr("too short for this array's size"));
}

TEST(ChannelFiles, TruncatedFilesAreRefused) {
  const Scratch scratch;
  for (const std::string& name : in_this_build({"c.json", "c.mat", "v73.mat"})) {
    write_channels(study_with({"realizations=3"}), scratch / name, {false, name == "v73.mat", {}});
    const std::string whole = contents_of(scratch / name);
    for (const std::size_t length : {std::size_t{60}, whole.size() / 3, whole.size() - 9}) {
      EXPECT_THAT(refusal_of([&] { read_channels(scratch.write(name, whole.substr(0, length))); }),
                  testing::HasSubstr(name))
          << length;
    }
  }
}

}  // namespace
}  // namespace movant::test
