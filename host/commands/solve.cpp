// solve(): one realization, on the calling thread.
#include "host/io/channels/channel_checks.hpp"
#include "host/run/backends.hpp"
#include "host/run/worker.hpp"
#include "kernels/cpu/cpu_engine.hpp"
#include "kernels/cpu/subnormal_mode.hpp"

namespace movant {

Solution solve(const Scenario& scenario, const Channels& channels, Scheme scheme,
               Precision precision, std::uint64_t seed, std::int64_t realization) {
  const kernels::SubnormalMode mode(kernels::Subnormals::kKept);
  Study study = study_ending_at(scenario, seed, realization);
  study.schemes = {scheme};
  study.precision = precision;
  study.channels = "the channels";  // for messages
  Channels validated = channels;
  ChannelSource given;
  validate_channels(validated, given.extent);
  given.extent.realizations = realization + 1;
  given.get = [&](std::int64_t /*realization*/) { return validated; };
  Job job = open_job(study, given, 0, 1);
  job.work_list.narrow_to(realization);
  job.detail = Detail::kTrace;
  check_starts(job);
  kernels::CpuEngine engine(chosen_instruction_set());
  return Worker(job, engine, {.solutions = true}).solve({0, 1}).solutions.front();
}

}  // namespace movant
