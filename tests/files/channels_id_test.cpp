// The id by which designs name their channels.
#include "host/io/channels/channels_id.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "host/io/mat/mat_reader.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

Channels small_channels() {
  return {.downlink = {{{{0.3, 0.5}, {-0.8, 0}}, {{2e-5, 0}, {0, -1e-5}}}, {}},
          .uplink = {{{{0.1, -0.9}}, {{3e-5, 1e-5}}}},
          .self_interference = {{{0, 1}}, {{1, 0}}, {{{3e-5, 0}}}},
          .inter_user = {{{1e-5, 2e-5}}, {{0, 0}}},
          .tx_start = {},
          .rx_start = {}};
}

std::string id_after(const std::function<void(Channels&)>& change) {
  Channels channels = small_channels();
  change(channels);
  return channels_id(channels);
}

// The id of what was read, and all that was said.
std::pair<std::string, std::string> id_and_remarks(const std::string& file) {
  std::string said;
  const auto read = read_channels(file, [&](const std::string& line) { said += line + '\n'; });
  return {channels_id(read.at(0)), said};
}

TEST(ChannelsId, ItNeverChanges) { EXPECT_EQ(channels_id(small_channels()), "c26edbab9e842518f"); }

TEST(ChannelsId, OnlyThePropagationCounts) {
  const std::vector<std::function<void(Channels&)>> changes{
      [](Channels& c) {
        c.tx_start = {{0, 1}};
      },
      [](Channels& c) { c.uplink[0].gains[0] = std::complex(3e-5F, 1e-5F); },
      [](Channels& c) {
        c.downlink[0].directions[1] = {-0.8F, 6e-17};
      },
      [](Channels& c) {
        c.downlink[0].gains = {{2e-5, -0.0}, {1e-21, -1e-5}};
      },
      [](Channels& c) {
        c.downlink[1] = {{{0, 0}, {NAN, NAN}}, {0, NAN}};
      },
      [](Channels& c) { c.inter_user[1][0] = NAN; },
      [](Channels& c) {
        c.self_interference = {{{1, 1}, {0, 1}}, {{1, 0}}, {{0}, {3e-5}}};
      },
      [](Channels& c) {
        std::ranges::reverse(c.downlink[0].directions);
        std::ranges::reverse(c.downlink[0].gains);
      }};
  for (std::size_t i = 0; i < changes.size(); ++i)
    EXPECT_EQ(id_after(changes[i]), channels_id(small_channels())) << i;
  EXPECT_EQ(id_after([](Channels& c) { c.self_interference = {}; }),
            id_after([](Channels& c) { c.self_interference.response = {{0}}; }));
  EXPECT_EQ(id_after([](Channels& c) { c.inter_user = {}; }),
            id_after([](Channels& c) { c.inter_user[0][0] = 0; }));
}

TEST(ChannelsId, EveryPartOfThePropagationCounts) {
  const std::vector<std::function<void(Channels&)>> changes{
      [](Channels& /*c*/) {},
      [](Channels& c) { c.downlink[0].gains[1] *= 1.00001; },
      [](Channels& c) { c.uplink[0].gains[0] = std::conj(c.uplink[0].gains[0]); },
      [](Channels& c) { c.uplink[0].directions[0][1] += 1e-5; },
      [](Channels& c) { std::swap(c.downlink[0], c.downlink[1]); },
      [](Channels& c) { std::swap(c.downlink, c.uplink); },
      [](Channels& c) { c.uplink.emplace_back(); },
      [](Channels& c) {
        std::swap(c.self_interference.rx_directions, c.self_interference.tx_directions);
      },
      [](Channels& c) { c.self_interference = {}; },
      [](Channels& c) { std::swap(c.inter_user[0], c.inter_user[1]); }};
  std::set<std::string> ids;
  for (const auto& change : changes) ids.insert(id_after(change));
  EXPECT_EQ(ids.size(), changes.size());
}

TEST(ChannelsId, EveryFormatStatesItAndKeepsIt) {
  const Scratch scratch;
  std::mt19937_64 generator(1);
  Channels first = irregular_channels({}, generator);
  first.uplink[3] = {};
  // A table merges these directions, and drops this zero.
  first.self_interference = {{{0, 1}, {0, 1}, {1, 0}}, {{1, 0}}, {{1e-5}, {2e-5}, {0}}};
  const std::vector<Channels> given{first, irregular_channels({}, generator)};
  for (const std::string& name : in_this_build({"c.json", "c.csv", "c.mat", "v73.mat"})) {
    write_channel_set({2, [&](std::int64_t r) { return given[r]; }}, scratch / name,
                      {false, name == "v73.mat", {}});
    const auto [id, said] = id_and_remarks(scratch / name);
    EXPECT_EQ(id, channels_id(first)) << name;
    EXPECT_THAT(said, testing::Not(testing::HasSubstr("channels_id"))) << name;
#if defined(MOVANT_WITH_MATIO)
    if (name.ends_with(".mat")) {
      EXPECT_EQ(MatReader::open(scratch / name)->text("channels_id"), id) << name;
      continue;
    }
#endif
    EXPECT_THAT(contents_of(scratch / name), testing::HasSubstr(id)) << name;
  }
}

TEST(ChannelsId, AnEstimateHasItsOwn) {
  const Scratch scratch;
  const Study study = study_with({"realizations=2", "angle_error_rad=0.1"});
  write_channels(study, scratch / "true.json");
  write_channels(study, scratch / "seen.json", {.notice = {}, .estimate = true});
  const std::string truth = channels_id(draw_channels({}, 1, 0));
  const std::string seen = id_and_remarks(scratch / "seen.json").first;
  EXPECT_NE(seen, truth);
  EXPECT_THAT(contents_of(scratch / "true.json"), testing::HasSubstr(truth));
  EXPECT_THAT(contents_of(scratch / "seen.json"), testing::HasSubstr(seen));
}

TEST(ChannelsId, AStatedOneThatIsOutOfDateIsPointedOut) {
  const Scratch scratch;
  const std::string id = channels_id(draw_channels({}, 1, 0));
  const std::string other = channels_id(small_channels());
  for (const std::string& name : in_this_build({"c.json", "c.csv"})) {
    write_channels(study_with({"realizations=1"}), scratch / name);
    std::string text = contents_of(scratch / name);
    replace_all(text, id, other);
    const auto [found, said] = id_and_remarks(scratch.write(name, text));
    EXPECT_EQ(found, id);
    EXPECT_THAT(said, testing::ContainsRegex(fmt::format("{}.*have changed.*{}", other, id)));
  }
}

}  // namespace
}  // namespace movant::test
