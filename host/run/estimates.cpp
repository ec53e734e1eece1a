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

double realization_operations(const Recipe& recipe) {
  constexpr double kPartsARound = 10;  // counted as the dearest one
  const kernels::Shape& shape = recipe.shape;
  const bool moves = recipe.iteration.movement != kernels::Movement::kNone;
  const double beams = kernels::beam_operations(shape, recipe.iteration.beamforming);
  const double iterations = expected_iterations(recipe.iteration);
  const double rounds = recipe.effort > 0 ? 3 + 2 * (recipe.effort - 1) : 0;
  return 3 * kernels::field_operations(shape) +
         iterations * (beams + (moves ? kernels::sweep_operations(shape) : 0)) +
         rounds * (kPartsARound * kernels::search_part_operations(shape) + iterations * beams);
}

template <class Action>
void for_each_recipe(const Campaign& campaign, const Action& action) {
  for (const StudyPoint& point : campaign.roster.points()) {
    for (const Scheme scheme : campaign.roster.study().schemes)
      action(make_recipe(campaign, point.scenario, scheme));
  }
}

}  // namespace

double core_seconds(const Campaign& campaign) {
  constexpr double kLaneOperationsASecond = 1.4e9;
  const kernels::InstructionSet& set = chosen_instruction_set();
  double seconds = 0;
  for_each_recipe(campaign, [&](const Recipe& recipe) {
    const int lanes = (recipe.single ? set.single : set.twice).width;
    seconds += realization_operations(recipe) / (lanes * kLaneOperationsASecond);
  });
  return seconds * static_cast<double>(campaign.roster.units_per_point());
}

double longest_launch_seconds(const Campaign& campaign) {
  double longest = 0;
  for_each_recipe(campaign, [&](const Recipe& recipe) {
    longest = std::max(
        {longest,
         cuda::iteration_seconds(recipe.shape, recipe.iteration.beamforming, recipe.single),
         recipe.effort > 0 ? cuda::step_seconds(recipe.shape, recipe.single) : 0});
  });
  return longest;
}

}  // namespace movant
