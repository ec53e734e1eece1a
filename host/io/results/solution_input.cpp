#include "host/io/results/solution_input.hpp"

#include <algorithm>
#include <cmath>

#include "host/io/json_input.hpp"
#include "host/statistics/columns.hpp"
#include "host/study/sweeps.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"

namespace movant {

std::string key_text_from(JsonValue value) {
  if (value.is_string()) return text_from(value);
  if (!value.is_array()) return simdjson::minify(value);
  std::vector<std::string> items;
  for (const JsonValue item : list_from(value)) items.push_back(key_text_from(item));
  return joined(items, ",");
}

SweepPoint sweep_from(JsonValue sweep) {
  if (sweep.is_array() && list_from(sweep).size() == 0) return {};
  if (!sweep.is_object()) refuse("it must be an object of keys and values");
  SweepPoint point;
  for (const auto [key, value] : object_from(sweep))
    point.push_back(sweep_label(key, key_text_from(value)));
  std::sort(point.begin(), point.end());
  return point;
}

Solution solution_from(JsonValue line) {
  if (!line.is_object()) refuse("each line must be a JSON object");
  Solution solution;
  solution.label = member_from(
      line, "scheme", [](JsonValue name) { return name.is_string() ? text_from(name) : ""; });
  solution.sweep = member_from(line, "sweep", sweep_from);
  solution.realization = member_from(line, "realization", index_from);
  for (const Column& column : columns_for(false)) {
    const auto figure = [&] {
      return member_from(line, column.name,
                         [](JsonValue value) { return std::optional(number_from(value)); });
    };
    with_member(solution, column.solution, [&]<class Value>(Value& value) {
      if constexpr (std::is_same_v<Value, double>) value = figure().value_or(std::nan(""));
      if constexpr (std::is_same_v<Value, std::optional<double>>) value = figure();
    });
  }
  solution.failed = member_from(line, "failed", is_true);
  solution.downlink_rates = member_from(line, "downlink_rates", numbers_from);
  solution.uplink_rates = member_from(line, "uplink_rates", numbers_from);
  solution.tx_positions = member_from(line, "tx_positions", pairs_from);
  solution.rx_positions = member_from(line, "rx_positions", pairs_from);
  solution.tx_beamformer = member_from(line, "tx_beamformer", complex_rows_from);
  solution.rx_beamformer = member_from(line, "rx_beamformer", complex_rows_from);
  solution.uplink_power_w = member_from(line, "uplink_power_w", numbers_from);
  // In someone else's file these two may be anything.
  solution.meets_targets = member_from(
      line, "meets_targets", [](JsonValue value) { return value.is_bool() && is_true(value); });
  if (const auto power = find_member(line, "power_dbm");
      solution.meets_targets && power && power->is_number())
    solution.power_dbm = number_from(*power);
  solution.downlink_user_positions = member_from(line, "downlink_user_positions", pairs_from);
  solution.uplink_user_positions = member_from(line, "uplink_user_positions", pairs_from);
  solution.trace = member_from(line, "trace", numbers_from);
  solution.search_trace = member_from(line, "search_trace", numbers_from);
  return solution;
}

std::vector<Solution> read_solutions(const std::filesystem::path& file) {
  JsonInput input(file);
  std::vector<Solution> solutions;
  with_place([&] { return input.place(); },
             [&] {
               while (input.more()) {
                 const JsonValue line = input.value();
                 Solution& solution = solutions.emplace_back(solution_from(line));
                 solution.iterations = member_from(line, "iterations", count_from);
                 solution.converged = member_from(line, "converged", is_true);
               }
             });
  return solutions;
}

}  // namespace movant
