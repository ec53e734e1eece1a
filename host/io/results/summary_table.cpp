// The table that `movant run` prints. What does not fit 80 columns goes into a second table below.
#include <fmt/format.h>

#include <cmath>

#include "host/io/results/comparison_notes.hpp"
#include "host/io/results/latex_tables.hpp"
#include "host/io/results/result_rows.hpp"
#include "host/statistics/measures.hpp"
#include "host/statistics/narrowness.hpp"
#include "host/statistics/survivors.hpp"
#include "host/study/keys.hpp"
#include "host/study/sweeps.hpp"
#include "host/util/messages.hpp"
#include "host/util/table.hpp"
#include "movant/results.hpp"

namespace movant {
namespace {

std::string throughput_text(double rate) {
  if (!std::isfinite(rate) || rate < 9999.5) return fixed(rate, rate < 9.95 ? 1 : 0);
  return rate < 999500 ? fixed(rate / 1e3, 0) + 'k' : fixed(rate / 1e6, 1) + 'M';
}

// That of the sum rate, and of any objective that some scheme has at some point.
bool is_shown(const Study& study, const Column& column) {
  const auto reports = [&](Objective objective) { return &measure_of(objective) == &column; };
  if (std::ranges::none_of(kernels::kObjectives, reports, &kernels::ObjectiveRow::objective))
    return false;
  if (is_power(column)) return has_targets(study);
  bool shown = reports(Objective::kSumRate);
  for (const ChosenScheme& scheme : chosen_schemes(study))
    shown = shown || reports(scheme.scenario_at(study.scenario).objective);
  return shown || is_swept(study, "objective");
}

// For each point, whether its scheme has the tight bound there, and a sum rate as its objective.
std::vector<bool> has_gaps(const Summary& summary) {
  const std::vector<ChosenScheme> schemes = chosen_schemes(summary.study);
  std::vector<bool> found;
  if (summary.points.empty()) return found;
  for (const StudyPoint& point : expand_sweeps(summary.study)) {
    for (const ChosenScheme& scheme : schemes) {
      const Scenario scenario = scheme.scenario_at(point.scenario);
      found.push_back(scenario.bound == Bound::kTight && scenario.objective == Objective::kSumRate);
    }
  }
  return found;
}

// Rounded up, as a bound must be.
std::string gap_text(const PointSummary& point) {
  const double gap = std::max(1 - point.rate.mean / point.upper_bound.mean, 0.0);
  return std::isfinite(gap) ? fixed(std::ceil(1000 * gap) / 10, 1) + '%' : "-";
}

std::string starred(const std::string& cell, bool leaves_some_out) {
  if (cell == "-" || cell == "- ± -") return "-";
  return leaves_some_out ? '*' + cell : cell;
}

// Only all is 100%, and only none is 0%.
std::string percent_text(double share) {
  if (std::isnan(share)) return "-";
  return share == 0 || share == 1 ? fixed(100 * share, 0) + '%'
                                  : fixed(std::clamp(100 * share, 0.1, 99.9), 1) + '%';
}

// The columns that stand in each part of a table that is split, so the marks go there.
TextTable keys_of(const Summary& summary) {
  TextTable table{{"scheme"}};
  for (const Sweep& sweep : summary.study.sweeps) table[0].push_back(sweep.key);
  for (const PointSummary& point : summary.points) {
    TextRow& row = table.emplace_back(TextRow{survivors_of(point).mark(label_of(point))});
    for (const auto& [key, value] : point.sweep) row.push_back(value);
  }
  return table;
}

std::string text_of(const Summary& summary, const Sheet& sheet) {
  TextTable table = keys_of(summary);
  for (std::size_t r = 0; r < table.size(); ++r) {
    const TextRow& cells = r == 0 ? sheet.headings : sheet.cells[r - 1];
    table[r].insert(table[r].end(), cells.begin(), cells.end());
  }
  return wrapped(sheet.title, kScreenWidth) + '\n' +
         as_narrow_columns(table, 1 + summary.study.sweeps.size(), kScreenWidth);
}

TextTable figures_of(const Summary& summary, int lead_digits) {
  const Study& study = summary.study;
  TextTable table = keys_of(summary);
  const auto add = [&](const std::string& heading, const auto& cell) {
    table[0].push_back(heading);
    for (std::size_t i = 0; i < summary.points.size(); ++i)
      table[i + 1].push_back(cell(summary.points[i]));
  };
  // A failure marks only the leading mean, and the scheme's name.
  const auto add_mean = [&](const Column& measure, int digits) {
    add(measure.caption.brief, [&](const PointSummary& point) {
      return starred(fixed(measure.statistic_in(point).mean, digits),
                     is_power(measure) && misses_of(point) > 0);
    });
  };
  const auto add_share_met = [&] {
    add("met", [](const PointSummary& point) { return percent_text(point.meets_targets.mean); });
  };
  const Column& lead = leading_measure(study);
  add(fmt::format("{} ± 95%", lead.caption.brief), [&](const PointSummary& point) {
    return starred(with_margin(lead.statistic_in(point), lead_digits),
                   !survivors_of(point, lead).are_all());
  });
  if (is_power(lead)) add_share_met();
  if (study.schemes.size() > 1) {
    const std::string first = chosen_schemes(study).front().name;
    add("vs " + (first.size() <= 11 ? first : "the first"), [&](const PointSummary& point) {
      if (!point.difference) return std::string();
      const std::string cell =
          starred(with_margin(*point.difference, lead_digits, "+"), point.unpaired > 0);
      return point.unpaired > point.failed ? paired_survivors_of(point).mark(cell) : cell;
    });
  }
  for (const Column& column : kColumns) {
    if (&column != &lead && is_shown(study, column)) add_mean(column, 3);
  }
  if (!is_power(lead) && has_targets(study)) add_share_met();
  add_mean(column_of(kernels::kDownlinkRate), 2);
  add_mean(column_of(kernels::kUplinkRate), 2);
  add_mean(column_of(kernels::kUpperBound), 2);
  if (const std::vector<bool> gaps = has_gaps(summary); std::ranges::count(gaps, true) > 0) {
    add("gap", [&](const PointSummary& point) {
      return gaps.at(&point - summary.points.data()) ? gap_text(point) : "-";
    });
  }
  add("served", [](const PointSummary& point) {
    return fixed(point.served_downlink_users, 1) + "/" + fixed(point.served_uplink_users, 1);
  });
  add("iter", [](const PointSummary& point) {
    return fixed(point.iterations.mean, point.iterations.mean < 99.95 ? 1 : 0);
  });
  add("per s", [](const PointSummary& point) {
    return point.found_beforehand
               ? "-"
               : throughput_text(static_cast<double>(point.realizations) / point.seconds);
  });
  return table;
}

std::string main_table(const Summary& summary, int digits) {
  const Study& study = summary.study;
  const std::int64_t count = summary.points.empty() ? 0 : summary.points.front().realizations;
  const Column::Caption& lead = leading_measure(study).caption;
  std::string text =
      fmt::format("{} in {}: {}, seed {}, {} precision\n\n", lead.words, lead.unit,
                  counted(count, "realization"), study.seed, name_of(study.precision));
  if (text.size() > kScreenWidth + 2) text[text.find(':') + 1] = '\n';
  text += as_narrow_columns(figures_of(summary, digits), 1 + study.sweeps.size(), kScreenWidth);
  text += "\ndown, up: downlink, uplink. served: users. iter: iterations. per s: per second.\n";
  if (has_targets(study))
    text += "met: the share of realizations that meet every target. A blocked user has none.\n";
  if (std::ranges::count(has_gaps(summary), true) > 0)
    text += "gap: at most this far below the best mean sum rate of the scheme's own system.\n";
  return text;
}

std::string footnotes(const Summary& summary) {
  std::int64_t failed = 0;
  std::int64_t unconverged = 0;
  for (const PointSummary& point : summary.points) {
    failed += point.failed;
    unconverged += point.unconverged;
  }
  std::string text;
  if (unconverged > 0)
    text += fmt::format("{} stopped at max_iterations, and are included.\n", unconverged);
  if (failed > 0) {
    text += fmt::format(
        "{} failed, and are left out of these figures.\n"
        "*: over the survivors alone, as counted in brackets. Such a mean is not\n"
        "comparable with the others.{}\n",
        failed,
        summary.study.schemes.size() > 1 ? " A difference is over those that both schemes solved."
                                         : "");
  }
  if (std::ranges::any_of(summary.points, misses_of)) {
    text += wrapped(
        fmt::format("*: a power is over the realizations that meet the targets. Those are the "
                    "easier ones, so such a mean flatters its scheme.{}",
                    summary.study.schemes.size() > 1 && is_power(leading_measure(summary.study))
                        ? " A difference is over those in which both schemes do."
                        : ""),
        kScreenWidth);
  }
  if (summary.until_met) {
    text += wrapped(*summary.until_met ? fmt::format("until = {} was met.", summary.study.until)
                                       : shortfall_of(summary),
                    kScreenWidth);
  }
  for (const std::string& note : comparison_notes(summary)) text += wrapped(note, kScreenWidth);
  return text;
}

}  // namespace

std::string to_table(const Summary& summary) { return to_table(summary, {}); }

std::string to_table(const Summary& summary, const TableOptions& options) {
  constexpr int kMostDigits = 15;
  const Column& lead = leading_measure(summary.study);
  const Column& measure = chosen_measure(summary.study, options.quantity);
  const int digits = options.digits.value_or(digits_for(summary, measure));
  if (digits < 0 || digits > kMostDigits)
    refuse("--digits: {} is not from 0 to {}", digits, kMostDigits);
  std::vector<Sheet> sheets = further_sheets(summary, measure, digits, options.percentiles);
  const Sheet means = sheet_of_means(summary, measure, digits);
  if (options.latex) {
    sheets.insert(sheets.begin(), means);
    return latex_tables(summary, measure, digits, sheets, options.notice);
  }
  std::string text = &measure == &lead ? main_table(summary, digits) : text_of(summary, means);
  std::string further;
  for (const Sheet& sheet : sheets) further += '\n' + text_of(summary, sheet);
  const bool has_limits = std::ranges::any_of(sheets, &Sheet::has_limits);
  const std::string notes =
      (has_limits ? "<: no outage was seen, and this is the upper limit.\n" : "") +
      footnotes(summary);
  return text + further + (further.empty() || notes.empty() ? "" : "\n") + notes;
}

}  // namespace movant
