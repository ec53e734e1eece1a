#include "host/run/estimates.hpp"

#include <algorithm>
#include <cmath>

#include "host/run/backends.hpp"
#include "host/run/batch_plan.hpp"
#include "kernels/cuda/workload.hpp"
#include "kernels/data/operations.hpp"

namespace movant {
namespace {

// About 13 at the default tolerance, and three times as many for each further digit.
double expected_iterations(const kernels::IterationSettings& settings) {
  const double wanted = settings.tolerance > 0 ? 0.4 / std::sqrt(settings.tolerance) : HUGE_VAL;
  return std::min<double>(std::max(wanted, 1.0), settings.max_iterations);
}

double realization_operations(const SchemeSetup& setup) {
  constexpr double kPartsARound = 10;  // counted as the dearest one
  const kernels::Shape& shape = setup.shape;
  const bool moves = setup.iteration.movement != kernels::Movement::kNone;
  const double beams = kernels::beam_operations(shape, setup.iteration.beamforming);
  const double iterations = expected_iterations(setup.iteration);
  const double rounds = setup.effort > 0 ? 3 + 2 * (setup.effort - 1) : 0;
  return 3 * kernels::field_operations(shape) +
         iterations * (beams + (moves ? kernels::sweep_operations(shape) : 0)) +
         rounds * (kPartsARound * kernels::search_part_operations(shape) + iterations * beams);
}

template <class Action>
void for_each_setup(const Job& job, const Action& action) {
  for (const StudyPoint& point : job.work_list.points()) {
    for (const Scheme scheme : job.work_list.study().schemes)
      action(make_setup(job, point.scenario, scheme));
  }
}

}  // namespace

double core_seconds(const Job& job) {
  constexpr double kLaneOperationsASecond = 1.4e9;
  const kernels::InstructionSet& set = chosen_instruction_set();
  double seconds = 0;
  for_each_setup(job, [&](const SchemeSetup& setup) {
    const int lanes = (setup.single ? set.single : set.double_precision).width;
    seconds += realization_operations(setup) / (lanes * kLaneOperationsASecond);
  });
  return seconds * static_cast<double>(job.work_list.units_per_point());
}

double longest_launch_seconds(const Job& job) {
  double longest = 0;
  for_each_setup(job, [&](const SchemeSetup& setup) {
    longest = std::max(
        {longest, cuda::iteration_seconds(setup.shape, setup.iteration.beamforming, setup.single),
         setup.effort > 0 ? cuda::step_seconds(setup.shape, setup.single) : 0});
  });
  return longest;
}

}  // namespace movant
