#include "host/run/stated_rates.hpp"

#include <cmath>

#include "host/schemes/scheme_setup.hpp"
#include "host/study/design_faults.hpp"
#include "host/util/messages.hpp"

namespace movant {

// A rate may be stated to two decimals.
bool is_as_stated(double scored, double stated) {
  return std::abs(scored - stated) <= std::max(0.01 * std::abs(stated), 0.01);
}

void StatedRates::Sums::add(const Sums& more) {
  count += more.count;
  stated += more.stated;
  scored += more.scored;
}

void StatedRates::add(const Scenario& scenario, std::int64_t realization, const Design& design,
                      double scored) {
  if (!design.rate || !std::isfinite(scored) || has_channel_error(scenario)) return;
  const Sums one{1, *design.rate, scored};
  if (!has_beams(design)) {
    const bool is_best = scenario.beams == Beams::kAuto || scenario.beams == Beams::kBest;
    if (is_best && scenario.objective == Objective::kSumRate && !is_for_statistics(scenario))
      positions_.add(one);
    return;
  }
  ++whole_;
  if (is_as_stated(scored, one.stated)) return;
  if (missed_.count == 0) first_missed_ = realization;
  missed_.add(one);
}

void StatedRates::absorb(const StatedRates& other) {
  if (missed_.count == 0) first_missed_ = other.first_missed_;
  whole_ += other.whole_;
  missed_.add(other.missed_);
  positions_.add(other.positions_);
}

std::string StatedRates::doubt() const {
  const auto means = [](const Sums& sums) {
    const auto count = static_cast<double>(sums.count);
    return fmt::format("a sum rate of {:.3f}, but the stated rate is {:.3f}. {}",
                       sums.scored / count, sums.stated / count, kCausesOfAnotherRate);
  };
  if (missed_.count > 0)
    return fmt::format("{} of {} designs, from realization {} on, score {}", missed_.count, whole_,
                       first_missed_, means(missed_));
  // The search for beams may end a little below the designer's own.
  if (positions_.scored < 0.95 * positions_.stated)
    return "with the best beams that movant finds, its positions score " + means(positions_);
  return "";
}

}  // namespace movant
