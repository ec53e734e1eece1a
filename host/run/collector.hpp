// Takes a run's results in order: into the statistics, the folder and the caller's callbacks.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "host/io/results/result_folder.hpp"
#include "host/run/stages.hpp"
#include "host/run/worker.hpp"
#include "host/util/stopwatch.hpp"
#include "movant/run.hpp"

namespace movant {

class Collector {
 public:
  Collector(const Job& job, const RunOptions& options, const Manifest& manifest);

  // More than 0 at the start, if the run is resumed.
  [[nodiscard]] std::int64_t units() const { return tally_.units(); }
  [[nodiscard]] KeptUnits kept() const { return folder_ ? folder_->kept() : KeptUnits{}; }
  // It takes no more once `until` is met.
  void commit(const ChunkResult& result);
  [[nodiscard]] bool has_enough() const { return rule_.is_met(); }
  // As ResultFolder::end_stages().
  void end_stages(const WorkList& staged, const Manifest& described);
  Summary finish();

 private:
  // The wall time so far, shared among the points and schemes by the work that each took.
  [[nodiscard]] std::vector<double> seconds() const;
  void take(const ChunkResult& result);
  void mention_faults(const ChunkResult& result);
  void mention_stated_rates() const;
  void report_progress() const;

  const WorkList& work_list_;
  std::shared_ptr<const GivenSchemes> given_schemes_;
  const RunOptions& options_;
  Manifest manifest_;
  Tally tally_;
  StoppingRule rule_;
  std::optional<ResultFolder> folder_;
  std::vector<double> work_seconds_;
  std::int64_t faults_ = 0;
  std::set<std::string> said_;
  std::map<int, std::map<std::size_t, StatedRates>> stated_;  // by scheme, then by point
  Stopwatch stopwatch_;
};

}  // namespace movant
