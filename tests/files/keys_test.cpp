// The table of keys, against what the keys do.
#include "host/study/keys.hpp"
#include "host/schemes/scheme_row.hpp"
#include "host/util/members.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

struct FourMembers {
  std::optional<double> optional;
  std::vector<double> list;
  Statistic aggregate;
  Duplex choice = Duplex::kFull;
};
static_assert(member_count<FourMembers>() == 4);

template <const char* Name>
constexpr bool kCanBeHonoured = requires {
  typename std::bool_constant<KeyOfSomeSchemes(Name).name.empty()>;
};
constexpr char kWellSpelt[] = "port_spacing";
constexpr char kMisspelt[] = "port_spacin";
static_assert(kCanBeHonoured<kWellSpelt> && !kCanBeHonoured<kMisspelt>);

TEST(Keys, AChoiceHasAWordForEachValueOfItsEnum) {
  EXPECT_EQ(study_with({"objective=sum-rate"}).scenario.objective, Objective::kSumRate);
  EXPECT_EQ(study_with({"objective=Max-Min"}).scenario.objective, Objective::kMaxMin);
  EXPECT_EQ(study_with({"beams=rzf"}).scenario.beams, Beams::kRzf);
  const std::map<std::string, std::string> released{
      {"precision", "single, double"},
      {"duplex", "full, downlink, tdd"},
      {"start", "rzf, mrt, random"},
      {"order", "random, cyclic"},
      {"projection", "simplified, full"},
      {"beams", "auto, fp, best, zf, rzf, mrt"},
      {"fixed_array", "planar, linear"},
      {"directions", "angles, disc, square"},
      {"objective", "sum-rate, proportional, max-min"},
      {"refit", "false, true"}};
  for (const auto& choice : released)
    EXPECT_THAT(refusal_of([&] { study_with({choice.first + "=?"}); }),
                testing::HasSubstr("is not one of " + choice.second));
}

TEST(Keys, ANumberChangesTheChannelsOnlyIfItsRowSaysSo) {
  const Scratch scratch;
  const auto drawn = [&](const Study& study, bool estimate) {
    write_channel_set(open_channels(study, estimate), scratch / "c.json",
                      {.overwrite = true, .notice = {}});
    return contents_of(scratch / "c.json");
  };
  const Study usual = study_with({"realizations=1"});
  const std::string truth = drawn(usual, false);
  for (const Key& key : all_keys()) {
    if (key.storage.kind != ValueKind::kNumber || key.affects(Key::kRun) || !key.parts.empty())
      continue;
    Study study = usual;
    const double next = std::stod(key.get(usual).empty() ? "0" : key.get(usual)) + 1;
    set_key(study, key, std::to_string(std::min(next, key.range.high)));
    EXPECT_EQ(drawn(study, false) != truth, key.affects(Key::kRandomChannel | Key::kUserRoom))
        << key.name;
    EXPECT_EQ(drawn(study, true) != truth,
              key.affects(Key::kRandomChannel | Key::kUserRoom | Key::kError))
        << key.name;
  }
}

TEST(Keys, ARunSaysWhenASweepOutranksASetting) {
  for (const std::string key : {"antennas", "tx_antennas", "paths"}) {
    Study study = study_with({"realizations=1"});
    set_sweeps(study, {"antennas=2,3"});
    set_keys(study, {key + "=6"});
    Resources resources = on_cpu();
    std::string said;
    resources.notice = [&](const std::string& line) { said += line; };
    summary_of(study, resources);
    EXPECT_EQ(said.find("antennas outranks the setting of " + key) != std::string::npos,
              key != "paths");
  }
}

TEST(Keys, TheManualNamesEachOne) {
  const std::string manual = contents_of(source_file("docs/scenarios.md"));
  for (const Key& key : all_keys())
    EXPECT_THAT(manual, testing::HasSubstr('`' + std::string(key.name) + '`'));
}

}  // namespace
}  // namespace movant::test
