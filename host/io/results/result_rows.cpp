#include "host/io/results/result_rows.hpp"

#include <algorithm>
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

// After a comma.
char* append_user_rate(char* end, double rate) {
  static constexpr auto kTriples = [] {
    std::array<std::array<char, 4>, 1000> triples{};
    for (int i = 0; i < 1000; ++i)
      triples[i] = {static_cast<char>('0' + i / 100), static_cast<char>('0' + i / 10 % 10),
                    static_cast<char>('0' + i % 10)};
    return triples;
  }();
  constexpr std::uint64_t kPerUnit = UserColumns::kPerUnit;
  if (!(rate >= 0 && rate < 1000)) return fmt::format_to(end, FMT_COMPILE(",{}"), rate);
  const auto parts =
      static_cast<std::uint64_t>(static_cast<std::int64_t>(2 * rate * kPerUnit + 1) / 2);
  const std::uint64_t whole = parts / kPerUnit;
  const std::size_t zeros = static_cast<int>(whole < 10) + static_cast<int>(whole < 100);
  *end++ = ',';
  std::copy_n(&kTriples[whole][zeros], 2, end);
  end[2] = kTriples[whole][2];
  end += 3 - zeros;
  const auto decimals = static_cast<std::uint32_t>(parts % kPerUnit);
  *end = '.';
  std::copy_n(kTriples[decimals / 1000000].data(), 4, end + 1);
  std::copy_n(kTriples[decimals / 1000 % 1000].data(), 4, end + 4);
  std::copy_n(kTriples[decimals % 1000].data(), 4, end + 7);
  return end + (decimals > 0 ? 10 : 0);
}

std::string header_of(const Study& study, std::span<const Column> columns) {
  std::string header = "scheme,";
  for (const Sweep& sweep : study.sweeps) header += sweep.key + ',';
  header += "realization";
  for (const Column& column : columns) {
    if (exists(column.row)) header.append(",").append(column.name);
  }
  for (const std::string& heading : user_headings(user_columns_of(study))) header += ',' + heading;
  return header + '\n';
}

}  // namespace

OrderedJson key_value_json(std::string_view key, const std::string& text) {
  switch (find_key(key).kind_of(text)) {
    case ValueKind::kWord: return text;
    case ValueKind::kSchemes: return split_schemes(text);
    case ValueKind::kNumbers: return OrderedJson::parse('[' + text + ']');
    case ValueKind::kNumberOrNumbers:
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

std::vector<std::string> user_headings(UserColumns columns) {
  std::vector<std::string> headings;
  for (const int side : {0, 1}) {
    for (int k = 0; k < columns.sides.at(side); ++k)
      headings.push_back(fmt::format("{}_user_{}_rate", side == 0 ? "downlink" : "uplink", k));
  }
  return headings;
}

std::string rows_header(const Study& study) {
  return header_of(study, columns_for(has_targets(study)));
}

std::span<const Column> columns_under(const std::string& header, const Study& study) {
  std::span<const Column> columns = columns_for(has_targets(study));
  while (!columns.empty() && header != header_of(study, columns)) {
    const auto newest = std::ranges::count(columns, columns.back().since, &Column::since);
    columns = columns.first(columns.size() - newest);
  }
  return columns;
}

std::string label_of(const PointSummary& point) {
  return point.label.empty() ? name_of(point.scheme) : point.label;
}

RowFormat::RowFormat(const ChosenScheme& scheme, const StudyPoint& point, bool has_targets)
    : row_start_(csv_cell(scheme.name) + ','),
      solution_start_(fmt::format(
          R"({{"scheme": {}, {}"sweep": {}, "realization": )", OrderedJson(scheme.name).dump(),
          scheme.name == scheme.text
              ? ""
              : fmt::format(R"("definition": {}, )", OrderedJson(scheme.text).dump()),
          sweep_json(point.sweep).dump())),
      carrier_ghz_(scheme.scenario_at(point.scenario).carrier_ghz),
      columns_(columns_for(has_targets)) {
  for (const auto& [key, value] : point.sweep) row_start_ += csv_cell(value) + ',';
}

void RowFormat::append_row(std::string& text, const Row& row, std::span<const double> user_rates,
                           std::span<const Column> columns) const {
  // No number is longer than -2.2250738585072014e-308, and each has a separator.
  constexpr std::size_t kLongestCell = 25;
  const std::size_t start = text.append(row_start_).size();
  text.resize(start + kLongestCell * (1 + columns.size() + user_rates.size()));
  char* end = fmt::format_to(&text[start], FMT_COMPILE("{}"), row.realization);
  for (const Column& column : columns) {
    with_member(row, column.row,
                [&](auto cell) { end = fmt::format_to(end, FMT_COMPILE(",{}"), +cell); });
  }
  for (const double rate : user_rates) end = append_user_rate(end, rate);
  *end++ = '\n';
  text.resize(end - text.data());
}

void RowFormat::append_solution(std::string& text, const Solution& solution) const {
  const auto append_columns = [&](bool reals) {
    for (const Column& column : columns_) {
      if (column.is_real() != reals) continue;
      with_member(solution, column.solution,
                  [&](const auto& value) { append_member(text, column.name, value); });
    }
  };
  text.append(solution_start_).append(std::to_string(solution.realization));
  append_columns(true);
  append_member(text, "downlink_rates", solution.downlink_rates);
  append_member(text, "uplink_rates", solution.uplink_rates);
  append_columns(false);
  append_member(text, "tx_positions", solution.tx_positions);
  append_member(text, "rx_positions", solution.rx_positions);
  append_member(text, "tx_positions_mm", in_millimetres(solution.tx_positions, carrier_ghz_));
  append_member(text, "rx_positions_mm", in_millimetres(solution.rx_positions, carrier_ghz_));
  append_member(text, "tx_beamformer", solution.tx_beamformer);
  append_member(text, "rx_beamformer", solution.rx_beamformer);
  append_member(text, "uplink_power_w", solution.uplink_power_w);
  if (!solution.downlink_user_positions.empty() || !solution.uplink_user_positions.empty()) {
    append_member(text, "downlink_user_positions", solution.downlink_user_positions);
    append_member(text, "uplink_user_positions", solution.uplink_user_positions);
  }
  if (!solution.trace.empty()) append_member(text, "trace", solution.trace);
  if (!solution.search_trace.empty()) append_member(text, "search_trace", solution.search_trace);
  text += "}\n";
}

bool RowFormat::parse_row(const std::string& line, std::span<const Column> columns, Row& row,
                          std::span<double> user_rates) const {
  if (!line.starts_with(row_start_)) return false;
  std::string_view rest = std::string_view(line).substr(row_start_.size());
  const auto next_cell = [&] {
    rest.remove_prefix(rest.find(',') + 1);
    return parse_number(rest.substr(0, rest.find(',')));
  };
  for (const Column& column : columns) {
    if (!exists(column.row)) continue;
    const auto cell = next_cell();
    if (!cell || !(column.is_real() || (*cell >= 0 && *cell < 1e9))) return false;
    column.set(row, *cell);
  }
  for (const Column& later : std::span(kColumns).subspan(columns.size()))
    later.set(row, std::nan(""));
  for (double& rate : user_rates) rate = next_cell().value_or(std::nan(""));
  std::string again;
  append_row(again, row, user_rates, columns);
  const bool finite =
      std::isfinite(row.rate + row.downlink_rate + row.uplink_rate + row.upper_bound);
  return again == line && finite != row.failed && std::isfinite(row.power_dbm) == row.meets_targets;
}

bool RowFormat::is_solution(const std::string& line, std::int64_t realization) const {
  return line.starts_with(fmt::format("{}{},", solution_start_, realization)) &&
         line.ends_with("}\n") && line.find('\0') == std::string::npos;
}

std::vector<RowFormat> row_formats(const WorkList& work_list, const StudyPoint& point) {
  std::vector<RowFormat> formats;
  formats.reserve(work_list.schemes().size());
  for (const ChosenScheme& scheme : work_list.schemes())
    formats.emplace_back(scheme, point, work_list.has_targets());
  return formats;
}

}  // namespace movant
