#include "host/run/estimates.hpp"

#include <algorithm>
#include <cmath>

#include "host/run/backends.hpp"
#include "host/run/batch_plan.hpp"
#include "host/schemes/placement_steps.hpp"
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
  const double cost = setup.row->cost * (setup.for_statistics && setup.searches_region() ? 6 : 1) +
                      ((setup.solves_again || setup.for_statistics) && setup.beams_iterate()
                           ? row_of(Scheme::kFpas).cost
                           : 0) +
                      (setup.beams == Beams::kBest && setup.solves_beams_last() ? 4 : 0) +
                      (setup.goal.is_plain()     ? 0
                       : setup.searches_region() ? 100
                                                 : 25);
  return (setup.tight_bound ? setup.bound_step().operations(shape) : 0) +
         scored_layouts(setup) * kernels::score_operations(shape, setup.score) +
         cost * (1 + 0.4 * (setup.effort - 1)) * (setup.shape.users_move ? 5 : 1) *
             (3 * kernels::field_operations(shape) +
              expected_iterations(setup.iteration) * iteration);
}

double realization_seconds(const SchemeSetup& setup) {
  constexpr double kLaneOperationsASecond = 1.4e9;
  const kernels::InstructionSet& set = chosen_instruction_set();
  return realization_operations(setup) /
         ((setup.single ? set.single : set.double_precision).width * kLaneOperationsASecond);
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
  double seconds = 0;
  for_each_setup(job, [&](const SchemeSetup& setup) { seconds += realization_seconds(setup); });
  return seconds * static_cast<double>(job.work_list.units_per_point());
}

double unit_seconds(const Job& job, std::int64_t unit) {
  double seconds = 0;
  for (const ChosenScheme& scheme : job.work_list.schemes())
    seconds += realization_seconds(setup_of(job, scheme, job.work_list.point(unit).scenario));
  return seconds;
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
