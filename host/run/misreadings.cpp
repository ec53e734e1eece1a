#include "host/run/misreadings.hpp"

#include <cmath>
#include <numeric>

#include "host/run/drawn_channels.hpp"
#include "host/run/stated_rates.hpp"
#include "host/run/whole_designs.hpp"
#include "host/schemes/scheme_setup.hpp"
#include "host/statistics/distribution.hpp"
#include "host/study/design_faults.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

enum Change : unsigned {
  kConjugateSent = 1U << 0U,
  kConjugateReceived = 1U << 1U,
  kTransposeSent = 1U << 2U,
  kTransposePositions = 1U << 3U,
  kSwapAxes = 1U << 4U,
  kNegatePositions = 1U << 5U,
  kCountFromOne = 1U << 6U,
  kTransposeReceived = 1U << 7U,
  kNegateUsers = 1U << 8U,
};
constexpr unsigned kConjugate = kConjugateSent | kConjugateReceived;
constexpr unsigned kTransposeBeams = kTransposeSent | kTransposeReceived;
constexpr unsigned kChangesOfBeams = kConjugate | kTransposeBeams;

struct Misreading {
  unsigned changes;
  const char* words;
  const char* rule;
};

constexpr const char* kRuleOfSigns = "A downlink user receives h^H w, and the station v^H y";
constexpr const char* kRuleOfBeams = "Beams are antennas x users";
constexpr const char* kRuleOfPositions =
    "Positions are 2 x antennas in a MATLAB file, and antennas x 2 elsewhere";

// Of two that score alike, the earlier is named.
constexpr auto kMisreadings = std::to_array<Misreading>({
    {kCountFromOne, "if their numbering is from 1", "Realizations are numbered from 0"},
    {kConjugateSent, "with the conjugate of tx_beamformer", kRuleOfSigns},
    {kConjugateReceived, "with the conjugate of rx_beamformer", kRuleOfSigns},
    {kConjugate, "with the conjugate of each beamformer", kRuleOfSigns},
    {kTransposeSent, "with the transpose of tx_beamformer", kRuleOfBeams},
    {kTransposeReceived, "with the transpose of rx_beamformer", kRuleOfBeams},
    {kTransposeSent | kConjugateSent, "with the conjugate transpose of tx_beamformer",
     kRuleOfBeams},
    {kTransposeReceived | kConjugateReceived, "with the conjugate transpose of rx_beamformer",
     kRuleOfBeams},
    {kTransposeBeams, "with the transpose of each beamformer", kRuleOfBeams},
    {kTransposeBeams | kConjugate, "with the conjugate transpose of each beamformer", kRuleOfBeams},
    {kTransposePositions, "with the transpose of their positions", kRuleOfPositions},
    {kTransposePositions | kTransposeBeams, "with the transpose of every array", kRuleOfPositions},
    {kSwapAxes, "with x and y swapped", "A position is (x, y), in the order of a direction"},
    {kNegatePositions, "with their positions negated", "A path's phase at x is -2 pi d.x"},
    {kNegateUsers, "with their users' positions negated", "A user at u adds the phase -2 pi e.u"},
});

template <class Rows>
void transpose_if_square(Rows& rows) {
  if (rows.empty() || rows.front().size() != rows.size()) return;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) std::swap(rows[i][j], rows[j][i]);
  }
}

void change_side(unsigned changes, Change conjugate, Change transpose,
                 std::vector<Vector2>& positions, ComplexRows& beams) {
  const auto has = [&](Change change) { return (changes & change) != 0; };
  if (has(kTransposePositions)) transpose_if_square(positions);
  if (has(transpose)) transpose_if_square(beams);
  for (auto& [x, y] : positions) {
    if (has(kSwapAxes)) std::swap(x, y);
    if (has(kNegatePositions)) std::tie(x, y) = std::pair(-x, -y);
  }
  for (auto& row : beams) {
    for (auto& entry : row) entry = has(conjugate) ? std::conj(entry) : entry;
  }
}

using Rates = std::vector<double>;

Statistic statistic_of(const Rates& rates, const Rates& less = {}) {
  Distribution values;
  for (std::size_t i = 0; i < rates.size(); ++i)
    values.add(rates[i] - (less.empty() ? 0 : less[i]));
  return values.statistic();
}

double mean_of(const Rates& rates) { return statistic_of(rates).mean; }

bool agree(const Rates& rates, const Rates& stated) {
  if (stated.empty() || rates.empty()) return false;
  double distance = 0;
  for (std::size_t i = 0; i < stated.size(); ++i)
    distance += std::abs(rates[i] - stated[i]) - 0.01 * std::abs(stated[i]) - 1e-6;
  return distance <= 0;
}

// By more than any of these readings would be by chance.
bool is_surely_higher(const Rates& rates, const Rates& others) {
  const Statistic gain = statistic_of(rates, others);
  return rates.size() > 3 && gain.mean > std::max(0.15 * mean_of(others), 3 * gain.margin95);
}

bool is_far_higher(const Rates& rates, const Rates& others) {
  return mean_of(rates) - mean_of(others) > std::max(2 * mean_of(others), 1.0) ||
         is_surely_higher(rates, others);
}

class Readings {
 public:
  Readings(const Job& job, const Scenario& scenario, std::vector<DesignCase> cases)
      : job_(job), scenario_(scenario), cases_(std::move(cases)) {
    study_.scenario = scenario;
    reset_keys(Key::kGoal | Key::kSteps, study_.scenario);
    study_.scenario.beams = Beams::kControlled;  // for positions alone
    for (const DesignCase& one : cases_) {
      if (is_whole() && one.design.rate) stated_.push_back(*one.design.rate);
    }
  }

  [[nodiscard]] std::string doubt() const {
    const Scores as_given = scores_with(0);
    if (as_given.total.empty()) return "";
    const Scores as_seen = hides_truth(scenario_) ? scores_with(0, View::kEstimate) : Scores{};
    const Rates& on_estimate = as_seen.total;
    // The least powers fit one channel so closely that the rates alone would not tell.
    if (is_for_least_power(scenario_) && !on_estimate.empty() && !scenario_.refit &&
        as_given.met > as_seen.met + 1 + cases_.size() / 4)
      return fmt::format(
          "{} of its first {} designs meet the targets on the true channels, but {} on the "
          "estimate that other schemes see. Were they made for the true channels?",
          as_given.met, cases_.size(), as_seen.met);
    const std::string start =
        fmt::format("{} a sum rate of {:.3f}{}",
                    cases_.size() == 1 ? "its first design scores"
                                       : fmt::format("its first {} designs score", cases_.size()),
                    mean_of(as_given.total), is_whole() ? "" : " with beams=controlled");
    if (!on_estimate.empty() && seem_to_know_the_truth(as_given.total, on_estimate))
      return fmt::format(
          "{} on the true channels, but {:.3f} on the {} that other schemes see. Were they "
          "made for the true channels?",
          start, mean_of(on_estimate), name_of_estimate(scenario_));
    // A solver that sees an estimate can state its rate only there.
    if (agree(as_given.total, stated_) || agree(on_estimate, stated_)) return "";
    if (const std::string misreading = likeliest(as_given); !misreading.empty())
      return fmt::format("{}, but {}. They are scored as they are", start, misreading);
    if (stated_.empty()) return "";
    return fmt::format("{}, but the stated rate is {:.3f}. {}", start, mean_of(stated_),
                       kCausesOfAnotherRate);
  }

 private:
  struct Scores {
    Rates total;
    Rates uplink;         // wrong receivers may cost little of the total
    std::size_t met = 0;  // the targets
  };

  [[nodiscard]] bool is_whole() const { return has_beams(cases_.front().design); }

  // Positions that know neither of two fades score alike on both, so any clear lead tells.
  [[nodiscard]] bool seem_to_know_the_truth(const Rates& on_truth, const Rates& on_estimate) const {
    if (!is_for_statistics(scenario_))
      return !scenario_.refit && is_far_higher(on_truth, on_estimate);
    const Statistic lead = statistic_of(on_truth, on_estimate);
    return lead.mean > std::max(2 * lead.margin95, 0.01 * mean_of(on_estimate));
  }

  [[nodiscard]] std::string likeliest(const Scores& as_given) const {
    std::string words;
    double best = mean_of(as_given.total);
    for (const Misreading& misreading : kMisreadings) {
      const auto [total, uplink, met] = scores_with(misreading.changes);
      if (total.empty()) continue;
      const bool is_stated = agree(total, stated_);
      const bool is_better = mean_of(total) > 1.001 * best &&
                             (is_far_higher(total, as_given.total) ||
                              (is_whole() && is_surely_higher(uplink, as_given.uplink)));
      if (!is_stated && !is_better) continue;
      best = mean_of(total);
      words = fmt::format("{}{:.3f} {}. {}", is_stated ? "their stated " : "", best,
                          misreading.words, misreading.rule);
      if (is_stated) break;
    }
    return words;
  }

  // None if the changes do not apply, or a rate is not finite.
  [[nodiscard]] Scores scores_with(unsigned changes, View view = View::kTruth) const {
    if (!is_whole() && (changes & kChangesOfBeams) != 0) return {};
    const ChannelSource channels = channels_of(job_, scenario_, view);
    std::vector<DesignCase> changed = cases_;
    for (auto& [realization, its_channels, design] : changed) {
      realization -= (changes & kCountFromOne) != 0 ? 1 : 0;
      if (realization < 0) return {};
      its_channels = channels.get(realization);
      change_side(changes, kConjugateSent, kTransposeSent, design.tx_positions,
                  design.tx_beamformer);
      change_side(changes, kConjugateReceived, kTransposeReceived, design.rx_positions,
                  design.rx_beamformer);
      if ((changes & kNegateUsers) == 0) continue;
      if (!has_user_positions(design)) return {};
      for (auto* users : {&design.downlink_user_positions, &design.uplink_user_positions}) {
        for (auto& [x, y] : *users) std::tie(x, y) = std::pair(-x, -y);
      }
    }
    Scores scores;
    for (const Evaluation& one : plain_rates(study_, changed, one_core())) {
      if (!std::isfinite(one.rate)) return {};
      scores.total.push_back(one.rate);
      scores.met += is_whole() && one.meets_targets ? 1 : 0;
      scores.uplink.push_back(std::reduce(one.uplink_rates.begin(), one.uplink_rates.end()));
    }
    return scores;
  }

  const Job& job_;
  const Scenario& scenario_;
  std::vector<DesignCase> cases_;  // all whole or none, and all with a stated rate or none
  Study study_;
  Rates stated_;
};

}  // namespace

void DesignSample::offer(std::int64_t realization, const Design& design) {
  if (designs_.size() < kMostDesigns && has_positions(design) &&
      (designs_.empty() || has_beams(design) == has_beams(designs_.front().second)))
    designs_.emplace_back(realization, design);
}

std::string DesignSample::doubt(const Job& job, const Scenario& scenario) const {
  std::vector<DesignCase> cases;
  for (auto [realization, design] : designs_) {
    try {
      if (is_for_statistics(scenario)) {  // the rest may be for another fade
        drop_beams(design);
        design.rate.reset();
      }
      fit_to(scenario, design);
      cases.push_back({realization, {}, std::move(design)});
    } catch (const InputError&) {
      continue;  // its own row says why
    }
  }
  const auto states_no_rate = [](const DesignCase& one) { return !one.design.rate; };
  if (!std::ranges::all_of(cases, states_no_rate)) std::erase_if(cases, states_no_rate);
  // So few positions could show nothing.
  if (cases.empty() || (cases.size() < 4 && !has_beams(cases.front().design))) return "";
  return Readings(job, scenario, std::move(cases)).doubt();
}

std::string doubt_about_numbers(std::int64_t count, std::int64_t least, std::int64_t greatest) {
  if (count < 2 || least != 1 || greatest != count) return "";
  return fmt::format("its numbering is from 1 to {}, but realizations are numbered from 0", count);
}

bool is_id_of_channels(const std::string& id, const Job& job, const Scenario& scenario) {
  return id == channels_id_of(job, scenario, View::kEstimate) ||
         id == channels_id_of(job, scenario, View::kTruth);
}

std::string check_channels_id(const std::string& id, const Job& job, const Scenario& scenario) {
  const std::string seen = channels_id_of(job, scenario, View::kEstimate);
  if (id == seen) return "";
  if (id == channels_id_of(job, scenario, View::kTruth))
    return fmt::format(
        "its designs were made for the true channels, while other schemes see only {}; "
        "`draw --estimate` writes that",
        is_for_statistics(scenario) ? "another fade" : "an estimate");
  refuse(
      "its designs were made for other channels: their channels_id is {}, and that of these is "
      "'{}'. Use the seed and keys that `draw` had, or leave channels_id out to score them anyway",
      in_quotes(id), seen);
}

}  // namespace movant
