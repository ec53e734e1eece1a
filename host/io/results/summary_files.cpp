#include "host/io/results/summary_files.hpp"

#include <algorithm>

#include "host/io/results/result_rows.hpp"
#include "host/statistics/measures.hpp"
#include "host/study/keys.hpp"
#include "host/util/numbers.hpp"
#include "host/util/table.hpp"

namespace movant {
namespace {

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
                   {"seconds", point.seconds},
                   {"rate", statistic_json(point.rate)},
                   {"downlink_rate", statistic_json(point.downlink_rate)},
                   {"uplink_rate", statistic_json(point.uplink_rate)},
                   {"upper_bound", statistic_json(point.upper_bound)},
                   {"least_rate", statistic_json(point.least_rate)},
                   {"geometric_mean_rate", statistic_json(point.geometric_mean_rate)},
                   {"iterations", statistic_json(point.iterations)},
                   {"served_downlink_users", point.served_downlink_users},
                   {"served_uplink_users", point.served_uplink_users}};
  if (scheme.name != scheme.text) json["definition"] = scheme.text;
  if (point.difference) {
    json["difference"] = statistic_json(*point.difference);
    json["difference"]["from"] = schemes.front().name;
    json["difference"]["of"] = leading_measure(study).key;
  }
  return json;
}

}  // namespace

OrderedJson statistic_json(const Statistic& statistic) {
  return {{"mean", statistic.mean},
          {"stderr", statistic.standard_error},
          {"ci95", {statistic.mean - statistic.margin95, statistic.mean + statistic.margin95}},
          {"p05", statistic.p05},
          {"p50", statistic.p50},
          {"p95", statistic.p95}};
}

OrderedJson settings_json(const Study& study) {
  OrderedJson settings;
  for (const Key& key : all_keys()) {
    const std::string value = key.get(study);
    if (key.parts.empty() && !value.empty()) settings[key.name] = key_value_json(key.name, value);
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
  return json_text(
      {{"format", kSummaryFormat},
       {"version", kSummaryVersion},
       {"movant_version", summary.movant_version.empty() ? version() : summary.movant_version},
       {"backend", summary.backend},
       {"device", summary.device},
       {"precision", name_of(summary.study.precision)},
       {"seed", summary.study.seed},
       {"leads_with", leading_measure(summary.study).key},
       {"shard", {{"index", summary.shard_index}, {"count", summary.shard_count}}},
       {"settings", settings_json(summary.study)},
       {"points", points}});
}

std::string to_csv(const Summary& summary) {
  TextRow header{"scheme"};
  for (const Sweep& sweep : summary.study.sweeps) header.push_back(sweep.key);
  header.insert(header.end(), {"realizations",
                               "failed",
                               "unconverged",
                               "rate_mean",
                               "rate_stderr",
                               "rate_margin95",
                               "rate_p05",
                               "rate_p50",
                               "rate_p95",
                               "downlink_rate_mean",
                               "uplink_rate_mean",
                               "upper_bound_mean",
                               "iterations_mean",
                               "served_downlink_users",
                               "served_uplink_users",
                               "seconds",
                               "difference_mean",
                               "difference_margin95",
                               "least_rate_mean",
                               "least_rate_margin95",
                               "geometric_mean_rate_mean",
                               "geometric_mean_rate_margin95"});
  TextTable table{header};
  for (const PointSummary& point : summary.points) {
    TextRow& row = table.emplace_back(TextRow{label_of(point)});
    for (const auto& [key, value] : point.sweep) row.push_back(value);
    for (const std::int64_t count : {point.realizations, point.failed, point.unconverged})
      row.push_back(std::to_string(count));
    const Statistic& rate = point.rate;
    for (const double value :
         {rate.mean, rate.standard_error, rate.margin95, rate.p05, rate.p50, rate.p95,
          point.downlink_rate.mean, point.uplink_rate.mean, point.upper_bound.mean,
          point.iterations.mean, point.served_downlink_users, point.served_uplink_users,
          point.seconds}) {
      row.push_back(number_text(value));
    }
    row.push_back(point.difference ? number_text(point.difference->mean) : "");
    row.push_back(point.difference ? number_text(point.difference->margin95) : "");
    for (const Statistic& fair : {point.least_rate, point.geometric_mean_rate})
      row.insert(row.end(), {number_text(fair.mean), number_text(fair.margin95)});
  }
  return as_csv(table);
}

}  // namespace movant
