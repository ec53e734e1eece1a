// Reading summary.json back.
#include "host/io/json_input.hpp"
#include "host/io/results/manifest.hpp"
#include "host/io/results/solution_input.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/statistics/columns.hpp"
#include "host/statistics/outage.hpp"
#include "host/statistics/user_distribution.hpp"
#include "host/study/chosen_scheme.hpp"
#include "host/study/keys.hpp"
#include "host/study/sweeps.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

Study study_from(JsonValue settings) {
  Study study;
  for (const auto [name, value] : object_from(settings)) {
    if (name != "sweep") {
      set_key(study, find_key(name), key_text_from(value));
      continue;
    }
    for (const auto [key, values] : object_from(value)) {
      Sweep sweep{std::string(key), {}};
      for (const JsonValue item : list_from(values)) sweep.values.push_back(key_text_from(item));
      study.sweeps.push_back(canonical_sweep(sweep));
    }
  }
  return study;
}

double figure_in(JsonValue object, const std::string& key) {
  const std::optional<JsonValue> value = find_member(object, key);
  return value ? with_place([&] { return key; }, [&] { return number_from(*value); }) : NAN;
}

Statistic statistic_from(JsonValue stored) {
  const std::vector<double> interval = member_from(stored, "ci95", numbers_from);
  if (interval.size() != 2) refuse("ci95: it must be two numbers");
  Statistic statistic{figure_in(stored, "mean"), figure_in(stored, "stderr"),
                      interval[1] - figure_in(stored, "mean")};
  for (const Percentile& percentile : kPercentiles) {
    const std::string name = percentile.name;
    statistic.*percentile.value = figure_in(stored, name);
    statistic.*percentile.low = figure_in(stored, name + "_low");
    statistic.*percentile.high = figure_in(stored, name + "_high");
  }
  return statistic;
}

Outage outage_from(JsonValue stored) {
  return {figure_in(stored, "below"), figure_in(stored, "probability"), figure_in(stored, "low"),
          figure_in(stored, "high"), member_from(stored, "count", index_from)};
}

std::vector<Outage> outages_from(JsonValue list) {
  std::vector<Outage> outages;
  for (const JsonValue one : list_from(list)) outages.push_back(outage_from(one));
  return outages;
}

std::optional<UserRate> user_rate_from(JsonValue stored) {
  return UserRate{statistic_from(stored), member_from(stored, "percentiles", numbers_from)};
}

class SummaryReader {
 public:
  void read_point(JsonValue stored) {
    PointSummary& point = summary_.points.emplace_back();
    point.realizations = member_from(stored, "realizations", index_from);
    point.failed = member_from(stored, "failed", index_from);
    point.unconverged = member_from(stored, "unconverged", index_from);
    for (const double index : member_from(stored, "failed_realizations", numbers_from))
      point.failed_realizations.push_back(std::llround(index));
    point.seconds = figure_in(stored, "seconds");
    read_columns(stored, point);
    point.beams = member_from(stored, "beams", text_from);
    point.difference = member_from(
        stored, "difference", [](JsonValue value) { return std::optional(statistic_from(value)); });
    // Releases before 0.3 did not count the pairs.
    point.unpaired =
        std::max(member_from(stored, "unpaired", index_from), point.difference ? point.failed : 0);
    point.missed_targets = member_from(stored, "missed_targets", [](JsonValue value) {
      return std::optional(outage_from(value));
    });
    point.found_beforehand = member_from(stored, "found_beforehand", is_true);
    for (const OutageKind& kind : kOutageKinds)
      point.*kind.member = member_from(stored, kind.name, outages_from);
    for (const UserSide& side : kUserSides)
      point.*side.member = member_from(stored, side.name, user_rate_from);
  }

  void read_member(std::string_view key, JsonValue value) {
    if (key == "format")
      check_format(text_from(value), kSummaryVersion, kSummaryFormat, kSummaryVersion);
    if (key == "version")
      check_format(kSummaryFormat, index_from(value), kSummaryFormat, kSummaryVersion);
    if (key == "settings") summary_.study = study_from(value);
    if (key == "movant_version") summary_.movant_version = text_from(value);
    if (key == "backend") summary_.backend = text_from(value);
    if (key == "device") summary_.device = text_from(value);
    if (key == "until_met") summary_.until_met = is_true(value);
    if (key == "shard") {
      summary_.shard_index = member_from(value, "index", count_from);
      summary_.shard_count = member_from(value, "count", count_from);
    }
    if (key != "points") return;
    for (const JsonValue point : list_from(value)) read_point(point);
  }

  Summary finish(const Notice& notice) {
    const std::vector<StudyPoint> points = expand_sweeps(summary_.study);
    const std::vector<ChosenScheme> schemes = chosen_schemes(summary_.study);
    if (!summary_.study.realizations || summary_.points.size() != points.size() * schemes.size())
      refuse("this is not a whole summary that movant wrote; move it out of the folder");
    for (std::size_t i = 0; i < summary_.points.size(); ++i) {
      summary_.points[i].scheme = schemes[i % schemes.size()].row->scheme;
      summary_.points[i].label = schemes[i % schemes.size()].name;
      summary_.points[i].sweep = points[i / schemes.size()].sweep;
    }
    if (!lacking_.empty())
      tell(notice, fmt::format("this run, by movant {}, lacks {}; `movant run DIR --out NEW` "
                               "repeats it, with --set outage_rates=R for the last two",
                               summary_.movant_version, fmt::join(lacking_, ", ")));
    return std::move(summary_);
  }

 private:
  void read_columns(JsonValue stored, PointSummary& point) {
    const bool is_first = summary_.points.size() == 1;
    for (const Column& column : kColumns) {
      const std::optional<JsonValue> found = find_member(stored, column.name);
      if (exists(column.summary) && !found && is_first && column.trait != Column::kOfTargets)
        lacking_.emplace_back(column.name);
      if (column.has_statistic()) {
        column.statistic_in(point) =
            found ? member_from(stored, column.name, statistic_from) : unknown_statistic();
      } else if (exists(column.summary)) {
        point.*std::get<double PointSummary::*>(column.summary) = figure_in(stored, column.name);
      }
    }
    const std::optional<JsonValue> rate = find_member(stored, "rate");
    if (is_first && rate && !find_member(*rate, "p50_low"))
      lacking_.emplace_back("the percentiles' intervals, outage, and single users' rates");
  }

  Summary summary_;
  std::vector<std::string> lacking_;
};

}  // namespace

std::optional<Summary> read_summary(const std::filesystem::path& folder, const Notice& notice) {
  if (!std::filesystem::exists(folder / kSummaryFile)) return std::nullopt;
  JsonInput input(folder / kSummaryFile);
  SummaryReader reader;
  return with_place([&] { return input.place(); },
                    [&] {
                      for (const bool is_object = input.enter('{');
                           const auto key = is_object ? input.next_key() : std::nullopt;) {
                        if (*key != "points" || !input.enter('[')) {
                          reader.read_member(*key, input.value());
                          continue;
                        }
                        while (input.next_item()) reader.read_point(input.value());
                      }
                      return reader.finish(notice);
                    });
}

Summary summary_from_json(const std::string& text, const Notice& notice) {
  simdjson::dom::parser parser;
  JsonValue whole;
  if (parser.parse(text).get(whole) != simdjson::SUCCESS) refuse("the summary is not JSON");
  SummaryReader reader;
  for (const auto [key, value] : object_from(whole)) reader.read_member(key, value);
  return reader.finish(notice);
}

Summary load_summary(const std::filesystem::path& folder, const Notice& notice) {
  std::optional<Summary> summary = read_summary(folder, notice);
  if (summary) return std::move(*summary);
  if (std::filesystem::exists(folder / kManifestFile))
    refuse("{}: the run is not finished; go on with --resume", folder.string());
  refuse("{}: there is no {}, so this is not the --out of a run", folder.string(), kSummaryFile);
}

}  // namespace movant
