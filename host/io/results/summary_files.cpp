#include "host/io/results/summary_files.hpp"

#include <algorithm>

#include "host/io/results/comparison_notes.hpp"
#include "host/io/results/result_rows.hpp"
#include "host/statistics/measures.hpp"
#include "host/statistics/outage.hpp"
#include "host/statistics/user_distribution.hpp"
#include "host/study/keys.hpp"
#include "host/util/numbers.hpp"
#include "host/util/table.hpp"

namespace movant {
namespace {

OrderedJson figure_json(const Statistic& statistic) { return statistic_json(statistic); }
OrderedJson figure_json(double mean) { return mean; }

OrderedJson outage_json(const Outage& outage) {
  return {{"below", outage.below},
          {"probability", outage.probability},
          {"low", outage.low},
          {"high", outage.high},
          {"count", outage.count}};
}

void add_outages_and_users(const Study& study, const PointSummary& point, OrderedJson& json) {
  if (point.missed_targets)
    (json["missed_targets"] = outage_json(*point.missed_targets)).erase("below");
  for (const OutageKind& kind : kOutageKinds) {
    if (!study.outage_rates.empty()) json[kind.name] = OrderedJson::array();
    for (const Outage& outage : point.*kind.member) json[kind.name].push_back(outage_json(outage));
  }
  for (const UserSide& side : kUserSides) {
    const std::optional<UserRate>& users = point.*side.member;
    if (!users) continue;
    json[side.name] = statistic_json(users->statistic);
    json[side.name]["percentiles"] = users->percentiles;
  }
}

OrderedJson point_json(const Study& study, const std::vector<ChosenScheme>& schemes,
                       const PointSummary& point) {
  const auto listed = std::find_if(schemes.begin(), schemes.end(), [&](const ChosenScheme& scheme) {
    return scheme.name == label_of(point);
  });
  const ChosenScheme scheme =
      listed != schemes.end() ? *listed : parse_scheme(name_of(point.scheme));
  OrderedJson json{{"scheme", label_of(point)},
                   {"sweep", sweep_json(point.sweep)},
                   {"precision", name_of(scheme.precision_in(study))},
                   {"realizations", point.realizations},
                   {"failed", point.failed},
                   {"failed_realizations", point.failed_realizations},
                   {"unconverged", point.unconverged},
                   {"seconds", point.seconds}};
  for (const Column& column : with_reals_first(columns_for(point.missed_targets.has_value()))) {
    with_member(point, column.summary,
                [&](const auto& figure) { json[column.name] = figure_json(figure); });
  }
  json["beams"] = point.beams;
  if (scheme.name != scheme.text) json["definition"] = scheme.text;
  if (point.difference) {
    json["difference"] = statistic_json(*point.difference);
    json["difference"]["from"] = schemes.front().name;
    json["difference"]["of"] = leading_measure(study).name;
    json["unpaired"] = point.unpaired;
  }
  if (point.found_beforehand) json["found_beforehand"] = true;
  add_outages_and_users(study, point, json);
  return json;
}

using Cells = std::vector<std::pair<std::string, std::string>>;  // each with its heading

void add_percentiles(const std::string& name, const Statistic& statistic, bool with_values,
                     Cells& cells) {
  for (const Percentile& percentile : kPercentiles) {
    const std::string heading = name + '_' + percentile.name;
    if (with_values) cells.emplace_back(heading, number_text(statistic.*percentile.value));
    cells.emplace_back(heading + "_low", number_text(statistic.*percentile.low));
    cells.emplace_back(heading + "_high", number_text(statistic.*percentile.high));
  }
}

// Those that only some studies have. They are NaN for a direction with no users.
void add_outages_and_users(const Study& study, const PointSummary& point, Cells& cells) {
  if (!reports_users(study)) return;
  for (const OutageKind& kind : kOutageKinds) {
    const std::vector<Outage>& outages = point.*kind.member;
    for (std::size_t i = 0; i < study.outage_rates.size(); ++i) {
      const Outage outage = i < outages.size() ? outages[i] : Outage{0, NAN, NAN, NAN};
      const std::string heading = fmt::format("{}_{}", kind.name, study.outage_rates[i]);
      cells.emplace_back(heading, number_text(outage.probability));
      cells.emplace_back(heading + "_low", number_text(outage.low));
      cells.emplace_back(heading + "_high", number_text(outage.high));
    }
  }
  for (const UserSide& side : kUserSides) {
    const std::optional<UserRate>& users = point.*side.member;
    const Statistic statistic = users ? users->statistic : unknown_statistic();
    cells.emplace_back(fmt::format("{}_mean", side.name), number_text(statistic.mean));
    cells.emplace_back(fmt::format("{}_margin95", side.name), number_text(statistic.margin95));
    add_percentiles(side.name, statistic, true, cells);
  }
}

void add_targets(const PointSummary& point, const Outage& missed, Cells& cells) {
  cells.emplace_back("power_dbm_mean", number_text(point.power_dbm.mean));
  cells.emplace_back("power_dbm_margin95", number_text(point.power_dbm.margin95));
  add_percentiles("power_dbm", point.power_dbm, true, cells);
  cells.emplace_back("meets_targets_mean", number_text(point.meets_targets.mean));
  cells.emplace_back("meets_targets_low", number_text(1 - missed.high));
  cells.emplace_back("meets_targets_high", number_text(1 - missed.low));
}

// Programs may count the cells, so later columns follow all that the first release wrote.
Cells csv_cells_of(const Study& study, const PointSummary& point) {
  Cells cells{{"realizations", std::to_string(point.realizations)},
              {"failed", std::to_string(point.failed)},
              {"unconverged", std::to_string(point.unconverged)}};
  Cells later{
      {"seconds", number_text(point.seconds)},
      {"difference_mean", point.difference ? number_text(point.difference->mean) : ""},
      {"difference_margin95", point.difference ? number_text(point.difference->margin95) : ""}};
  for (const Column& column : columns_for(false)) {
    const bool is_later = column.since > kFirstRelease;
    const auto add = [&](const char* suffix, double value) {
      (is_later ? later : cells)
          .emplace_back(std::string(column.name) + suffix, number_text(value));
    };
    if (const auto* mean = std::get_if<double PointSummary::*>(&column.summary))
      add("", point.**mean);
    if (!column.has_statistic()) continue;
    const Statistic& statistic = column.statistic_in(point);
    add("_mean", statistic.mean);
    if (is_later) add("_margin95", statistic.margin95);
    if (column.score != kernels::kTotalRate) continue;
    add("_stderr", statistic.standard_error);
    add("_margin95", statistic.margin95);
    add("_p05", statistic.p05);
    add("_p50", statistic.p50);
    add("_p95", statistic.p95);
  }
  later.emplace_back("beams", point.beams);
  cells.insert(cells.end(), later.begin(), later.end());
  for (const kernels::ObjectiveRow& objective : kernels::kObjectives) {
    const Column& measure = column_of(objective.column);
    if (!is_power(measure))
      add_percentiles(measure.name, measure.statistic_in(point), measure.since > kFirstRelease,
                      cells);
  }
  add_outages_and_users(study, point, cells);
  if (point.missed_targets) add_targets(point, *point.missed_targets, cells);
  return cells;
}

}  // namespace

OrderedJson statistic_json(const Statistic& statistic) {
  OrderedJson json{
      {"mean", statistic.mean},
      {"stderr", statistic.standard_error},
      {"ci95", {statistic.mean - statistic.margin95, statistic.mean + statistic.margin95}}};
  for (const Percentile& percentile : kPercentiles) {
    const std::string name = percentile.name;
    json[name] = statistic.*percentile.value;
    json[name + "_low"] = statistic.*percentile.low;
    json[name + "_high"] = statistic.*percentile.high;
  }
  return json;
}

OrderedJson settings_json(const Study& study) {
  OrderedJson settings;
  for (const Key& key : all_keys()) {
    const std::string value = key.get(study);
    if (key.parts.empty() && !value.empty())
      settings[std::string(key.name)] = key_value_json(key.name, value);
  }
  for (const Sweep& sweep : study.sweeps) {
    for (const std::string& value : sweep.values)
      settings["sweep"][sweep.key].push_back(key_value_json(sweep.key, value));
  }
  return settings;
}

std::string to_json(const Summary& summary) {
  const std::vector<ChosenScheme> schemes = chosen_schemes(summary.study);
  OrderedJson points = OrderedJson::array();
  for (const PointSummary& point : summary.points)
    points.push_back(point_json(summary.study, schemes, point));
  OrderedJson json(
      {{"format", kSummaryFormat},
       {"version", kSummaryVersion},
       {"movant_version", summary.movant_version.empty() ? version() : summary.movant_version},
       {"backend", summary.backend},
       {"device", summary.device},
       {"precision", name_of(summary.study.precision)},
       {"seed", summary.study.seed},
       {"leads_with", leading_measure(summary.study).name},
       {"shard", {{"index", summary.shard_index}, {"count", summary.shard_count}}},
       {"settings", settings_json(summary.study)},
       {"points", points},
       {"notes", comparison_notes(summary)}});
  if (summary.until_met) json["until_met"] = *summary.until_met;
  return json_text(json);
}

std::string to_csv(const Summary& summary) {
  TextRow header{"scheme"};
  for (const Sweep& sweep : summary.study.sweeps) header.push_back(sweep.key);
  const PointSummary first = summary.points.empty() ? PointSummary{} : summary.points.front();
  for (const auto& [heading, cell] : csv_cells_of(summary.study, first)) header.push_back(heading);
  TextTable table{header};
  for (const PointSummary& point : summary.points) {
    TextRow& row = table.emplace_back(TextRow{label_of(point)});
    for (const auto& [key, value] : point.sweep) row.push_back(value);
    for (const auto& [heading, cell] : csv_cells_of(summary.study, point)) row.push_back(cell);
  }
  return as_csv(table);
}

}  // namespace movant
