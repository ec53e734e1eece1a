// G and N of model/received_powers.hpp as a table, for steps that change only the powers. Streams
// and decoders are numbered with the downlink's first, and a row ends with its decoder's noise.
#pragma once

#include "kernels/model/received_powers.hpp"

namespace movant::kernels {

// Of a row of the table. It is even, as the start of a row must be.
MOVANT_INLINE int coupling_columns(int streams) { return (streams + 2) / 2 * 2; }

// e^rate − 1, also where that is tiny. Above 60 nats it stops rising.
template <class Real>
MOVANT_INLINE Real sinr_for_rate(Real nats) {
  const Real rate = min(nats, Real(60));
  return select(rate < Real(0.01), rate * polynomial(rate, 1.0 / 120, 1.0 / 24, 1.0 / 6, 0.5, 1.0),
                exponential(rate) - Real(1));
}

template <class Real, class Known>
struct Couplings {
  Station<Real, Known> station;
  Span table;

  MOVANT_INLINE int downlink() const { return station.transmit().users(); }
  MOVANT_INLINE int streams() const { return station.transmit().streams(); }
  MOVANT_INLINE User user(int i) const {
    return i < downlink() ? User{kTransmit, i} : User{kReceive, i - downlink()};
  }
  MOVANT_INLINE Real weight(int i) const {
    return station.side(user(i).side).weights()[user(i).index];
  }
  MOVANT_INLINE Real& operator()(int i, int j) const {
    return station.reals(table)[i * coupling_columns(streams()) + j];
  }

  // The rows of one side's decoders, for beams of unit power. The station's beams each have the
  // power 1 / `beams_in_unit`.
  MOVANT_INLINE void measure(int side, Real beams_in_unit) const {
    const auto received = powers_of(station);
    station.team().each(station.side(side).users(), [&](int k) MOVANT_IN_PLACE {
      const User decoder{side, k};
      const int i = received.number_of(decoder);
      for (int j = 0; j < downlink(); ++j)
        (*this)(i, j) = beams_in_unit * received.gain(decoder, {kTransmit, j});
      for (int j = 0; j < station.receive().users(); ++j)
        (*this)(i, downlink() + j) = received.gain(decoder, {kReceive, j});
      (*this)(i, streams()) = received.noise(decoder);
    });
  }

  // A direction that does not disturb the other, as under tdd, need not be held to its rate.
  MOVANT_INLINE void spend_spare_power(Reals<Real> powers) const {
    MOVANT_THREAD_LOOP
    for (int side = 0; side < 2; ++side) {
      const int first = side == kTransmit ? 0 : downlink();
      const int end = side == kTransmit ? downlink() : streams();
      Real harm = Real(0);
      Real used = Real(kTiny<Real>);
      for (int j = first; j < end; ++j) {
        used = side == kTransmit ? used + powers[j] : max(used, powers[j]);
        for (int i = 0; i < streams(); ++i) {
          if (i < first || i >= end) harm = fma(weight(i), (*this)(i, j), harm);
        }
      }
      for (int j = first; j < end; ++j)
        powers[j] = select(harm == Real(0), powers[j] / used, powers[j]);
    }
  }
};

}  // namespace movant::kernels
