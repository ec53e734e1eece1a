// The table that `movant run` prints.
#include <fmt/format.h>

#include <cmath>

#include "host/io/results/result_rows.hpp"
#include "host/study/keys.hpp"
#include "host/util/table.hpp"
#include "movant/results.hpp"

namespace movant {
namespace {

std::string fixed(double value, int digits) {
  return std::isfinite(value) ? fmt::format("{:.{}f}", value, digits) : "-";
}

std::string with_margin(const Statistic& statistic, const char* sign) {
  return fmt::format("{}{} ± {}", statistic.mean >= 0 ? sign : "", fixed(statistic.mean, 3),
                     fixed(statistic.margin95, 3));
}

}  // namespace

std::string to_table(const Summary& summary) {
  const Study& study = summary.study;
  const bool compared = study.schemes.size() > 1;
  TextRow header{"scheme"};
  for (const Sweep& sweep : study.sweeps) header.push_back(sweep.key);
  header.emplace_back("rate ± 95%");
  if (compared) header.push_back(fmt::format("vs {}", chosen_schemes(study).front().name));
  header.insert(header.end(),
                {"downlink", "uplink", "bound", "served D/U", "iterations", "per second"});

  TextTable table{header};
  std::int64_t failed = 0;
  std::int64_t unconverged = 0;
  for (const PointSummary& point : summary.points) {
    TextRow& row = table.emplace_back(TextRow{label_of(point)});
    for (const auto& [key, value] : point.sweep) row.push_back(value);
    row.push_back(with_margin(point.rate, ""));
    if (compared) row.push_back(point.difference ? with_margin(*point.difference, "+") : "");
    row.insert(row.end(),
               {fixed(point.downlink_rate.mean, 3), fixed(point.uplink_rate.mean, 3),
                fixed(point.upper_bound.mean, 2),
                fixed(point.served_downlink_users, 2) + "/" + fixed(point.served_uplink_users, 2),
                fixed(point.iterations.mean, 1),
                fixed(static_cast<double>(point.realizations) / point.seconds, 0)});
    failed += point.failed;
    unconverged += point.unconverged;
  }
  const std::int64_t count = summary.points.empty() ? 0 : summary.points.front().realizations;
  std::string text =
      fmt::format("Weighted sum rate in bit/s/Hz: {} realization{}, seed {}, {} precision\n\n",
                  count, count == 1 ? "" : "s", study.seed, name_of(study.precision));
  text += as_columns(table, 1);
  if (failed + unconverged > 0) text += '\n';
  if (unconverged > 0)
    text += fmt::format("{} stopped at max_iterations, and are included.\n", unconverged);
  if (failed > 0)
    text += fmt::format("{} failed numerically, and are left out of these figures.\n", failed);
  return text;
}

}  // namespace movant
