#include "host/run/stages.hpp"

#include "host/io/results/earlier_run.hpp"
#include "host/io/results/staged_rows.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/study/until.hpp"
#include "host/util/messages.hpp"

namespace movant {

void check_until(const Study& study, const RunOptions& options) {
  const std::optional<Until> until =
      study.until.empty()
          ? std::nullopt
          : with_place([] { return "until"; }, [&] { return parse_until(study.until); });
  if (!until) return;
  if (options.shard_count > 1)
    refuse(
        "until cannot be used with --shard: a shard sees only its own realizations, so it cannot "
        "know when the whole run has enough. Use MPI; or give -n, merge the shards, and go on with "
        "--resume --until");
  if (until->is_share && std::ranges::count(study.outage_rates, 0.0) > 0)
    refuse("until = {} can never be met with 0 among outage_rates, since no rate is below 0",
           until->text());
}

void plan_stages(WorkList& work_list, const RunOptions& options) {
  const std::string until = work_list.study().until;
  const std::int64_t most = work_list.units_per_point();
  const auto earlier = options.resume ? read_manifest(options.out) : std::nullopt;
  const bool finished = earlier && std::filesystem::exists(options.out / kSummaryFile);
  // Its summary must no longer speak of one.
  const bool drops_until =
      finished && !earlier->study.until.empty() && earlier->study.realizations == most;
  if (until.empty() && !drops_until && (!earlier || earlier->stages.empty())) return;
  if (work_list.shard_count() > 1 || (earlier && earlier->shard_count > 1))
    refuse("{}: shards and until do not go together; merge the shards first", options.out.string());
  if (earlier && !finished && EarlierRuns::first_in(options.out))
    refuse("{}: the run is being extended; finish that before you give it an until",
           options.out.string());
  if (finished && earlier->study.until == until) {
    const std::int64_t count = earlier->study.realizations.value();
    if (count == most) return;
    if (count < most && is_check(count) && read_summary(options.out).value().until_met == true) {
      tell(options.resources.notice,
           fmt::format("until = {} was met at {} realizations; for more, give a narrower one, or "
                       "--until none",
                       until, count));
      return work_list.end_at(count);
    }
  }
  work_list.set_stages(stages_after(options.out, earlier, most));
}

void StoppingRule::check(const Tally& tally) {
  const std::int64_t done = tally.units();
  if (work_list_.stages().empty() || work_list_.study().until.empty() || done == 0 ||
      done != work_list_.stage_end(done - 1))
    return;
  const std::int64_t count = work_list_.stage_of(done - 1).end;
  const Narrowness widest = tally.narrowness();
  // A stage may also end where a shorter run did, and a run that never stopped has no check there.
  is_met_ = widest.is_met() && is_check(count);
  needed_ = widest.growth * static_cast<double>(count);
  if (narrowing_) narrowing_(fmt::format("{}, for ±{}", widest.reach, work_list_.study().until));
}

std::int64_t StoppingRule::expected_units(std::int64_t done) const {
  if (is_met_) return done;
  if (!(needed_ < static_cast<double>(work_list_.units_per_point()))) return work_list_.units();
  const auto needed = static_cast<std::int64_t>(needed_) * std::ssize(work_list_.points());
  return work_list_.stage_end(std::max(needed, done));
}

}  // namespace movant
