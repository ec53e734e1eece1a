// The N × J matrix G = Z diag(s) that the factorisations start from, and who works on it.
#pragma once

#include "kernels/data/station.hpp"

namespace movant::kernels {

template <class Real, class Workers = Solo>
struct ScaledColumns {
  ComplexMatrix<Real> fields;
  Reals<Real> scales;
  // These three leave out a team's padding, which so changes no choice between methods.
  int antennas;
  int streams;
  int users = streams;
  Workers team = {};

  MOVANT_INLINE int padded_antennas() const {
    return Workers::kPads ? Workers::kAntennas : antennas;
  }
  MOVANT_INLINE int padded_streams() const { return Workers::kPads ? Workers::kStreams : streams; }
  MOVANT_INLINE Complex<Real> operator()(int n, int j) const { return scales[j] * fields(n, j); }

  // The column of the i-th stream. A team has padding after its own users' columns.
  MOVANT_INLINE int column_of(int i) const {
    return Workers::kPads && i >= users ? i - users + Workers::kUsers : i;
  }
};

template <class Real, class Known>
MOVANT_INLINE ScaledColumns<Real, TeamOf<Known>> columns_of(const Side<Real, Known>& side) {
  return {side.fields(),
          side.column_scales(),
          side.unpadded_antennas(),
          side.unpadded_users() + side.other().unpadded_users(),
          side.unpadded_users(),
          side.team()};
}

}  // namespace movant::kernels
