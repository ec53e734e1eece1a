#include "host/schemes/scheme_setup.hpp"

#include <stdexcept>

namespace movant {
namespace {

kernels::FirstBeams first_beams_of(Start start) {
  switch (start) {
    case Start::kRzf: return kernels::FirstBeams::kRzf;
    case Start::kMrt: return kernels::FirstBeams::kMrt;
    case Start::kRandom: return kernels::FirstBeams::kRandom;
  }
  throw std::logic_error("an unknown start");
}

kernels::Projection projection_of(Projection projection) {
  switch (projection) {
    case Projection::kSimplified: return kernels::Projection::kSimplified;
    case Projection::kFull: return kernels::Projection::kFull;
  }
  throw std::logic_error("an unknown projection");
}

}  // namespace

bool SchemeSetup::searches() const {
  switch (row->placement) {
    case kernels::Placement::kFixedArray:
    case kernels::Placement::kRandomStart: break;
    case kernels::Placement::kGlobalSearch: return true;
  }
  return false;
}

SchemeSetup make_setup(const SchemeRow& row, const Scenario& scenario, const kernels::Shape& shape,
                       Precision precision) {
  SchemeSetup setup{
      .row = &row,
      .shape = shape,
      .iteration = {.beamforming = row.beamforming,
                    .movement = row.movement,
                    .projection = projection_of(scenario.projection),
                    .random_order = scenario.order == Order::kRandom,
                    .uplink_silent = scenario.duplex == Duplex::kDownlink,
                    .max_iterations = scenario.max_iterations,
                    .tolerance = scenario.tolerance,
                    .inner_tolerance = scenario.inner_tolerance},
      .first_beams = first_beams_of(scenario.start),
      .single = precision == Precision::kSingle,
      .estimated =
          scenario.angle_error_rad + scenario.angle_error_deg + scenario.gain_error_variance > 0,
      .refit = scenario.refit,
      .time_share = scenario.duplex == Duplex::kTdd ? 0.5 : 1,
      .effort = 1,
      .grid = {}};
  if (setup.searches()) {
    setup.effort = scenario.effort;
    setup.grid = kernels::make_search_grid(shape, scenario.region);
  }
  return setup;
}

}  // namespace movant
