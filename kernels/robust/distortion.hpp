// Real radios. A transmit antenna adds noise of κ times its power, and a receive antenna of β times
// all that it hears. With D = diag(W Wᴴ), downlink user k hears a further κ h_kᴴ D h_k, and the
// receive array sees C + β diag(C), where
//     C = H_U P H_Uᴴ + H_SI (W Wᴴ + κD) H_SIᴴ + I.
#pragma once

#include "kernels/beams/receive.hpp"

namespace movant::kernels {

// Sets noises[n] to `share` of the power in row n of the side's filters.
template <class Real>
MOVANT_INLINE void measure_distortion(const Side<Real, AnySizes>& side, double share,
                                      Reals<Real> noises) {
  for (int n = 0; n < side.antennas(); ++n)
    noises[n] = Real(share) * squared_norm(side.filters().row(n), side.users());
}

// The path gains at `side` of the noise that the other side's antenna m sends. They are those of
// set_si_gains() for a filter that has this one antenna.
template <class Real>
MOVANT_INLINE void set_noise_gains(const Side<Real, AnySizes>& side, int m, Real power,
                                   Complexes<Real> gains) {
  const auto source = side.other();
  const Real amplitude = sqrt(power);
  for (int a = 0; a < side.si_paths(); ++a) {
    auto sum = Complex<Real>::zero();
    if (side.layout().shape.diagonal_si) {
      sum = conj(source.si_phasors()(m, a)) * si_entry(side, a);
    } else {
      for (int b = 0; b < source.si_paths(); ++b) {
        const int i = side.index == kReceive ? a * source.si_paths() + b : b * side.si_paths() + a;
        sum = conj_fma(source.si_phasors()(m, b), si_entry(side, i), sum);
      }
    }
    gains[a] = amplitude * sum;
  }
}

struct DistortionLayout {
  Span sent;    // κD
  Span floors;  // 1 + β C_nn
  // The receive side's Z, and then a column for each transmit antenna's noise
  Span streams;
  Span gains, whitened, scales, factor, inverses;
  int end;

  static MOVANT_INLINE int columns(const Shape& shape) {
    return shape.streams() + shape.antennas[kTransmit];
  }

  MOVANT_INLINE DistortionLayout(const Shape& shape, int start) {
    const int antennas = shape.antennas[kReceive];
    Cursor cursor(start);
    sent = cursor.reals(shape.antennas[kTransmit]);
    floors = cursor.reals(antennas);
    streams = cursor.pairs(antennas * columns(shape));
    gains = cursor.pairs(shape.si_paths[kReceive]);
    whitened = cursor.pairs(antennas * columns(shape));
    scales = cursor.reals(columns(shape));
    factor = cursor.pairs(antennas * (antennas + columns(shape)));
    inverses = cursor.reals(antennas);
    end = cursor.end();
  }
};

// The gains of ReceivedPowers on a known channel. All the distortion counts as noise.
template <class Real>
struct DistortedGains : ChannelGains<Real, AnySizes> {
  using ChannelGains<Real, AnySizes>::station;
  Distortion distortion;
  DistortionLayout at;

  MOVANT_INLINE DistortedGains(const Station<Real>& of, const Distortion& stated)
      : ChannelGains<Real, AnySizes>{of},
        distortion(stated),
        at(of.layout->shape, of.layout->work.extra) {}

  // For the station's transmit beams and powers. The fields must be current.
  MOVANT_OUTLINE void measure() const {
    const auto side = station.receive();
    const auto sent = station.reals(at.sent);
    update_leakage(side);
    measure_distortion(station.transmit(), distortion.transmit, sent);
    for (int m = 0; m < station.transmit().antennas(); ++m) {
      set_noise_gains(side, m, sent[m], station.complexes(at.gains));
      for (int n = 0; n < side.antennas(); ++n)
        streams()(n, side.streams() + m) =
            product_sum(station.complexes(at.gains), side.si_phasors().row(n), side.si_paths());
    }
    for (int n = 0; n < side.antennas(); ++n) {
      for (int j = 0; j < side.streams(); ++j) streams()(n, j) = side.fields()(n, j);
      Real heard = Real(1);
      for (int j = 0; j < streams().columns; ++j)
        heard = fma(j < side.users() ? station.powers()[j] : Real(1), norm(streams()(n, j)), heard);
      station.reals(at.floors)[n] = fma(Real(distortion.receive), heard, Real(1));
    }
  }

  // Gives the station the MMSE receivers, of any norm. It follows measure().
  MOVANT_OUTLINE void listen() const {
    const auto side = station.receive();
    const int columns = streams().columns;
    const auto whitened = station.matrix(at.whitened, columns);
    const auto scales = station.reals(at.scales);
    const auto whitening = [&](int n) { return Real(1) / sqrt(station.reals(at.floors)[n]); };
    scale_receive_columns(station, [](int /*k*/) { return Real(1); });
    for (int j = 0; j < columns; ++j)
      scales[j] = j < side.users() ? side.column_scales()[j] : Real(1);
    for (int n = 0; n < side.antennas(); ++n) {
      for (int j = 0; j < columns; ++j) whitened(n, j) = whitening(n) * streams()(n, j);
    }
    const Factor<Real> factor{station.complexes(at.factor), side.antennas(), columns};
    load_factor(factor, {whitened, scales, side.antennas(), columns});
    gram_schmidt(factor, station.reals(at.inverses));
    assemble_beams(factor, station.reals(at.inverses), side.beams());
    for (int n = 0; n < side.antennas(); ++n)
      scale_elements(side.beams().row(n), side.users(), whitening(n));
    unscale_receive_beams(station);
  }

  MOVANT_INLINE Real noise(User decoder) const {
    const auto side = station.side(decoder.side);
    const int k = decoder.index;
    Real sum = Real(decoder.side == kTransmit ? 1 : 0);
    for (int n = 0; n < side.antennas(); ++n)
      sum = decoder.side == kTransmit
                ? fma(station.reals(at.sent)[n], norm(side.fields()(n, k)), sum)
                : fma(station.reals(at.floors)[n], norm(side.beams()(n, k)), sum);
    for (int j = side.streams(); decoder.side == kReceive && j < streams().columns; ++j)
      sum = sum + norm(column_product(streams(), j, side.beams(), k, side.antennas()));
    return sum;
  }

 private:
  MOVANT_INLINE ComplexMatrix<Real> streams() const {
    return station.matrix(at.streams, DistortionLayout::columns(station.layout->shape));
  }
};

template <class Real>
using DistortedPowers = ReceivedPowers<Real, DistortedGains<Real>>;

}  // namespace movant::kernels
