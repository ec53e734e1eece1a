// The steps that run once over every solver state, in the solver's precision. A step comes in
// parts(), each short enough for one GPU launch; the workspace is kept from part to part.
#pragma once

#include <variant>

#include "kernels/beams/start.hpp"
#include "kernels/bound/tight_bound.hpp"
#include "kernels/placements/select_ports.hpp"
#include "kernels/placements/swarm.hpp"
#include "kernels/search/balance_powers.hpp"
#include "kernels/search/choose_users.hpp"
#include "kernels/search/forecast.hpp"
#include "kernels/search/grid_search.hpp"
#include "kernels/search/meet_targets.hpp"
#include "kernels/search/move_users.hpp"
#include "kernels/search/newton_polish.hpp"
#include "kernels/search/polish.hpp"
#include "kernels/search/quiet_start.hpp"
#include "kernels/steps/fade_steps.hpp"

namespace movant::kernels {

// Beamformers and powers for the positions in the state.
struct BeginSolve {
  Start beams;
  double uplink_power;

  [[nodiscard]] static int parts(const Shape& /*shape*/) { return 1; }

  template <class Real, class Known>
  MOVANT_THREAD_INLINE void operator()(const Station<Real, Known>& station, std::uint64_t seed,
                                       int /*part*/) const {
    update_fields(station);
    first_transmit_beams(station.transmit(), beams, RandomSource<Real>(seed, station.identity()));
    const auto scales = tie_breaking_scales(station.receive());
    station.team().each_user(station.receive().users(), [&](int k) MOVANT_IN_PLACE {
      station.powers()[k] = Real(uplink_power) * square(scales[k]);
    });
    open_iterations(station);
  }
};

// Takes up the whole design in the state, as a round of `global` does.
struct OpenDesign {
  [[nodiscard]] static int parts(const Shape& /*shape*/) { return 1; }

  template <class Real, class Known>
  MOVANT_HD void operator()(const Station<Real, Known>& station, std::uint64_t /*seed*/,
                            int /*part*/) const {
    update_fields(station);
    open_iterations(station);
  }
};

// The whole solve, for beams that need no iterations.
struct TakeClosedForm {
  ClosedForm form;

  [[nodiscard]] static int parts(const Shape& /*shape*/) { return 1; }

  template <class Real, class Known>
  MOVANT_HD void operator()(const Station<Real, Known>& station, std::uint64_t /*seed*/,
                            int /*part*/) const {
    update_fields(station);
    score_layout(station, form);
    open_iterations(station);
    station.progress(kStatus) = select(station.running(), Real(kConverged), Real(kFailed));
  }
};

using SolverStep = std::variant<BeginSolve, OpenDesign, ChooseDownlink, ChooseUplink, ChooseUsers,
                                QuietStart, GridSearch, NewtonPolish, Polish, RobustPolish,
                                BalancePowers, TakeClosedForm, RandomLayouts, SelectPorts, Swarm,
                                TightBound, AverageOverFades, MeetTargets, TargetPolish, MoveUsers>;

}  // namespace movant::kernels
