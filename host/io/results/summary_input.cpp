// Reading summary.json back.
#include "host/io/json_input.hpp"
#include "host/io/results/solution_input.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/statistics/columns.hpp"
#include "host/statistics/distribution.hpp"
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

Statistic statistic_from(JsonValue statistic) {
  const auto figure = [&](const char* key) {
    const std::optional<JsonValue> value = find_member(statistic, key);
    return value ? number_from(*value) : std::nan("");
  };
  const std::vector<double> interval = member_from(statistic, "ci95", numbers_from);
  if (interval.size() != 2) refuse("ci95: it must be two numbers");
  return {figure("mean"), figure("stderr"), interval[1] - figure("mean"),
          figure("p05"),  figure("p50"),    figure("p95")};
}

void read_member(const std::string& key, JsonInput& input, Summary& summary) {
  if (key == "points" && input.enter('[')) {
    while (input.next_item()) {
      const JsonValue stored = input.value();
      PointSummary& point = summary.points.emplace_back();
      point.realizations = member_from(stored, "realizations", index_from);
      point.failed = member_from(stored, "failed", index_from);
      for (const Column& column : kColumns) {
        if (!column.is_measure()) continue;
        column.statistic_in(point) = find_member(stored, column.name)
                                         ? member_from(stored, column.name, statistic_from)
                                         : Distribution().statistic();
      }
    }
    return;
  }
  const JsonValue value = input.value();
  if (key == "format")
    check_format(text_from(value), kSummaryVersion, kSummaryFormat, kSummaryVersion);
  if (key == "version")
    check_format(kSummaryFormat, index_from(value), kSummaryFormat, kSummaryVersion);
  if (key == "settings") summary.study = study_from(value);
  if (key == "shard") {
    summary.shard_index = member_from(value, "index", count_from);
    summary.shard_count = member_from(value, "count", count_from);
  }
}

}  // namespace

std::optional<Summary> read_summary(const std::filesystem::path& folder) {
  if (!std::filesystem::exists(folder / kSummaryFile)) return std::nullopt;
  JsonInput input(folder / kSummaryFile);
  Summary summary;
  with_place([&] { return input.place(); },
             [&] {
               for (const bool is_object = input.enter('{');
                    const auto key = is_object ? input.next_key() : std::nullopt;)
                 read_member(*key, input, summary);
               if (!summary.study.realizations ||
                   summary.points.size() !=
                       expand_sweeps(summary.study).size() * summary.study.schemes.size())
                 refuse("this is not a whole summary that movant wrote; move it out of the folder");
             });
  return summary;
}

}  // namespace movant
