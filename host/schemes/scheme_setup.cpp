#include "host/schemes/scheme_setup.hpp"
#include "host/schemes/scheme_ports.hpp"
#include "host/schemes/user_weights.hpp"
#include "host/util/numbers.hpp"
#include "kernels/robust/distortion.hpp"
#include "kernels/robust/robust_layout.hpp"
#include "kernels/search/balance_powers.hpp"
#include "kernels/search/forecast.hpp"
#include "kernels/search/move_users.hpp"
#include "kernels/steps/stand_in_steps.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

namespace movant {
namespace {

// Kernels ask whether these are positive, and single-precision lanes on a CPU would deny it of a
// subnormal double.
double normal_if_positive(double value) {
  return value > 0 ? std::max(value, std::numeric_limits<double>::min()) : value;
}

kernels::Distortion distortion_of(const Scenario& scenario) {
  const auto share = [](std::optional<double> db) { return db ? from_decibels(*db) : 0; };
  return {share(scenario.tx_distortion_db), share(scenario.rx_distortion_db)};
}

// For e uniform on ±h, E cos e = sin h / h. Below the limit, series avoid the cancellation.
kernels::Errors errors_of(const Scenario& scenario) {
  if (!scenario.robust) return {};
  const double h = angle_error(scenario) / 2;
  const double gain = normal_if_positive(scenario.gain_error_variance);
  if (h < 0.01)
    return {1 - h * h / 6, normal_if_positive(h * h / 3 - std::pow(h, 4) / 15), std::pow(h, 4) / 45,
            gain, distortion_of(scenario)};
  const double shrink = std::sin(h) / h;
  const double across = (1 - std::sin(2 * h) / (2 * h)) / 2;
  return {shrink, across, 1 - across - shrink * shrink, gain, distortion_of(scenario)};
}

Beams score_of(const SchemeRow& row, const Scenario& scenario) {
  if (!row.honours("score")) return Beams::kAuto;
  if (scenario.score != Beams::kAuto) return scenario.score;
  if (scenario.objective != Objective::kSumRate) return Beams::kControlled;
  const Beams beams = beams_of(row, scenario);
  return are_iterated(beams) ? Beams::kRzf : beams;
}

bool has_heavy_uplink(const Scenario& scenario) {
  const std::vector<double> weights = user_weights(scenario);
  const auto first_uplink = weights.begin() + scenario.downlink_users;
  return std::accumulate(first_uplink, weights.end(), 0.0) * scenario.downlink_users >
         2 * std::accumulate(weights.begin(), first_uplink, 0.0) * scenario.uplink_users;
}

// A phase errs in proportion to its antenna's distance from the origin, so far places are of no
// use. The reach is 1.7 wavelengths at 0.2 rad, and leaves the array twice the room that it needs.
kernels::SearchGrid robust_grid_of(const SchemeSetup& setup, const Scenario& scenario) {
  const double pitch = std::max({scenario.min_spacing, scenario.port_spacing, 0.5});
  const double antennas = kernels::larger_of(setup.shape.antennas);
  const double abreast = std::min(
      std::sqrt(antennas), std::floor(std::min(width_of(scenario), scenario.region) / pitch) + 1);
  const double reach =
      std::max(0.42 / std::pow(setup.goal.errors.across, 0.25), pitch * antennas / abreast);
  if (!(2 * reach < std::max(width_of(scenario), scenario.region))) return setup.grid;
  if (setup.on_ports()) return kernels::port_search_grid(ports_within(setup.ports[0], reach));
  kernels::SearchGrid grid = kernels::make_search_grid(
      setup.shape, std::min(width_of(scenario), 2 * reach), std::min(scenario.region, 2 * reach));
  grid.reach = reach;
  return grid;
}

int own_scratch(const SchemeSetup& setup) {
  return std::max(setup.row->scratch({setup.shape, setup.grid, setup.particles}),
                  setup.row->scratch({setup.shape, setup.robust_grid, setup.particles}));
}

}  // namespace

Beams beams_of(const SchemeRow& row, const Scenario& scenario) {
  if (scenario.beams != Beams::kAuto) return scenario.beams;
  const bool searches = row.placement == kernels::Placement::kGlobalSearch ||
                        scenario.objective != Objective::kSumRate;
  return searches || row.is_given() ? Beams::kBest : Beams::kFp;
}

kernels::ClosedForm SchemeSetup::closed_form() const {
  return {beams, iteration.uplink_silent, goal.objective, 0, time_share};
}

kernels::ClosedForm SchemeSetup::score_form() const {
  return {score, iteration.uplink_silent, goal.objective, own_scratch(*this), time_share};
}

kernels::ClosedForm SchemeSetup::fades_form() const {
  return {Beams::kControlled, iteration.uplink_silent, goal.objective,
          kernels::AverageOverFades::kept_size(shape), time_share};
}

kernels::TightBound SchemeSetup::bound_step() const {
  return kernels::TightBound::of(shape, tight_bound.value_or(kernels::BoundCells{}),
                                 iteration.uplink_silent);
}

kernels::Layout SchemeSetup::layout(int history_size) const {
  const auto control = [&](const kernels::ClosedForm& form) {
    if (meets_targets()) return kernels::TargetLayout(shape, form.scratch_in_use).end;
    return form.beams == Beams::kControlled ? kernels::ControlLayout(shape, form.scratch_in_use).end
                                            : 0;
  };
  const int robust = goal.errors.exist() ? kernels::RobustLayout(shape, 0).end : 0;
  const int targets = meets_targets() ? kernels::TargetLayout(shape, 0).end : 0;
  const int polish =
      searches() || robust > 0 ? kernels::PolishLayout(shape, 0).end + robust + targets : 0;
  const int users = shape.users_move ? kernels::UserLayout(shape, 0).end : 0;
  const int balance = goal.is_fair() ? kernels::BalanceLayout(shape, 0).end : 0;
  const int choice = polish > 0 ? kernels::ForecastLayout(shape, 0).end : 0;
  const int bound = tight_bound ? bound_step().layout_for(shape, 0).end : 0;
  const int distorted = distortion.exists() ? std::max(kernels::DistortionLayout(shape, 0).end,
                                                       kernels::StandIn::scratch_size(shape))
                                            : 0;
  const int exact = std::max({robust, distorted, control(closed_form())});
  const int fades = for_statistics && searches_region() ? control(fades_form()) : 0;
  return kernels::make_layout(shape,
                              std::max({own_scratch(*this), choice, polish, balance, bound, exact,
                                        control(score_form()), fades, users}),
                              exact, history_size);
}

double angle_error(const Scenario& scenario) {
  return scenario.angle_error_rad + scenario.angle_error_deg * std::numbers::pi / 180;
}

SchemeSetup make_setup(const SchemeRow& row, const Scenario& scenario, const kernels::Shape& shape,
                       Precision precision) {
  SchemeSetup setup{
      .row = &row,
      .shape = shape,
      .iteration = {.beamforming = row.beamforming,
                    .movement = row.movement,
                    .projection = scenario.projection,
                    .random_order = scenario.order == Order::kRandom,
                    .uplink_silent = scenario.duplex == Duplex::kDownlink,
                    .max_iterations = scenario.max_iterations,
                    .tolerance = normal_if_positive(scenario.tolerance),
                    .inner_tolerance = scenario.inner_tolerance},
      .first_beams = scenario.start,
      .single = precision == Precision::kSingle,
      .estimated =
          scenario.angle_error_rad + scenario.angle_error_deg + scenario.gain_error_variance > 0,
      .refit = scenario.refit,
      .time_share = time_share_of(scenario),
      .effort = 1,
      .directions = scenario.directions,
      .beams = beams_of(row, scenario),
      .solves_again = !row.places_first() && scenario.beams != Beams::kAuto,
      .score = score_of(row, scenario),
      .ports = {ports_of(row, scenario, kernels::kTransmit),
                ports_of(row, scenario, kernels::kReceive)},
      .tries = row.honours("tries") ? scenario.tries : 0,
      .particles = row.honours("particles") ? scenario.particles : 0,
      .swarm_iterations = row.honours("swarm_iterations") ? scenario.swarm_iterations : 0,
      .goal = {scenario.objective, errors_of(scenario)},
      .given_is_estimate = scenario.given_is_estimate,
      .distortion = distortion_of(scenario),
      .for_statistics = is_for_statistics(scenario) && !row.is_given() &&
                        row.placement != kernels::Placement::kFixedArray,
      .user_region = scenario.user_region};
  if (setup.searches_region()) {
    setup.effort = scenario.effort;
    setup.equal_weights = scenario.weights.empty() && !scenario.uplink_share;
    setup.heavy_uplink = has_heavy_uplink(scenario);
    const double pitch = std::max(scenario.min_spacing, 0.5);
    setup.cramped = ports_along(width_of(scenario), pitch) * ports_along(scenario.region, pitch) <
                    2 * kernels::larger_of(shape.antennas);
    setup.grid = setup.on_ports()
                     ? kernels::port_search_grid(setup.ports[0])
                     : kernels::make_search_grid(shape, width_of(scenario), scenario.region);
    setup.robust_grid = robust_grid_of(setup, scenario);
  }
  if (scenario.bound == Bound::kTight)
    setup.tight_bound = kernels::make_bound_cells(width_of(scenario), scenario.region);
  return setup;
}

}  // namespace movant
