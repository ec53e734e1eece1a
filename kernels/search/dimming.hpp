// A polish at the full self-interference mutes an uplink user before the antennas can null it. One
// that starts with it dimmed, and lets it grow, keeps the users and follows the nulls as they form.
#pragma once

#include "kernels/beams/start.hpp"
#include "kernels/search/polish_layout.hpp"

namespace movant::kernels {

// Scales S for a stage. The factors are powers of two, so the last stage has S back exactly.
template <class Real, class Known>
MOVANT_HD void dim_self_interference(const Station<Real, Known>& station, const PolishLayout& at,
                                     double first_snr, int stage, int stages) {
  constexpr double kMostHalvings = 20;
  const int entries = station.layout->shape.si_entries();
  Real& first = station.real(at.first_halvings);
  Real& now = station.real(at.halvings);
  if (stage == 0) {
    const Real excess = squared_norm(station.si_response(), entries) * Real(1 / first_snr);
    first = min(Real(0.5) * rough_log2(max(excess, Real(1))), Real(kMostHalvings));
    now = Real(0);
  }
  const Real share = first * Real((stages - 1.0 - stage) / (stages - 1));
  const Real wanted = share - off_integer(share);
  const Real factor =
      from_bits<Real>(to_integer(now - wanted + Real(kExponentBias<Real>)) << kMantissaBits<Real>);
  for (int i = 0; i < entries; ++i) station.si_response()[i] = factor * station.si_response()[i];
  now = wanted;
  if (stage == 0) open_iterations(station);
}

}  // namespace movant::kernels
