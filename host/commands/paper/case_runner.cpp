#include "host/commands/paper/case_runner.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/run/estimates.hpp"
#include "host/run/run.hpp"
#include "host/study/scenario_file.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

constexpr int kTimingRepeats = 5;

void add_solution(Sample& sample, const Solution& solution) {
  const auto keep = [&](std::vector<float>& values, double value) {
    values.push_back(static_cast<float>(solution.failed ? std::nan("") : value));
  };
  keep(sample.rates, solution.rate);
  keep(sample.iterations, solution.iterations);
  keep(sample.downlink_sums,
       std::reduce(solution.downlink_rates.begin(), solution.downlink_rates.end()));
  keep(sample.uplink_sums, std::reduce(solution.uplink_rates.begin(), solution.uplink_rates.end()));
  for (std::size_t i = 0; i < sample.traces.size(); ++i)
    keep(sample.traces[i], i < solution.trace.size() ? solution.trace[i] : solution.rate);
}

}  // namespace

std::int64_t CaseRunner::realizations(Scheme scheme, bool run_on) const {
  const int divisor = (scheme == Scheme::kScaBsum ? 10 : 1) * (run_on ? 32 : 1);
  return std::max(options_.realizations / divisor,
                  std::min<std::int64_t>(options_.realizations, run_on ? 4 : 32));
}

Study CaseRunner::study_of(const Case& wanted) const {
  Study study;
  study.precision = options_.precision;
  set_keys(study, wanted.settings);
  if (wanted.run_on) set_keys(study, {"tolerance=1e-6", "max_iterations=5000"});
  study.schemes = {wanted.scheme};
  if (wanted.best_beams)
    set_keys(study, {fmt::format("schemes={}:beams=best", name_of(wanted.scheme))});
  study.seed = options_.seed;
  study.realizations = realizations(wanted.scheme, wanted.run_on);
  if (wanted.kind == Case::kTiming)
    study.realizations = (realizations(wanted.scheme) + kTimingRepeats - 1) / kTimingRepeats;
  return study;
}

std::string CaseRunner::key_of(const Case& wanted) const {
  return std::to_string(wanted.kind) + to_toml(study_of(wanted));
}

std::int64_t CaseRunner::work_of(const Case& wanted) const {
  return study_of(wanted).realizations.value() *
         (wanted.kind == Case::kTiming ? kTimingRepeats : 1);
}

void CaseRunner::expect(const Case& wanted) {
  if (!expected_.insert(key_of(wanted)).second) return;
  total_ += work_of(wanted);
  if (samples_.empty()) core_seconds_ += core_seconds(open_job(study_of(wanted), Notice{}));
}

PointSummary CaseRunner::run_case(const Case& wanted, RunOptions options) {
  const Resources& resources = options_.resources;
  options.resources = resources;
  options.resources.notice = [&](const std::string& message) {
    if (notices_.insert(message).second) tell(resources.notice, message);
  };
  options.resources.progress = [&](std::int64_t done, std::int64_t /*total*/) {
    if (resources.progress) resources.progress(done_ + done, total_);
  };
  origin_ = run_part(study_of(wanted), options, core_seconds_);
  const PointSummary& point = origin_.points.front();
  done_ += point.realizations;
  failures_ += point.failed;
  if (point.failed > 0) {
    tell(resources.notice,
         fmt::format("{}, {}: {} failed numerically and are left out: realization {}",
                     name_of(wanted.scheme), joined(wanted.settings, ", "), point.failed,
                     fmt::join(point.failed_realizations, ", ")));
  }
  return point;
}

const Sample& CaseRunner::measure(const Case& wanted) {
  expect(wanted);
  const auto [entry, is_new] = samples_.try_emplace(key_of(wanted));
  Sample& sample = entry->second;
  if (!is_new) return sample;
  if (wanted.kind == Case::kTiming) {
    for (int repeat = 0; repeat < kTimingRepeats; ++repeat) {
      const PointSummary point = run_case(wanted, {});
      sample.microseconds.push_back(static_cast<float>(
          1e6 * point.seconds / (static_cast<double>(point.realizations) * point.iterations.mean)));
    }
    return sample;
  }
  RunOptions options;
  options.save_trace = wanted.kind == Case::kTraces;
  options.on_solution = [&](const Solution& solution) { add_solution(sample, solution); };
  if (options.save_trace) sample.traces.resize(kTracedIterations + 1);
  run_case(wanted, options);
  return sample;
}

}  // namespace movant
