// run(): from a study to its summary, in one process or among the ranks of an MPI job.
#include "host/run/run.hpp"

#include <thread>

#include "host/run/cluster.hpp"
#include "host/run/collector.hpp"
#include "host/run/duration.hpp"
#include "host/run/estimates.hpp"
#include "host/run/given_schemes.hpp"
#include "host/run/gpu_choice.hpp"
#include "host/run/key_remarks.hpp"
#include "host/run/self_check.hpp"
#include "host/run/signal_range.hpp"
#include "host/util/messages.hpp"
#include "kernels/cpu/subnormal_mode.hpp"

namespace movant {
namespace {

RunOptions settled(RunOptions options) {
  if (options.resume && options.overwrite) refuse("--resume and --overwrite contradict each other");
  if (options.channels && !options.out.empty())
    refuse("a folder of results needs its channels in a file; see write_channel_set()");
  if (options.out.empty()) {
    if (options.resume) refuse("--resume needs --out, the folder to continue");
    if (options.save_solutions || options.save_mat || (options.save_trace && !options.on_solution))
      refuse("--save needs --out, the folder to save in");
    return options;
  }
  // A resumed run goes on saving what it saved before, unless told otherwise.
  const auto earlier = options.resume && !options.save_solutions && !options.save_trace
                           ? read_manifest(options.out)
                           : std::nullopt;
  options.save_trace = earlier ? earlier->trace : options.save_trace;
  options.save_solutions =
      earlier ? earlier->solutions : options.save_solutions || options.save_trace;
  return options;
}

Job job_of(Study study, const RunOptions& options) {
  check_until(study, options);
  const Resources& resources = options.resources;
  const auto earlier =
      options.resume && !options.given.empty() ? read_manifest(options.out) : std::nullopt;
  std::vector<GivenSource> sources = open_given_schemes(
      study, options.given, earlier ? earlier->study.scheme_texts : std::vector<std::string>{},
      resources.notice, resources.reading_progress);
  Job job = options.channels ? open_job(study, *options.channels, resources.notice,
                                        options.shard_index, options.shard_count)
                             : open_job(study, resources.notice, options.shard_index,
                                        options.shard_count, resources.reading_progress);
  check_starts(job);
  auto given =
      std::make_shared<GivenSchemes>(job, std::move(sources), options.slack, resources.notice);
  given->check(job, resources.notice);
  job.given_schemes = std::move(given);
  return job;
}

// All that a rank does before any work is shared out.
struct Preparation {
  Preparation(const Study& study, const RunOptions& asked, LocalRank rank,
              std::optional<double> job_core_seconds)
      : options(settled(asked)), job(job_of(study, options)), whole_core_seconds(job_core_seconds) {
    remark_on_keys(job, options.resources.notice);
    if (options.save_solutions || options.on_solution)
      job.detail = options.save_trace ? Detail::kTrace : Detail::kDesign;
    const int ranks = options.use_mpi ? launched_ranks() : 1;
    engines =
        open_engines(options.resources, rank, job_core_seconds.value_or(core_seconds(job)) / ranks);
    warn_of_watchdogs(engines.gpus, longest_launch_seconds(job), options.resources.notice);
    for (const ChosenScheme& scheme : job.work_list.schemes()) {
      if (scheme.precision_in(study) != scheme.precision.value_or(study.precision)) {
        tell(options.resources.notice,
             fmt::format("{} runs in double precision, which its convex subproblem needs",
                         scheme.name));
      }
    }
    if (!options.out.empty() || ranks > 1) take_fingerprint();
    warn_of_range(job, options.resources.notice);
    check_gpus(job, engines, options.resources.notice);
  }

  void take_fingerprint() {
    fingerprint = job.fingerprint(job.work_list.study().realizations.value());
  }

  [[nodiscard]] Wanted wanted() const {
    return {!options.out.empty(), options.save_solutions, static_cast<bool>(options.on_solution)};
  }

  // Without its origin.
  [[nodiscard]] Manifest manifest() const {
    const WorkList& work_list = job.work_list;
    Manifest described{work_list.study(),
                       fingerprint,
                       options.shard_index,
                       options.shard_count,
                       options.save_solutions,
                       options.save_trace,
                       options.save_mat,
                       version(),
                       "",
                       "",
                       std::vector<double>(work_list.points().size() * work_list.scheme_count())};
    described.stages = work_list.stages();
    if (options.given.empty()) return described;
    described.designs_fingerprint = job.given_schemes->fingerprint(
        {work_list.study(), options.shard_index, options.shard_count});
    described.designs_source = job.given_schemes->fingerprint_of_sources();
    described.slack = options.slack;
    return described;
  }

  [[nodiscard]] Readiness readiness() const {
    const std::size_t digest = std::hash<std::string>{}(to_json(manifest()) + options.out.string());
    return {engines.workers(), engines.backend, engines.device, std::to_string(digest), "", false};
  }

  RunOptions options;
  Job job;
  std::optional<double> whole_core_seconds;
  Engines engines;
  std::string fingerprint;
};

// Runs `action` on every rank. If it throws on any, it throws on all.
template <class Action>
std::vector<Readiness> agree(Cluster* cluster, const Action& action) {
  if (cluster == nullptr) return {action()};
  Readiness mine;
  try {
    mine = action();
  } catch (const std::exception& error) {
    mine.error = error.what();
    mine.bad_input = dynamic_cast<const InputError*>(&error) != nullptr;
  }
  std::vector<Readiness> all = cluster->exchange(mine);
  for (std::size_t rank = 0; rank < all.size(); ++rank) {
    const std::string message =
        rank == 0 ? all[rank].error : fmt::format("rank {}: {}", rank, all[rank].error);
    if (all[rank].bad_input) throw InputError(message);
    if (!all[rank].error.empty()) throw std::runtime_error(message);
    if (all[rank].job != all[0].job)
      refuse("ranks 0 and {} were given different runs; add --no-mpi if that is meant", rank);
  }
  return all;
}

// The part of rank 0, or of a process that works alone.
Summary lead(Preparation& prepared, Collector& collector, Cluster* cluster,
             const std::vector<Readiness>& ranks) {
  const Resources& resources = prepared.options.resources;
  WorkList& work_list = prepared.job.work_list;
  int workers = 0;
  for (const Readiness& rank : ranks) workers += rank.workers;
  if (cluster != nullptr)
    tell(resources.notice,
         fmt::format("MPI: {} ranks, with {} workers in all", ranks.size(), workers));
  if (!collector.has_enough())
    mention_duration(prepared.job, collector.units(), prepared.engines.gpus.empty() ? workers : 0,
                     prepared.whole_core_seconds, resources);
  Scheduler scheduler(
      prepared.job, collector.units(), workers, resources.batch,
      [&](const ChunkResult& result) {
        collector.commit(result);
        if (collector.has_enough()) scheduler.end_early();
      },
      collector.kept());
  if (collector.has_enough()) scheduler.end_early();
  {
    std::jthread dispatcher;
    if (cluster != nullptr)
      dispatcher = std::jthread([&] { cluster->serve(scheduler, workers - ranks[0].workers); });
    work(prepared.job, prepared.engines, prepared.wanted(), scheduler);
  }
  scheduler.rethrow_failure();
  if (!work_list.stages().empty()) {
    const WorkList staged = work_list;
    work_list.end_at(collector.units() / std::ssize(work_list.points()));
    if (!prepared.options.out.empty() && work_list.units_per_point() != staged.units_per_point())
      prepared.take_fingerprint();
    collector.end_stages(staged, prepared.manifest());
  }
  return collector.finish();
}

}  // namespace

Summary run(const Study& study, const RunOptions& options) {
  return run_part(study, options, std::nullopt);
}

Summary run_part(const Study& study, const RunOptions& options,
                 std::optional<double> job_core_seconds) {
  const kernels::SubnormalMode mode(kernels::Subnormals::kKept);
  const std::unique_ptr<Cluster> cluster =
      options.use_mpi && launched_ranks() > 1 ? Cluster::join() : nullptr;
  const bool leads = !cluster || cluster->rank() == 0;
  std::optional<Preparation> prepared;
  const std::vector<Readiness> ranks = agree(cluster.get(), [&] {
    if (cluster && options.on_solution) refuse("on_solution cannot be used under MPI");
    RunOptions own = options;
    if (!leads) {
      own.resources.notice = nullptr;
      own.resources.reading_progress = nullptr;
    }
    return prepared
        .emplace(study, own, cluster ? cluster->local_rank() : LocalRank{}, job_core_seconds)
        .readiness();
  });

  WorkList& work_list = prepared->job.work_list;
  std::optional<Collector> collector;
  const std::vector<Readiness> opened = agree(cluster.get(), [&] {
    Readiness readiness;
    if (!leads) return readiness;
    const std::int64_t most = work_list.units_per_point();
    plan_stages(work_list, prepared->options);
    if (work_list.units_per_point() != most) prepared->take_fingerprint();
    Manifest manifest = prepared->manifest();
    for (const Readiness& rank : ranks) manifest.add_origin(version(), rank.backend, rank.device);
    collector.emplace(prepared->job, prepared->options, manifest);
    readiness.stages = work_list.stages();
    return readiness;
  });
  if (leads) return lead(*prepared, *collector, cluster.get(), ranks);
  work_list.set_stages(opened.front().stages);
  work(prepared->job, prepared->engines, prepared->wanted(), cluster->remote_queue());
  return {};
}

}  // namespace movant
