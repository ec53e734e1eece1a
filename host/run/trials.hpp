// Trials: short jobs that run the same kernels as a long one.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "host/run/batch_plan.hpp"
#include "movant/designs.hpp"

namespace movant {

inline constexpr int kTrialIterations = 3;

// One scheme in one scenario, on the first realizations of a job that must outlive it.
struct Trial {
  const Job* source;
  std::string name;  // for messages
  const SchemeRow* row;
  Precision precision;
  Scenario scenario;  // with the scheme's own keys in it
  bool on_given_channels;
  std::int64_t realizations;

  // Someone else's scheme gets made-up designs, as asking for its own may be slow or have effects.
  [[nodiscard]] Job job() const;
  // A job that takes its designs from `designs`, whatever the scheme.
  [[nodiscard]] Job job_with(const std::function<Design(std::int64_t realization)>& designs) const;
  [[nodiscard]] SchemeSetup setup() const;

  // Whether it picks the best of several designs, so that rounding can send it to another peak.
  [[nodiscard]] bool is_search() const;
  [[nodiscard]] bool iterates() const;

  // The iterations beneath a search.
  [[nodiscard]] Trial without_search() const;
  [[nodiscard]] Trial without_iterations() const;
  // With enough realizations for a change in the last bit of an antenna's step to show.
  [[nodiscard]] Trial widened() const;
  // The same sizes and kind of design, on random channels at the paper's powers.
  [[nodiscard]] Trial ordinary() const;

 private:
  [[nodiscard]] Job job_of(const SchemeRow& scheme) const;
};

// For each scheme: the sweep's ends, a point for each kind of kernel between them, and a few more
// with other shapes.
std::vector<Trial> trials_of(const Job& job, const kernels::Engine& engine);

}  // namespace movant
