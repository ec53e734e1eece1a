#include "host/io/results/result_rows.hpp"

#include <array>
#include <cmath>

#include "host/io/json_output.hpp"
#include "host/study/keys.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "host/util/table.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

std::vector<Vector2> in_millimetres(std::vector<Vector2> positions, double carrier_ghz) {
  const double wavelength = 299.792458 / carrier_ghz;
  for (Vector2& position : positions)
    position = {wavelength * position[0], wavelength * position[1]};
  return positions;
}

}  // namespace

OrderedJson key_value_json(const std::string& key, const std::string& text) {
  switch (find_key(key).kind) {
    case ValueKind::kWord: return text;
    case ValueKind::kSchemes: return split_schemes(text);
    case ValueKind::kNumbers: return OrderedJson::parse('[' + text + ']');
    case ValueKind::kNumber:
    case ValueKind::kFlag: break;
  }
  return OrderedJson::parse(text);
}

OrderedJson sweep_json(const SweepPoint& sweep) {
  OrderedJson object = OrderedJson::object();
  for (const auto& [key, value] : sweep) object[key] = key_value_json(key, value);
  return object;
}

std::string rows_header(const Study& study, Columns columns) {
  std::string header = "scheme,";
  for (const Sweep& sweep : study.sweeps) header += sweep.key + ',';
  return header +
         "realization,rate,downlink_rate,uplink_rate,upper_bound,iterations,converged,failed,"
         "served_downlink_users,served_uplink_users" +
         (columns == Columns::kAll ? ",least_rate,geometric_mean_rate\n" : "\n");
}

std::string label_of(const PointSummary& point) {
  return point.label.empty() ? name_of(point.scheme) : point.label;
}

RowFormat::RowFormat(const ChosenScheme& scheme, const StudyPoint& point)
    : row_start_(csv_cell(scheme.name) + ','),
      solution_start_(fmt::format(
          R"({{"scheme": {}, {}"sweep": {}, "realization": )", OrderedJson(scheme.name).dump(),
          scheme.name == scheme.text
              ? ""
              : fmt::format(R"("definition": {}, )", OrderedJson(scheme.text).dump()),
          sweep_json(point.sweep).dump())),
      carrier_ghz_(scheme.scenario_at(point.scenario).carrier_ghz) {
  for (const auto& [key, value] : point.sweep) row_start_ += csv_cell(value) + ',';
}

void RowFormat::append_row(std::string& text, std::int64_t realization,
                           const Outcome& outcome) const {
  std::array<char, 320> row;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  char* end = fmt::format_to(
      row.data(), FMT_COMPILE("{},{},{},{},{},{},{},{},{},{},{},{}\n"), realization, outcome.rate,
      outcome.downlink_rate, outcome.uplink_rate, outcome.upper_bound, outcome.iterations,
      int{outcome.converged}, int{outcome.failed}, int{outcome.served_downlink_users},
      int{outcome.served_uplink_users}, outcome.least_rate, outcome.geometric_mean_rate);
  text.append(row_start_).append(row.data(), end);
}

void RowFormat::append_solution(std::string& text, const Solution& solution) const {
  text.append(solution_start_).append(std::to_string(solution.realization));
  append_member(text, "rate", solution.rate);
  append_member(text, "upper_bound", solution.upper_bound);
  append_member(text, "least_rate", solution.least_rate);
  append_member(text, "geometric_mean_rate", solution.geometric_mean_rate);
  if (solution.expected_rate) append_member(text, "expected_rate", *solution.expected_rate);
  append_member(text, "downlink_rates", solution.downlink_rates);
  append_member(text, "uplink_rates", solution.uplink_rates);
  text += fmt::format(R"(, "iterations": {}, "converged": {}, "failed": {})", solution.iterations,
                      solution.converged, solution.failed);
  append_member(text, "tx_positions", solution.tx_positions);
  append_member(text, "rx_positions", solution.rx_positions);
  append_member(text, "tx_positions_mm", in_millimetres(solution.tx_positions, carrier_ghz_));
  append_member(text, "rx_positions_mm", in_millimetres(solution.rx_positions, carrier_ghz_));
  append_member(text, "tx_beamformer", solution.tx_beamformer);
  append_member(text, "rx_beamformer", solution.rx_beamformer);
  append_member(text, "uplink_power_w", solution.uplink_power_w);
  if (!solution.trace.empty()) append_member(text, "trace", solution.trace);
  text += "}\n";
}

std::optional<Outcome> RowFormat::parse_row(const std::string& line,
                                            std::int64_t realization) const {
  if (!line.starts_with(row_start_)) return std::nullopt;
  std::array<double, 12> cells{};
  std::string_view rest = std::string_view(line).substr(row_start_.size());
  for (double& cell : cells) {
    const std::size_t end = rest.find_first_of(",\n");
    const auto number = parse_number(rest.substr(0, end));
    if (end == std::string_view::npos || !number) return std::nullopt;
    cell = *number;
    rest.remove_prefix(end + 1);
  }
  if (!(cells[5] >= 0 && cells[5] < 1e9 && cells[8] >= 0 && cells[8] < 256 && cells[9] >= 0 &&
        cells[9] < 256))
    return std::nullopt;
  const Outcome outcome{cells[1],
                        cells[2],
                        cells[3],
                        cells[4],
                        cells[10],
                        cells[11],
                        static_cast<int>(cells[5]),
                        static_cast<std::uint8_t>(cells[8]),
                        static_cast<std::uint8_t>(cells[9]),
                        cells[6] != 0,
                        cells[7] != 0};
  std::string again;
  append_row(again, realization, outcome);
  const bool finite = std::isfinite(cells[1] + cells[2] + cells[3] + cells[4]);
  return again == line && finite != outcome.failed ? std::optional(outcome) : std::nullopt;
}

bool RowFormat::is_solution(const std::string& line, std::int64_t realization) const {
  return line.starts_with(fmt::format("{}{},", solution_start_, realization)) &&
         line.ends_with("}\n") && line.find('\0') == std::string::npos;
}

std::vector<RowFormat> row_formats(const WorkList& work_list, const StudyPoint& point) {
  std::vector<RowFormat> formats;
  formats.reserve(work_list.schemes().size());
  for (const ChosenScheme& scheme : work_list.schemes()) formats.emplace_back(scheme, point);
  return formats;
}

}  // namespace movant
