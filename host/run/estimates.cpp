#include "host/run/estimates.hpp"

#include <algorithm>
#include <cmath>

#include "host/run/backends.hpp"
#include "host/run/batch_plan.hpp"
#include "host/schemes/placement_steps.hpp"
#include "host/util/messages.hpp"
#include "kernels/cuda/workload.hpp"
#include "kernels/data/operations.hpp"

namespace movant {
namespace {

// About 13 at the default tolerance, and three times as many for each further digit.
double expected_iterations(const kernels::IterationSettings& settings) {
  const double wanted = settings.tolerance > 0 ? 0.4 / std::sqrt(settings.tolerance) : HUGE_VAL;
  return std::min<double>(std::max(wanted, 1.0), settings.max_iterations);
}

// Those of fp-bsum, times the scheme's cost. A unit of further effort costs 0.4 of the first.
double realization_operations(const SchemeSetup& setup) {
  const kernels::Shape& shape = setup.shape;
  const double iteration = kernels::beam_operations(shape, kernels::Beamforming::kFractional) +
                           kernels::sweep_operations(shape);
  const double cost =
      setup.row->cost +
      (setup.solves_again && setup.beams_iterate() ? row_of(Scheme::kFpas).cost : 0) +
      (setup.beams == Beams::kBest && setup.solves_beams_last() ? 4 : 0) +
      (setup.goal.is_plain()     ? 0
       : setup.searches_region() ? 100
                                 : 25);
  return (setup.tight_bound ? setup.bound_step().operations(shape) : 0) +
         scored_layouts(setup) * kernels::score_operations(shape, setup.score) +
         cost * (1 + 0.4 * (setup.effort - 1)) *
             (3 * kernels::field_operations(shape) +
              expected_iterations(setup.iteration) * iteration);
}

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

template <class Action>
void for_each_setup(const Job& job, const Action& action) {
  for (const StudyPoint& point : job.work_list.points()) {
    for (const ChosenScheme& scheme : job.work_list.schemes())
      action(setup_of(job, scheme, point.scenario));
  }
}

}  // namespace

double core_seconds(const Job& job) {
  const WorkList& work_list = job.work_list;
  double seconds = 0;
  for (std::int64_t unit = 0; unit < work_list.units(); unit = work_list.point_end(unit))
    seconds += unit_seconds(job, unit);
  return seconds * static_cast<double>(work_list.units_per_point());
}

double unit_seconds(const Job& job, std::int64_t unit) {
  constexpr double kLaneOperationsASecond = 1.4e9;
  const kernels::InstructionSet& set = chosen_instruction_set();
  double seconds = 0;
  for (const ChosenScheme& scheme : job.work_list.schemes()) {
    const SchemeSetup setup = setup_of(job, scheme, job.work_list.point(unit).scenario);
    seconds += realization_operations(setup) /
               ((setup.single ? set.single : set.double_precision).width * kLaneOperationsASecond);
  }
  return seconds;
}

void mention_duration(const Job& job, double one_core_seconds, std::int64_t units_done, int threads,
                      const Notice& notice) {
  constexpr double kLong = 15 * 60;
  constexpr double kLongForAGpu = 24 * 3600;  // on one core
  const WorkList& work_list = job.work_list;
  if (units_done == work_list.units()) return;
  const double left = one_core_seconds * (1 - static_cast<double>(units_done) /
                                                  static_cast<double>(work_list.units()));
  if (threads > 0 ? left / threads < kLong : left < kLongForAGpu) return;
  const bool has_own = std::ranges::count(work_list.study().schemes, Scheme::kGiven) > 0;
  tell(notice,
       fmt::format("rough estimate: {}about {} on {}{}. The progress line will give the measured "
                   "time",
                   work_list.study().until.empty() ? "" : "if it goes on to -n, ",
                   duration_text(left / std::max(threads, 1)),
                   threads > 0 ? counted(threads, "thread") : "one CPU core, and less on a GPU",
                   has_own ? ", besides the time of your own scheme" : ""));
}

double longest_launch_seconds(const Job& job) {
  double longest = 0;
  for_each_setup(job, [&](const SchemeSetup& setup) {
    longest = std::max(
        {longest, cuda::iteration_seconds(setup.shape, setup.iteration.beamforming, setup.single),
         setup.searches() || setup.tight_bound || !setup.goal.is_plain() ||
                 scored_layouts(setup) > 0 || setup.beams == Beams::kControlled
             ? cuda::step_seconds(setup.shape, setup.single)
             : 0});
  });
  return longest;
}

}  // namespace movant
