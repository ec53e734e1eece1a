#include "host/io/results/sheets.hpp"

#include <fmt/format.h>

#include "host/statistics/measures.hpp"
#include "host/statistics/outage.hpp"
#include "host/statistics/survivors.hpp"
#include "host/statistics/user_distribution.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

// To that many significant digits, as 0.0123 or 1.23e-4.
std::string probability_text(double value, bool as_power, int digits) {
  if (value == 0 || value == 1) return fixed(value, 0);
  // What is short of 1 must not be rounded up to it.
  if (value > 0.999)
    return fixed(value, std::max(digits, static_cast<int>(std::ceil(-std::log10(1 - value)))));
  if (!as_power) return fmt::format("{:#.{}g}", value, digits);
  std::string text = fmt::format("{:.{}e}", value, digits - 1);
  replace_all(text, "e-0", "e-");
  return text;
}

std::string outage_text(const Outage& outage) {
  constexpr double kLeastInFull = 0.01;
  const auto decade = [](double value) { return std::floor(std::log10(value)); };
  if (std::isnan(outage.probability)) return "-";
  if (outage.probability == 0) {
    const double unit = std::pow(10, decade(outage.high) - 2);
    return "< " +
           probability_text(unit * std::ceil(outage.high / unit), outage.high < kLeastInFull, 3);
  }
  // Three, or as many as tell the ends of the interval from the estimate.
  const double needed = 1 + decade(outage.high) - decade((outage.high - outage.low) / 2);
  const int digits = needed > 3 ? static_cast<int>(std::min(needed, 12.0)) : 3;
  const auto text = [&](double value) {
    return probability_text(value, outage.probability < kLeastInFull, digits);
  };
  return fmt::format("{} [{}, {}]", text(outage.probability), text(outage.low), text(outage.high));
}

Sheet sheet_of_outage(const Summary& summary, const OutageKind& kind) {
  Sheet sheet{
      fmt::format(
          "Outage probability of {}, with its 95% interval",
          kind.user != nullptr
              ? kind.user
              : "the " + lower_case(
                             outage_measure_beside(leading_measure(summary.study)).caption.words)),
      "Rate (bit/s/Hz)",
      {},
      {}};
  for (const double rate : summary.study.outage_rates)
    sheet.headings.push_back(fmt::format("below {}", rate));
  for (const PointSummary& point : summary.points) {
    std::vector<std::string>& cells = sheet.cells.emplace_back();
    for (const Outage& outage : point.*kind.member) {
      cells.push_back(outage_text(outage));
      sheet.has_limits |= outage.probability == 0;
    }
    cells.resize(sheet.headings.size(), "-");
  }
  return sheet;
}

Sheet sheet_of_targets(const Summary& summary) {
  Sheet sheet{
      "Share of realizations that meet the targets, with its 95% interval", "", {"Share"}, {}};
  for (const PointSummary& point : summary.points) {
    const Outage missed = point.missed_targets.value_or(Outage{0, NAN});
    const auto text = [](double share_missed) {
      return probability_text(1 - share_missed, false, 3);
    };
    sheet.cells.push_back({std::isnan(missed.probability)
                               ? "-"
                               : fmt::format("{} [{}, {}]", text(missed.probability),
                                             text(missed.high), text(missed.low))});
  }
  return sheet;
}

// Failures are marked beside the scheme, and missed targets beside each power.
void mark_misses(const Summary& summary, const Column& measure, Sheet& sheet) {
  if (!is_power(measure)) return;
  sheet.title += ", where the targets are met";
  sheet.counts_misses = std::ranges::any_of(summary.points, misses_of);
  for (std::size_t i = 0; i < summary.points.size(); ++i) {
    for (std::string& cell : sheet.cells[i]) {
      if (misses_of(summary.points[i]) > 0)
        cell = survivors_of(summary.points[i], measure).mark(cell);
    }
  }
}

template <class StatisticOf>
Sheet sheet_of_percentiles(const Summary& summary, const std::string& of, int digits,
                           const StatisticOf& statistic_of) {
  Sheet sheet{fmt::format("Percentiles of {}, with their 95% intervals", of), "Percentile", {}, {}};
  for (const Percentile& percentile : kPercentiles)
    sheet.headings.push_back(fmt::format("{:.0f}th", 100 * percentile.fraction));
  for (const PointSummary& point : summary.points) {
    const Statistic statistic = statistic_of(point);
    std::vector<std::string>& cells = sheet.cells.emplace_back();
    for (const Percentile& percentile : kPercentiles) {
      const auto text = [&](double Statistic::*member) { return fixed(statistic.*member, digits); };
      const bool has_ends =
          std::isfinite(statistic.*percentile.low) || std::isfinite(statistic.*percentile.high);
      cells.push_back(
          text(percentile.value) +
          (has_ends ? fmt::format(" [{}, {}]", text(percentile.low), text(percentile.high)) : ""));
    }
  }
  return sheet;
}

}  // namespace

std::string fixed(double value, int digits) {
  return std::isfinite(value) ? fmt::format("{:.{}f}", value, digits) : "-";
}

std::string with_margin(const Statistic& statistic, int digits, const char* sign) {
  return fmt::format("{}{} ± {}", statistic.mean >= 0 ? sign : "", fixed(statistic.mean, digits),
                     fixed(statistic.margin95, digits));
}

int digits_for(const Summary& summary, const Column& measure) {
  constexpr int kMost = 6;
  int digits = 3;
  for (const PointSummary& point : summary.points) {
    const double margin = measure.statistic_in(point).margin95;
    while (digits < kMost && margin > 1e-7 && margin < 0.95 * std::pow(10, -digits)) ++digits;
  }
  return digits;
}

Sheet sheet_of_means(const Summary& summary, const Column& measure, int digits) {
  Sheet sheet{fmt::format("{} in {}: the mean, with its 95% interval", measure.caption.words,
                          measure.caption.unit),
              "",
              {"Mean"},
              {}};
  for (const PointSummary& point : summary.points)
    sheet.cells.push_back({with_margin(measure.statistic_in(point), digits)});
  mark_misses(summary, measure, sheet);
  return sheet;
}

std::vector<Sheet> further_sheets(const Summary& summary, const Column& measure, int digits,
                                  bool percentiles) {
  const auto any_point = [&](const auto& has) { return std::ranges::any_of(summary.points, has); };
  std::vector<Sheet> sheets;
  if (any_point([](const PointSummary& point) { return point.missed_targets.has_value(); }))
    sheets.push_back(sheet_of_targets(summary));
  if (percentiles) {
    sheets.push_back(sheet_of_percentiles(
        summary,
        fmt::format("the {} in {}", lower_case(measure.caption.words), measure.caption.unit),
        digits, [&](const PointSummary& point) { return measure.statistic_in(point); }));
    mark_misses(summary, measure, sheets.back());
  }
  for (const UserSide& side : kUserSides) {
    if (!(percentiles || summary.study.user_rates) ||
        !any_point([&](const PointSummary& point) { return (point.*side.member).has_value(); }))
      continue;
    sheets.push_back(sheet_of_percentiles(
        summary, fmt::format("single {} users' rates in bit/s/Hz", side.words), digits,
        [&](const PointSummary& point) {
          return (point.*side.member).value_or(UserRate{unknown_statistic(), {}}).statistic;
        }));
  }
  for (const OutageKind& kind : kOutageKinds) {
    if (any_point([&](const PointSummary& point) { return !(point.*kind.member).empty(); }))
      sheets.push_back(sheet_of_outage(summary, kind));
  }
  return sheets;
}

}  // namespace movant
