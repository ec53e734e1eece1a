// The table of columns, against the files of an earlier release.
#include <limits>
#include <nlohmann/json.hpp>

#include "host/io/results/result_rows.hpp"
#include "host/util/checksum.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

const std::string kStoredRun = source_file("tests/stored/version-1/run-0.2");

TEST(Columns, KeepTheirPlacesAndValuesInEveryFile) {
  const Scratch scratch;
  merge({kStoredRun}, scratch / "copy");
  for (const std::string name : {"/realizations.csv", "/summary.csv"}) {
    const std::vector<std::string> stored = split(contents_of(kStoredRun + name), '\n');
    const std::vector<std::string> copied = split(contents_of(scratch / "copy" + name), '\n');
    ASSERT_EQ(copied.size(), stored.size());
    for (std::size_t line = 0; line < stored.size(); ++line)
      EXPECT_THAT(copied[line] + ',', testing::StartsWith(stored[line] + ','));
  }
  const auto point_in = [](const std::string& folder) {
    return nlohmann::json::parse(contents_of(folder + "/summary.json"))["points"][1];
  };
  const auto stored = point_in(kStoredRun).flatten();
  const auto copied = point_in(scratch / "copy").flatten();
  for (const auto& member : stored.items()) EXPECT_EQ(copied.at(member.key()), member.value());
}

TEST(Columns, RowsThatLackLaterOnesAreHeldToTheChecksumOfTheirRelease) {
  const Scratch scratch;
  std::filesystem::copy(kStoredRun, scratch / "older");
  std::string rows;
  for (const std::string& line : split(contents_of(kStoredRun + "/realizations.csv"), '\n')) {
    if (!line.empty()) rows += line.substr(0, line.rfind(',', line.rfind(',') - 1)) + '\n';
  }
  auto manifest = nlohmann::json::parse(contents_of(kStoredRun + "/run.json"));
  manifest["rows_checksum"] = Checksum().add(rows.substr(rows.find('\n') + 1)).text();
  static_cast<void>(scratch.write("older/run.json", manifest.dump()));
  const auto merged = [&] {
    static_cast<void>(scratch.write("older/realizations.csv", rows));
    return merge({scratch / "older"}, scratch / "copy", true).points.at(0);
  };
  EXPECT_EQ(merged().iterations.mean, 13.5);
  EXPECT_TRUE(std::isnan(merged().least_rate.mean));
  RunOptions resumed;
  resumed.out = scratch / "older";
  resumed.resume = true;
  resumed.save_solutions = manifest.value("solutions", false);
  EXPECT_EQ(run(read_study(resumed.out), resumed).points.at(0).iterations.mean, 13.5);
  replace_all(rows, ",14,", ",15,");
  EXPECT_THAT(refusal_of(merged), testing::HasSubstr("not the numbers that movant wrote"));
}

TEST(Columns, ARowHoldsAnyNumberOfTheLongestCells) {
  const RowFormat format(parse_scheme("fpas"), {}, false);
  const Row row{.realization = std::numeric_limits<std::int64_t>::min(),
                .rate = -std::numeric_limits<double>::min()};
  std::string expected = "fpas,-9223372036854775808";
  const std::vector<Column> columns(100, column_of(kernels::kTotalRate));
  for (std::size_t i = 0; i < columns.size(); ++i) expected += ",-2.2250738585072014e-308";
  std::string text;
  format.append_row(text, row, {}, columns);
  EXPECT_EQ(text, expected + '\n');
}

}  // namespace
}  // namespace movant::test
