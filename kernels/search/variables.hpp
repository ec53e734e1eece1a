// What the polish varies: the positions, √p, b and ln s. Beam k has the amplitude b_k / ‖b‖, where
// b's last entry takes the power that is left unused. The s steer the beams.
#pragma once

#include "kernels/data/station.hpp"

namespace movant::kernels {

// Where each kind of variable starts in a vector of them.
struct Variables {
  int positions[2], roots, amplitudes, log_scales;
  int count;

  MOVANT_INLINE Variables(int tx_antennas, int rx_antennas, int downlink_users, int uplink_users)
      : positions{0, 2 * tx_antennas},
        roots(2 * (tx_antennas + rx_antennas)),
        amplitudes(roots + uplink_users),
        log_scales(amplitudes + downlink_users + 1),
        count(log_scales + downlink_users + uplink_users) {}
  template <class Real, class Known>
  MOVANT_INLINE explicit Variables(const Station<Real, Known>& station)
      : Variables(station.transmit().antennas(), station.receive().antennas(),
                  station.transmit().users(), station.receive().users()) {}

  template <class Real>
  MOVANT_INLINE Points<Real> positions_in(Reals<Real> x, int side) const {
    return x.template from<Point<Real>>(side == kTransmit ? positions[0] : positions[1]);
  }

  // All but the s, from the station's design.
  template <class Real, class Known>
  MOVANT_THREAD_INLINE void read(const Station<Real, Known>& station, Reals<Real> x) const {
    const auto side = station.transmit();
    station.team().once([&]() MOVANT_IN_PLACE {
      for (int n = 0; n < station.antennas(); ++n)
        positions_in(x, kTransmit)[n] = station.positions()[n];
      for (int k = 0; k < side.other().users(); ++k) x[roots + k] = sqrt(station.powers()[k]);
      Real unused = Real(1);
      for (int k = 0; k < side.users(); ++k) {
        const Real power = column_norm(side.beams(), k, side.antennas());
        x[amplitudes + k] = sqrt(power);
        unused = unused - power;
      }
      // At 0 it would have no gradient.
      x[amplitudes + side.users()] = sqrt(max(unused, Real(1e-3)));
    });
  }

  // Gives the station the positions and the uplink's powers.
  template <class Real, class Known>
  MOVANT_INLINE void write(Reals<Real> x, const Station<Real, Known>& station) const {
    station.team().each(station.antennas(), [&](int n) MOVANT_IN_PLACE {
      station.positions()[n] = positions_in(x, kTransmit)[n];
    });
    station.team().each(station.receive().users(),
                        [&](int k) MOVANT_IN_PLACE { station.powers()[k] = square(x[roots + k]); });
  }

  // The gradient in √p, from ReceivedPowers that have been appraised.
  template <class Real, class Powers>
  MOVANT_INLINE void pull_back_powers(const Powers& received, Reals<Real> x,
                                      Reals<Real> gradient) const {
    received.station.team().each(amplitudes - roots, [&](int j) MOVANT_IN_PLACE {
      gradient[roots + j] = Real(2) * x[roots + j] * received.power_cost(j);
    });
  }

  // 1 / ‖b‖
  template <class Real>
  MOVANT_INLINE Real amplitude_unit(Reals<Real> x) const {
    Real sum = Real(kTiny<Real>);
    for (int i = amplitudes; i < log_scales; ++i) sum = sum + square(x[i]);
    return Real(1) / sqrt(sum);
  }

  // From a gradient in the beams' amplitudes to the gradient in b.
  template <class Real>
  MOVANT_INLINE void pull_back_amplitudes(Reals<Real> x, Reals<Real> gradient) const {
    const Real unit = amplitude_unit(x);
    Real radial = Real(0);
    gradient[log_scales - 1] = Real(0);
    for (int i = amplitudes; i < log_scales; ++i) {
      gradient[i] = unit * gradient[i];
      radial = fma(unit * x[i], gradient[i], radial);
    }
    for (int i = amplitudes; i < log_scales; ++i)
      gradient[i] = fma(-radial * unit, x[i], gradient[i]);
  }
};

}  // namespace movant::kernels
