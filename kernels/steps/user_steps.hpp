// The exact steps for users whose antennas move. A record's channels are those at the centres of
// the users' squares.
#pragma once

#include "kernels/data/batch.hpp"
#include "kernels/model/draw.hpp"
#include "kernels/model/user_places.hpp"

namespace movant::kernels {

// Follows DrawChannel.
struct DrawUserDirections {
  Directions directions;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    draw_user_directions(record, directions);
  }
};

// Starts the users where the host's design has them, or else at the centres.
struct PlaceUsers {
  bool as_given;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    const Span span = record.layout->design.user_positions;
    for (int i = span.offset; i < span.offset + span.size; ++i)
      record.reals(record.at->start)[i] =
          as_given ? record.reals(record.given_design())[i] : Real(0);
  }
};

// Makes the record's folded problem: one of its problems, with the users where a design has them.
struct FoldUsers {
  int problem;
  int design;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    record.copy_problem(problem, record.at->folded);
    for (int s = 0; s < 2; ++s) {
      const auto side = record.station(record.at->folded, design).side(s);
      for (int k = 0; k < side.users(); ++k) {
        MOVANT_THREAD_LOOP
        for (int l = 0; l < side.paths(); ++l) fold_path(side, k, l, side.user_positions()[k]);
      }
    }
  }
};

}  // namespace movant::kernels
