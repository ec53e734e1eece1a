#include "host/run/collector.hpp"

#include <numeric>

#include "host/run/given_schemes.hpp"
#include "host/study/design_faults.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

std::string fingerprint_like(const Manifest& earlier, const GivenSchemes& schemes) {
  std::vector<std::string> parts = split(earlier.designs_fingerprint, ';');
  const int count = static_cast<int>(parts.size());
  if (count == 1)
    return schemes.fingerprint({earlier.study, earlier.shard_index, earlier.shard_count});
  for (int i = 0; i < count; ++i) parts[i] = schemes.fingerprint({earlier.study, i, count});
  return joined(parts, ";");
}

}  // namespace

Collector::Collector(const Job& job, const RunOptions& options, const Manifest& manifest)
    : work_list_(job.work_list),
      given_schemes_(job.given_schemes),
      options_(options),
      manifest_(manifest),
      tally_(work_list_),
      rule_(work_list_, options.resources.narrowing),
      work_seconds_(manifest.seconds.size()) {
  bool designs_checked = options.given.empty();
  if (!options.out.empty()) {
    FolderOptions asked{options.resume      ? IfOccupied::kResume
                        : options.overwrite ? IfOccupied::kOverwrite
                                            : IfOccupied::kRefuse,
                        options.inputs, options.resources.notice,
                        [&](std::int64_t realizations) { return job.fingerprint(realizations); },
                        [&](const Manifest& earlier) {
                          designs_checked = !job.given_schemes->has_callbacks();
                          return fingerprint_like(earlier, *job.given_schemes);
                        }};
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
         fmt::format("resuming: {} of {}{} realizations are done", units(),
                     work_list_.stages().empty() ? "" : "at most ", work_list_.units()));
  }
  if (!designs_checked && (units() > 0 || (folder_ && folder_->first_count())))
    warn(options.resources.notice,
         "the folder's rows are kept, and movant cannot check that your function or designs are "
         "those that the run began with");
  rule_.check(tally_);
  report_progress();
  stopwatch_ = Stopwatch();
}

void Collector::commit(const ChunkResult& result) {
  const Chunk whole = result.chunk;
  for (std::int64_t begin = whole.begin; begin < whole.end && !has_enough();) {
    const Chunk part{begin, std::min(whole.end, work_list_.stage_end(begin))};
    if (part.size() == whole.size()) {
      take(result);
    } else {
      take(part_of(result, part));
    }
    rule_.check(tally_);
    begin = part.end;
  }
  report_progress();
}

void Collector::take(const ChunkResult& result) {
  manifest_.add_design_kinds(result.design_kinds);
  if (folder_) {
    folder_->add_design_kinds(result.design_kinds);
    folder_->append(result.outcomes, result.user_rates, result.rows, result.solution_lines);
  } else {
    tally_.add(result.outcomes, result.user_rates);
  }
  for (const Solution& solution : result.solutions) options_.on_solution(solution);
  if (options_.on_user_rates && !result.user_rates.empty())
    options_.on_user_rates(result.user_rates);
  if (options_.on_rows) options_.on_rows(result.outcomes);
  mention_faults(result);
  for (const auto& [point, scheme, rates] : result.stated) stated_[scheme][point].absorb(rates);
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
}

void Collector::mention_faults(const ChunkResult& result) {
  const Notice& notice = options_.resources.notice;
  for (const std::string& fault : result.faults) {
    if (++faults_ <= kFaultsNamed) tell(notice, fault);
    if (faults_ == kFaultsNamed + 1) tell(notice, "more designs have failed; their rows say so");
  }
  for (const std::string& advice : result.advice) {
    if (!advice.empty() && said_.insert(advice).second) tell(notice, advice);
  }
  for (const std::string& warning : result.warnings) {
    if (said_.insert(warning).second) warn(notice, warning);
  }
}

// One doubt a scheme is enough.
void Collector::mention_stated_rates() const {
  for (const auto& [scheme, by_point] : stated_) {
    const auto found =
        std::ranges::find_if(by_point, [](const auto& one) { return !one.second.doubt().empty(); });
    if (found == by_point.end() || given_schemes_->is_doubted(scheme)) continue;
    tell(options_.resources.notice, found->second.doubt(), NoticeKind::kWarning,
         work_list_.schemes()[scheme].name + at_point(work_list_.points()[found->first].sweep));
  }
}

void Collector::end_stages(const WorkList& staged, const Manifest& described) {
  if (folder_) folder_->end_stages(staged, described);
}

Summary Collector::finish() {
  mention_stated_rates();
  Summary summary =
      folder_ ? folder_->finish(seconds()) : tally_.summary(seconds(), manifest_.design_kinds);
  if (!folder_) {
    summary.backend = manifest_.backend;
    summary.device = manifest_.device;
    summary.movant_version = manifest_.movant_version;
  }
  if (const std::string shortfall = shortfall_of(summary); !shortfall.empty())
    warn(options_.resources.notice, shortfall);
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
  if (options_.resources.progress)
    options_.resources.progress(units(), rule_.expected_units(units()));
}

}  // namespace movant
