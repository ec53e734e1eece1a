#include "host/schemes/scheme_setup.hpp"
#include "host/schemes/scheme_ports.hpp"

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

kernels::Directions directions_of(Directions directions) {
  switch (directions) {
    case Directions::kAngles: return kernels::Directions::kAngles;
    case Directions::kDisc: return kernels::Directions::kDisc;
    case Directions::kSquare: return kernels::Directions::kSquare;
  }
  throw std::logic_error("unknown directions");
}

Beams beams_of(const SchemeRow& row, const Scenario& scenario) {
  if (row.placement == kernels::Placement::kGlobalSearch) return Beams::kBest;
  return row.honours("beams") && scenario.beams != Beams::kAuto ? scenario.beams : Beams::kFp;
}

}  // namespace

kernels::ClosedForm SchemeSetup::closed_form() const {
  using Form = kernels::ClosedForm;
  return {beams == Beams::kMrt  ? Form::kMrt
          : beams == Beams::kZf ? Form::kZf
                                : Form::kRzf,
          iteration.uplink_silent};
}

int SchemeSetup::scratch_size() const {
  return std::max(row->scratch({shape, grid, particles}),
                  searches() ? kernels::PolishLayout(shape, 0).end : 0);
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
      .grid = {},
      .directions = directions_of(scenario.directions),
      .beams = beams_of(row, scenario),
      .ports = {ports_of(row, scenario, kernels::kTransmit),
                ports_of(row, scenario, kernels::kReceive)},
      .tries = row.honours("tries") ? scenario.tries : 0,
      .particles = row.honours("particles") ? scenario.particles : 0,
      .swarm_iterations = row.honours("swarm_iterations") ? scenario.swarm_iterations : 0};
  if (row.placement == kernels::Placement::kGlobalSearch) {
    setup.effort = scenario.effort;
    setup.grid = setup.on_ports()
                     ? kernels::port_search_grid(setup.ports[0])
                     : kernels::make_search_grid(shape, width_of(scenario), scenario.region);
  }
  return setup;
}

}  // namespace movant
