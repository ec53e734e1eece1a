#include "host/commands/bench_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "host/util/table.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

std::string table_of(const OrderedJson& rows, std::size_t left_columns) {
  TextTable table(1);
  for (const auto& member : rows.front().items())
    replace_all(table[0].emplace_back(member.key()), "_", " ");
  for (const OrderedJson& row : rows) {
    TextRow& cells = table.emplace_back();
    for (const OrderedJson& value : row) {
      if (value.is_number_float()) {
        cells.push_back(fmt::format("{:.{}f}", value.get<double>(), value < 1000 ? 1 : 0));
      } else {
        cells.push_back(value.is_null()     ? "-"
                        : value.is_string() ? value.get<std::string>()
                                            : value.dump());
      }
    }
  }
  return '\n' + as_columns(table, left_columns);
}

// A sentence for each GPU, which leads with the first scheme.
std::string worth_text(const OrderedJson& rows) {
  const auto figure = [](double cores) {
    return cores < 100 ? fmt::format("{:.3g}", cores) : fmt::format("{:.0f}", cores);
  };
  std::map<int, std::vector<OrderedJson>> by_gpu;
  for (const OrderedJson& row : rows) by_gpu[row["gpu"].get<int>()].push_back(row);
  const auto cores_in = [](const OrderedJson& row) { return row["cpu_cores"].get<double>(); };
  std::string text = "\n";
  for (const auto& [gpu, measured] : by_gpu) {
    const OrderedJson& first = measured.front();
    text += fmt::format("GPU {} ({}) is worth {} CPU cores on {} in {} precision", gpu,
                        first["name"].get<std::string>(), figure(cores_in(first)),
                        first["scheme"].get<std::string>(), first["precision"].get<std::string>());
    const auto [least, most] = std::ranges::minmax_element(measured, {}, cores_in);
    if (measured.size() > 1)
      text += fmt::format(", and from {} to {} in all", figure(cores_in(*least)),
                          figure(cores_in(*most)));
    text += ".\n";
  }
  return text;
}

}  // namespace

std::string bench_text(const OrderedJson& report) {
  const auto word = [&](const char* key) {
    return report[key].is_null() ? "none" : report[key].get<std::string>();
  };
  std::string text = fmt::format(
      "CPU: {} ({}), {} cores\nGPU: {}\nBaseline: plain Eigen fp-bsum, one thread, {:.0f} "
      "realizations a second\n",
      word("cpu"), word("instruction_set"), report["cores"].get<int>(), word("gpu"),
      report["baseline_per_second"].get<double>());
  if (!report["results"].empty()) text += table_of(report["results"], 4);
  if (report.contains("gpu_worth"))
    text += table_of(report["gpu_worth"], 4) + worth_text(report["gpu_worth"]);
  if (report.contains("batches")) text += table_of(report["batches"], 0);
  if (!report.contains("routes")) return text;
  const OrderedJson& first_win = report["library_wins_from_antennas"];
  return text + table_of(report["routes"], 0) +
         fmt::format("\nThe library route {}.\n",
                     first_win.is_null() ? "does not win at the largest size"
                                         : fmt::format("wins from {} antennas", first_win.dump()));
}

}  // namespace movant
