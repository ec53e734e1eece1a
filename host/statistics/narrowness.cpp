#include "host/statistics/narrowness.hpp"

#include <cmath>

#include "host/statistics/measures.hpp"
#include "host/statistics/outage.hpp"
#include "host/statistics/survivors.hpp"
#include "host/study/limits.hpp"
#include "host/study/sweeps.hpp"
#include "host/study/until.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"

namespace movant {
namespace {

Narrowness judged(const Until& until, double estimate, double reach) {
  if (std::isnan(reach)) return {HUGE_VAL, HUGE_VAL, "", "too few solved"};
  const double excess = reach > 0 ? reach / until.allowed_for(estimate) : 0;
  return {excess, excess * excess, "",
          until.is_share ? fmt::format("±{:.3g}%", excess * until.width)
                         : fmt::format("±{:.3g}", reach)};
}

Narrowness judged(const Until& until, const Outage& outage) {
  Narrowness found = judged(until, outage.probability, reach_of(outage));
  if (outage.probability != 0) return found;
  found.growth = found.excess;  // an upper limit falls as 1/n
  if (until.is_share) found.reach = "no outage seen";
  return found;
}

// A share of a power is one of its watts, and not of its decibels.
Narrowness judged(const Until& until, const Column& measure, const Statistic& statistic) {
  if (is_power(measure) && until.is_share)
    return judged(until, 1, from_decibels(statistic.margin95) - 1);
  return judged(until, statistic.mean, statistic.margin95);
}

// Up to two digits.
double rounded_up(double count) {
  const double unit = std::pow(10, std::max(0.0, std::floor(std::log10(count)) - 1));
  return unit * std::ceil(count / unit);
}

}  // namespace

Narrowness narrowness_of(const Study& study, std::span<const PointSummary> points) {
  const Until until = parse_until(study.until).value();
  const Column& lead = leading_measure(study);
  Narrowness widest;
  for (const PointSummary& point : points) {
    const auto offer = [&](Narrowness found, const std::string& what) {
      if (!widest.name.empty() && found.growth <= widest.growth) return;
      found.name = fmt::format("the {} of {}{}", what, point.label, at_point(point.sweep));
      widest = found;
    };
    // Targets that are never met leave no mean power to wait for.
    if (!is_power(lead) || survivors_of(point, lead).counted > 0)
      offer(judged(until, lead, lead.statistic_in(point)), "mean");
    if (point.missed_targets)
      offer(judged(until, *point.missed_targets), "share of missed targets");
    for (const OutageKind& kind : kOutageKinds) {
      for (const Outage& outage : point.*kind.member)
        offer(judged(until, outage), fmt::format("{} below {}", kind.words, outage.below));
    }
  }
  return widest;
}

std::string shortfall_of(const Summary& summary) {
  if (summary.until_met.value_or(true)) return "";
  const Narrowness widest = narrowness_of(summary.study, summary.points);
  const std::int64_t count = summary.points.front().realizations;
  const double needed = widest.growth * static_cast<double>(count);
  std::string advice = "Raise -n, or see why its realizations fail.";
  if (needed <= limits::kRealizations) {
    // With a tenth to spare, since the forecast is itself an estimate.
    advice = fmt::format("It needs about {:.0f} realizations: raise -n.", rounded_up(1.1 * needed));
  } else if (std::isfinite(needed)) {
    advice =
        fmt::format("It would need about {:.1g} realizations, which is past the limit.", needed);
  } else if (widest.reach.starts_with("no outage")) {
    advice = fmt::format(
        "A share needs some outages: raise -n or {}, or give a half-width.",
        widest.name.find("missed targets") == std::string::npos ? "that rate" : "target_rate");
  }
  return fmt::format(
      "until = {} was not met within -n {}. The widest interval is that of {}: {}. {}",
      summary.study.until, count, widest.name, widest.reach, advice);
}

}  // namespace movant
