#include "host/run/duration.hpp"

#include "host/run/backends.hpp"
#include "host/run/batch_size.hpp"
#include "host/run/estimates.hpp"
#include "host/run/worker.hpp"
#include "host/util/messages.hpp"
#include "host/util/stopwatch.hpp"
#include "kernels/cpu/cpu_engine.hpp"

namespace movant {
namespace {

// To one or two digits.
std::string duration_text(double seconds) {
  constexpr double kHour = 3600;
  const auto [unit, name] = seconds < 1.5 * kHour     ? std::pair{60.0, "minute"}
                            : seconds < 48 * kHour    ? std::pair{kHour, "hour"}
                            : seconds < 17520 * kHour ? std::pair{24 * kHour, "day"}
                                                      : std::pair{8766 * kHour, "year"};
  const double count = seconds / unit;
  const double step = std::pow(10, std::max(0.0, std::floor(std::log10(count / 2))));
  return counted(std::llround(step * std::round(count / step)), name);
}

// One core's time over its estimate, on a few realizations at a few points. None if even those
// would take long.
std::optional<double> timed_slowness(const Job& job, const Resources& resources) {
  constexpr std::int64_t kMostPoints = 4;
  constexpr double kEnoughSeconds = 0.1;
  constexpr double kMostSeconds = 0.5;
  const WorkList& work_list = job.work_list;
  kernels::CpuEngine engine(chosen_instruction_set());
  engine.heed({resources.stop.get()});
  const kernels::BatchLimits limits = engine.batch_limits();
  const std::int64_t points = std::ssize(work_list.points());
  const std::int64_t tried = std::min(points, kMostPoints);
  const std::int64_t length = work_list.point_end(0);
  std::vector<Chunk> chunks;
  double expected = 0;
  for (std::int64_t i = 0; i < tried; ++i) {
    const std::int64_t first = (2 * i + 1) * points / (2 * tried) * length;
    const double pack_seconds = limits.pack * unit_seconds(job, first);
    if (pack_seconds > kMostSeconds || length < limits.pack) return std::nullopt;
    const auto packs = static_cast<std::int64_t>(1 + kEnoughSeconds / pack_seconds);
    const std::int64_t size =
        std::min({packs * limits.pack, length, std::int64_t{preferred_batch(job, first, limits)}});
    chunks.push_back({first, first + size});
    expected += static_cast<double>(size) * unit_seconds(job, first);
  }
  const Stopwatch stopwatch;
  for (const Chunk chunk : chunks) Worker(job, engine, {}).solve(chunk);
  return stopwatch.seconds() / expected;
}

}  // namespace

void mention_duration(const Job& job, std::int64_t units_done, int threads,
                      std::optional<double> whole_core_seconds, const Resources& resources) {
  constexpr double kMostUnderestimate = 5;
  const double worth_saying = threads > 0 ? 15 * 60 : 24 * 3600;
  const WorkList& work_list = job.work_list;
  if (!resources.notice || units_done == work_list.units()) return;
  const double left = 1 - static_cast<double>(units_done) / static_cast<double>(work_list.units());
  double seconds = left * whole_core_seconds.value_or(core_seconds(job)) / std::max(threads, 1);
  if (seconds * kMostUnderestimate < worth_saying) return;
  // Someone else's function may be slow, or have effects.
  const bool has_own = std::ranges::count(work_list.study().schemes, Scheme::kGiven) > 0;
  const auto slowness =
      has_own || whole_core_seconds ? std::nullopt : timed_slowness(job, resources);
  seconds *= slowness.value_or(1);
  if (seconds < worth_saying) return;
  tell(
      resources.notice,
      fmt::format("estimate: about {} on {}{}{}, from {}", duration_text(seconds),
                  threads > 0 ? counted(threads, "thread") : "one CPU core, and less on a GPU",
                  work_list.study().until.empty() ? "" : " if it goes on to -n",
                  has_own ? ", besides the time of your own scheme" : "",
                  slowness ? "a short trial" : "operation counts, which can be several times off"));
}

}  // namespace movant
