// Makes the program's `run` take the interpreter as its GPU. With MOVANT_PTX_COUNTERS set, it also
// prints the kernels' counters as the program ends. The linker puts this in place of movant::run().
#include <fmt/format.h>

#include <cstdlib>
#include <iostream>
#include <utility>

#include "host/util/table.hpp"
#include "movant/run.hpp"
#include "tests/cuda_on_host/stand_in.hpp"
#include "tests/ptx/launches.hpp"

namespace ptx {

movant::Summary real_run(const movant::Study& study,
                         const movant::RunOptions& options) asm("__real_" MOVANT_RUN_SYMBOL);
movant::Summary counted_run(const movant::Study& study,
                            const movant::RunOptions& asked) asm("__wrap_" MOVANT_RUN_SYMBOL);

namespace {

double realizations = 0;

void print_counters() {
  const auto each = [](std::int64_t count) { return static_cast<double>(count) / realizations; };
  const auto active = [](const Counters& counted) {
    return static_cast<double>(counted.active_slots) / static_cast<double>(counted.slots);
  };
  movant::TextTable table{
      {"kernel, per realization", "launches in all", "slots", "active", "kB asked", "kB past L1"}};
  Counters all;
  for (const auto& [name, counted] : profile().kernels) {
    all.add(counted);
    table.push_back({name, fmt::to_string(counted.launches),
                     fmt::format("{:.0f}", each(counted.slots)),
                     fmt::format("{:.0f}%", 100 * active(counted)),
                     fmt::format("{:.1f}", each(counted.bytes_requested) / 1000),
                     fmt::format("{:.1f}", each(counted.bytes_past_l1) / 1000)});
  }
  std::cout << '\n'
            << movant::as_columns(table, 1)
            << fmt::format(
                   R"({{"slots": {:.0f}, "active_lanes": {:.4f}, "bytes_past_l1": {:.0f}}})",
                   each(all.slots), active(all), each(all.bytes_past_l1))
            << std::endl;
}

}  // namespace

movant::Summary counted_run(const movant::Study& study, const movant::RunOptions& asked) {
  // By default as an RTX 4090, since batches and launches are sized by the card.
  const char* const multiprocessors = std::getenv("MOVANT_PTX_MULTIPROCESSORS");
  stand_in::card().multiprocessors =
      multiprocessors != nullptr ? std::max(1, std::atoi(multiprocessors)) : 128;
  stand_in::card().bytes = std::size_t{24} << 30U;
  movant::RunOptions options = asked;
  if (options.resources.backend == movant::Backend::kAuto)
    options.resources.backend = movant::Backend::kCuda;
  if (std::getenv("MOVANT_PTX_COUNTERS") == nullptr) return real_run(study, options);

  profile().models_cache = true;
  // Progress is first reported after the self-check, which is not counted.
  options.resources.progress = [&, started = false](std::int64_t done, std::int64_t total) mutable {
    if (!std::exchange(started, true)) {
      profile().kernels.clear();
      realizations = static_cast<double>(total - done);
    }
    if (asked.resources.progress) asked.resources.progress(done, total);
  };
  movant::Summary summary = real_run(study, options);
  if (profile().kernels.empty()) throw movant::InputError("no kernel ran, so none was counted");
  std::atexit(print_counters);
  return summary;
}

}  // namespace ptx
