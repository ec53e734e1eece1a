#include "host/run/collector.hpp"

#include <numeric>

#include "host/run/given_schemes.hpp"
#include "host/util/messages.hpp"

namespace movant {

Collector::Collector(const Job& job, const RunOptions& options, const Manifest& manifest)
    : work_list_(job.work_list),
      options_(options),
      manifest_(manifest),
      tally_(work_list_),
      work_seconds_(manifest.seconds.size()) {
  if (!options.out.empty()) {
    FolderOptions asked{
        options.resume      ? IfOccupied::kResume
        : options.overwrite ? IfOccupied::kOverwrite
                            : IfOccupied::kRefuse,
        options.inputs, options.resources.notice,
        [&](std::int64_t realizations) { return job.fingerprint(realizations); },
        [&](std::int64_t realizations) { return job.given_schemes->fingerprint(realizations); }};
    for (const GivenScheme& scheme : options.given) asked.inputs.push_back(scheme.file);
    asked.inputs.push_back(work_list_.study().channels);
    folder_.emplace(options.out, manifest, asked, work_list_, tally_);
  }
  if (const auto first = folder_ ? folder_->first_count() : std::nullopt) {
    tell(options.resources.notice,
         *first == work_list_.units_per_point()
             ? fmt::format("going back to the run's first {}", counted(*first, "realization"))
             : fmt::format("extending the run from {0} to {1} realizations; if it is stopped, "
                           "--resume with any -n from {0} up finishes it",
                           *first, work_list_.units_per_point()));
  } else if (units() > 0) {
    tell(options.resources.notice,
         fmt::format("resuming: {} of {} realizations are done", units(), work_list_.units()));
  }
  report_progress();
  stopwatch_ = Stopwatch();
}

void Collector::commit(const ChunkResult& result) {
  if (folder_) {
    folder_->append(result.outcomes, result.rows, result.solution_lines);
  } else {
    tally_.add(result.outcomes);
  }
  for (const Solution& solution : result.solutions) options_.on_solution(solution);
  if (options_.on_rows) options_.on_rows(result.outcomes);
  for (const std::string& fault : result.faults) {
    constexpr int kFaultsNamed = 20;
    if (++faults_ <= kFaultsNamed) tell(options_.resources.notice, fault);
    if (faults_ == kFaultsNamed + 1)
      tell(options_.resources.notice, "more designs have failed; their rows say so");
  }
  for (std::int64_t unit = result.chunk.begin; unit < result.chunk.end;
       unit = work_list_.point_end(unit)) {
    const double share =
        static_cast<double>(std::min(work_list_.point_end(unit), result.chunk.end) - unit) /
        result.chunk.size();
    for (int s = 0; s < work_list_.scheme_count(); ++s)
      work_seconds_[work_list_.point_index(unit) * work_list_.scheme_count() + s] +=
          share * result.seconds[s];
  }
  if (folder_ && folder_->checkpoint_due()) folder_->checkpoint(seconds());
  report_progress();
}

Summary Collector::finish() {
  if (folder_) return folder_->finish(seconds());
  Summary summary = tally_.summary(seconds());
  summary.backend = manifest_.backend;
  summary.device = manifest_.device;
  summary.movant_version = manifest_.movant_version;
  return summary;
}

std::vector<double> Collector::seconds() const {
  const double work = std::accumulate(work_seconds_.begin(), work_seconds_.end(), 0.0);
  const double scale = work > 0 ? stopwatch_.seconds() / work : 0;
  std::vector<double> shares = work_seconds_;
  for (double& share : shares) share *= scale;
  return shares;
}

void Collector::report_progress() const {
  if (options_.resources.progress) options_.resources.progress(units(), work_list_.units());
}

}  // namespace movant
