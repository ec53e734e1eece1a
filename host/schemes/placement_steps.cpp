#include "host/schemes/placement_steps.hpp"

#include <vector>

namespace movant {
namespace {

using kernels::Placement;
using kernels::SelectPorts;

// 0 if there are too many to try.
int count_subsets(int elements, int chosen) {
  constexpr std::int64_t kMostSubsets = 20000;
  std::int64_t count = 1;
  for (int i = 1; i <= chosen && count <= kMostSubsets; ++i)
    count = count * (elements - chosen + i) / i;
  return count <= kMostSubsets ? static_cast<int>(count) : 0;
}

// The first pass over each side that has users to serve, the transmit side first.
std::vector<SelectPorts> first_passes(const SchemeSetup& setup) {
  std::vector<SelectPorts> passes;
  for (const int side : {kernels::kTransmit, kernels::kReceive}) {
    if (!setup.serves(side)) continue;
    const bool from_array = setup.row->placement == Placement::kAntennaSelection;
    const int subsets =
        from_array ? count_subsets(setup.ports[side].count, setup.shape.antennas[side]) : 0;
    const auto search = subsets > 0  ? SelectPorts::kSubsets
                        : from_array ? SelectPorts::kGreedy
                                     : SelectPorts::kExchanges;
    passes.push_back({setup.score_form(), setup.ports[side], side, search, subsets, 0, 0});
  }
  for (SelectPorts& pass : passes) pass.sides = static_cast<int>(passes.size());
  return passes;
}

// Every move raises the score, so the passes end.
void select_ports(kernels::Engine& engine, const SchemeSetup& setup) {
  std::vector<SelectPorts> passes = first_passes(setup);
  int done = 0;
  for (bool running = !passes.empty(); running; running = engine.any_running()) {
    for (SelectPorts& pass : passes) {
      pass.pass = done++;
      engine.run(pass);
      if (pass.search == SelectPorts::kGreedy) pass.search = SelectPorts::kExchanges;
    }
  }
}

}  // namespace

void choose_layouts(kernels::Engine& engine, const SchemeSetup& setup) {
  switch (setup.row->placement) {
    case Placement::kFixedArray:
    case Placement::kGiven:
    case Placement::kRandomStart:
    case Placement::kGlobalSearch: break;
    case Placement::kRandomLayouts:
      if (setup.tries > 1)
        engine.run(kernels::RandomLayouts{setup.score_form(), setup.ports[0], setup.tries});
      break;
    case Placement::kAntennaSelection:
    case Placement::kPortSelection: select_ports(engine, setup); break;
    case Placement::kSwarm:
      engine.run(kernels::Swarm{setup.score_form(), setup.ports[0], setup.particles,
                                setup.swarm_iterations});
      break;
  }
}

int traced_steps(const SchemeSetup& setup) {
  constexpr int kMostTries = 4000;
  constexpr int kMostPasses = 40;
  if (setup.meets_targets())
    return 0;  // a layout's merit is then no power, as it has the limits in it
  switch (setup.row->placement) {
    case Placement::kFixedArray:
    case Placement::kGiven:
    case Placement::kRandomStart:
    case Placement::kGlobalSearch: break;
    case Placement::kRandomLayouts: return setup.tries > 1 ? std::min(setup.tries, kMostTries) : 0;
    case Placement::kAntennaSelection:
    case Placement::kPortSelection: return first_passes(setup).empty() ? 0 : 1 + kMostPasses;
    case Placement::kSwarm: return 1 + setup.swarm_iterations;
  }
  return 0;
}

double scored_layouts(const SchemeSetup& setup) {
  double layouts = std::max(0, setup.tries - 1) + setup.particles * (setup.swarm_iterations + 1.0);
  if (setup.row->placement == Placement::kAntennaSelection ||
      setup.row->placement == Placement::kPortSelection) {
    for (const SelectPorts& pass : first_passes(setup))
      layouts += (pass.search == SelectPorts::kSubsets ? 2.0 : 4.0) * pass.parts(setup.shape);
  }
  return layouts;
}

}  // namespace movant
