// What the searches for the station's antennas and for the users' have in common. Each sees a side
// as an MMSE receiver of its scaled streams.
#pragma once

#include "kernels/search/dual_uplink.hpp"
#include "kernels/search/grid.hpp"

namespace movant::kernels {

template <class Real>
struct Offer {
  Point<Real> place;
  Real score;

  MOVANT_INLINE void take(MaskOf<Real> lanes, const Point<Real>& x, Real its_score) {
    place = select(lanes, x, place);
    score = select(lanes, its_score, score);
  }
};

// Sets the column scales for the design as it stands, and returns the streams' mean power. No
// self-interference stream gets a mean SNR above `si_limit`.
template <class Real, class Known>
MOVANT_INLINE Real scale_searched_streams(const Side<Real, Known>& array, const Goal& goal,
                                          double si_limit) {
  if (array.index == kTransmit) {
    // A soft minimum's weights are too uneven to rank places by.
    if (goal.is_fair()) weigh_auxiliaries(array.station, Objective::kProportional, Real(1));
    scale_dual_streams(array.station, !goal.is_plain());
  } else {
    scale_receive_factor(array.station);
  }
  const auto energy = [&](int j) MOVANT_IN_PLACE {
    return j < array.users()
               ? squared_norm(array.gains().row(j), array.paths())
               : squared_norm(array.si_gains().row(j - array.users()), array.si_paths());
  };
  return array.team().sum_users(array.streams(), [&](int j) MOVANT_IN_PLACE {
    const Real most = Real((j < array.users() ? kMostSearchedSnr : si_limit) / array.antennas());
    const Real mean_power = energy(j);
    Real& scale = array.column_scales()[j];
    scale = min(scale, sqrt(most / (mean_power + Real(1e-20))));
    return square(scale) * mean_power;
  });
}

// Gives the side the beams for its new channels, and measures the design.
template <class Real, class Known>
MOVANT_INLINE void finish_search(const Station<Real, Known>& station, int side, const Goal& goal) {
  if (side == kTransmit) {
    scale_dual_streams(station, goal.is_fair());
    steer_beams(station.transmit());
  }
  open_iterations(station);
}

}  // namespace movant::kernels
