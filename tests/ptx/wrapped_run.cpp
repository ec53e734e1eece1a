// Makes the program's `run` take gpu() as its GPU, and print the report of that as the program
// ends. The linker puts this in place of movant::run().
#include <cstdlib>
#include <iostream>
#include <utility>

#include "tests/cuda_on_host/stand_in.hpp"
#include "tests/ptx/gpu.hpp"
#include "tests/ptx/launches.hpp"

namespace ptx {

movant::Summary real_run(const movant::Study& study,
                         const movant::RunOptions& options) asm("__real_" MOVANT_RUN_SYMBOL);
movant::Summary counted_run(const movant::Study& study,
                            const movant::RunOptions& asked) asm("__wrap_" MOVANT_RUN_SYMBOL);

movant::Summary counted_run(const movant::Study& study, const movant::RunOptions& asked) {
  stand_in::card().bytes = std::size_t{24} << 30U;
  movant::RunOptions options = asked;
  if (options.resources.backend == movant::Backend::kAuto)
    options.resources.backend = movant::Backend::kCuda;
  gpu().prepare(study, options.resources);
  if (!gpu().reports()) return real_run(study, options);

  // Progress is first reported after the self-check, which is not counted.
  double realizations = 0;
  options.resources.progress = [&, started = false](std::int64_t done, std::int64_t total) mutable {
    if (!std::exchange(started, true)) {
      profile().kernels.clear();
      gpu().restart_counts();
      realizations = static_cast<double>(total - done);
    }
    if (asked.resources.progress) asked.resources.progress(done, total);
  };
  movant::Summary summary = real_run(study, options);
  if (profile().kernels.empty()) throw movant::InputError("no kernel ran, so none was counted");
  static std::string report;
  report = gpu().report(realizations);
  std::atexit([] { std::cout << '\n' << report << std::flush; });
  return summary;
}

}  // namespace ptx
