// Runs each case that the paper's figures and claims need, once, and keeps its rates.
#pragma once

#include <map>
#include <set>

#include "host/commands/paper/estimate.hpp"
#include "movant/tools.hpp"

namespace movant {

inline constexpr int kTracedIterations = 30;

struct Case {
  enum Kind { kRates, kTraces, kTiming };

  Scheme scheme;
  std::vector<std::string> settings;  // KEY=VALUE, over the defaults
  Kind kind = kRates;
  bool run_on = false;      // far past the default stopping rule, on fewer realizations
  bool best_beams = false;  // at the scheme's final positions, in place of its own
};

// A value for each realization, and NaN for one that failed.
struct Sample {
  std::vector<float> rates, iterations;
  std::vector<float> downlink_sums, uplink_sums;  // of the users' rates, unweighted
  std::vector<std::vector<float>> traces;  // by iteration; a solve that has stopped keeps its rate
  std::vector<float> microseconds;         // an iteration, for each repeat of a timing
};

class CaseRunner {
 public:
  explicit CaseRunner(const PaperOptions& options) : options_(options) {}

  // Counts the case into the total that progress is shown against. measure() does so if need be.
  void expect(const Case& wanted);
  const Sample& measure(const Case& wanted);

  // `sca-bsum` gets fewer than the others.
  [[nodiscard]] std::int64_t realizations(Scheme scheme, bool run_on = false) const;
  [[nodiscard]] std::int64_t failures() const { return failures_; }
  // The backend and device of the last run.
  [[nodiscard]] const Summary& origin() const { return origin_; }

 private:
  [[nodiscard]] Study study_of(const Case& wanted) const;
  [[nodiscard]] std::string key_of(const Case& wanted) const;
  [[nodiscard]] std::int64_t work_of(const Case& wanted) const;
  PointSummary run_case(const Case& wanted, RunOptions options);

  const PaperOptions& options_;
  std::set<std::string> expected_;
  std::set<std::string> notices_;
  std::map<std::string, Sample> samples_;
  std::int64_t done_ = 0;
  std::int64_t total_ = 0;
  std::int64_t failures_ = 0;
  double core_seconds_ = 0;  // fixed by the first run, so that all runs take one backend
  Summary origin_;
};

}  // namespace movant
