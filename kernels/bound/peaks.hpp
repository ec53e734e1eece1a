// The greatest gains that one side's array can have, wherever its antennas are.
//
// Between four neighbouring points of a grid, a channel is within a margin of their bilinear
// interpolant, whose modulus is greatest at one of them. That gives a ceiling for each cell, and a
// cell holds only so many antennas.
#pragma once

#include "kernels/bound/bound_layout.hpp"
#include "kernels/model/field_response.hpp"

namespace movant::kernels {

template <class Real, class Known>
class Peaks {
 public:
  MOVANT_INLINE Peaks(const Side<Real, Known>& side, const BoundCells& cells, const BoundLayout& at)
      : side_(side), cells_(cells), at_(at) {}

  MOVANT_INLINE void prepare() const {
    side_.team().each(side_.users(), [&](int k) MOVANT_IN_PLACE {
      Real amplitude = Real(0);
      for (int l = 0; l < side_.paths(); ++l) amplitude = amplitude + modulus(k, l);
      units()[k] = select(amplitude > Real(1e-12), Real(1) / amplitude, Real(0));
      if (cells_.count() == 0) return;
      margins()[k] = margin_of(k);
      sample_phasors(side_.directions().row(k), side_.paths(), {Real(0), pitch().y},
                     turns().row(k));
    });
  }

  // Sets the ceilings of one cell.
  MOVANT_INLINE void measure(int cell) const {
    const Point<Real> size = Real(kCellPoints - 1) * pitch();
    const int row = cell / cells_.columns;
    const Point<Real> first =
        Point<Real>{Real(cell - row * cells_.columns) * size.x, Real(row) * size.y} -
        side_.station.corner();
    Real joint = Real(0);
    for (int k = 0; k < side_.users(); ++k) ceilings(k)[cell] = Real(0);
    MOVANT_THREAD_LOOP
    for (int line = 0; line < (cells_.line ? 1 : kCellPoints); ++line) {
      Real sums[kCellPoints];
      for (Real& sum : sums) sum = Real(0);
      MOVANT_THREAD_LOOP
      for (int k = 0; k < side_.users(); ++k) {
        Complex<Real> values[kCellPoints];
        sample_line(k, {fma(Real(line), pitch().x, first.x), first.y}, values);
        Real most = ceilings(k)[cell];
        unrolled<kCellPoints>(0, kCellPoints, [&](int i) MOVANT_IN_PLACE {
          const Real gain = norm(units()[k] * values[i]);
          most = max(gain, most);
          sums[i] = fma(side_.weights()[k], gain, sums[i]);
        });
        ceilings(k)[cell] = most;
      }
      for (const Real& sum : sums) joint = max(sum, joint);
    }
    ceilings(side_.users())[cell] = joint;
  }

  // Sets G and w, once every cell has been measured.
  MOVANT_INLINE void conclude() const {
    const auto greatest = side_.station.reals(at_.greatest[side_.index]);
    const auto weights = side_.station.reals(at_.weights[side_.index]);
    Real weight = Real(0);
    Real margin = Real(0);
    for (int k = 0; k < side_.users(); ++k) {
      weight = weight + side_.weights()[k];
      if (cells_.count() > 0) margin = fma(side_.weights()[k], square(margins()[k]), margin);
    }
    const Real joint = side_.team().ask_one(
        [&]() MOVANT_IN_PLACE { return over_array(side_.users(), sqrt(margin), weight); });
    side_.team().each(side_.users(), [&](int k) MOVANT_IN_PLACE {
      const Real unit = square(units()[k]);
      const MaskOf<Real> counts = unit > Real(0) && side_.weights()[k] > Real(0);
      greatest[k] = select(counts, over_array(k, margins()[k], Real(1)) / unit, Real(0));
      weights[k] = select(counts, side_.weights()[k] / joint * unit, Real(0));
    });
  }

 private:
  MOVANT_INLINE Reals<Real> units() const { return side_.station.reals(at_.units); }
  MOVANT_INLINE Reals<Real> margins() const { return side_.station.reals(at_.margins); }
  MOVANT_INLINE ComplexMatrix<Real> turns() const {
    return side_.station.matrix(at_.turns, side_.paths());
  }
  struct Ceilings {
    Reals<Real> all;
    int first;

    MOVANT_INLINE Real& operator[](int cell) const { return all[first + cell]; }
  };
  // After the users' come those of their weighted sum.
  MOVANT_INLINE Ceilings ceilings(int k) const {
    return {side_.station.reals(at_.ceilings), k * cells_.count()};
  }
  MOVANT_INLINE Real modulus(int k, int l) const { return sqrt(norm(side_.gains()(k, l))); }
  MOVANT_INLINE Point<Real> pitch() const {
    const Point<Real> half = side_.station.corner();
    return {Real(2.0 / ((kCellPoints - 1) * cells_.columns)) * half.x,
            Real(2.0 / ((kCellPoints - 1) * cells_.rows)) * half.y};
  }

  // (p_x² |h_xx| + p_y² |h_yy|) / 8. A common turn of all the paths leaves |h| as it is, so their
  // directions count from their mean.
  MOVANT_INLINE Real margin_of(int k) const {
    constexpr double kRounding = 3e-4;  // of the samples, in single precision
    Point<Real> mean{Real(0), Real(0)};
    for (int l = 0; l < side_.paths(); ++l)
      mean = mean + (units()[k] * modulus(k, l)) * side_.directions()(k, l);
    Real bend = Real(0);
    for (int l = 0; l < side_.paths(); ++l) {
      const Point<Real> d = side_.directions()(k, l) - mean;
      bend = fma(units()[k] * modulus(k, l), norm(Point<Real>{pitch().x * d.x, pitch().y * d.y}),
                 bend);
    }
    return fma(Real(kPi * kPi / 2), bend, Real(kRounding));
  }

  // User k's channel, from x up a line of the cell. Each term obeys t₊ = 2 cos θ t − t₋.
  MOVANT_INLINE void sample_line(int k, const Point<Real>& x,
                                 Complex<Real> (&values)[kCellPoints]) const {
    for (Complex<Real>& value : values) value = Complex<Real>::zero();
    for_each_phasor(
        side_.directions().row(k), side_.paths(), x,
        [&](int l, const Complex<Real>& phasor) MOVANT_IN_PLACE {
          const Complex<Real> turn = turns()(k, l);
          const Real twice_cosine = turn.re + turn.re;
          Complex<Real> before = side_.gains()(k, l) * phasor;
          Complex<Real> term = before * turn;
          values[0] = values[0] + before;
          values[1] = values[1] + term;
          unrolled<kCellPoints>(2, kCellPoints, [&](int i) MOVANT_IN_PLACE {
            const Complex<Real> next = fma(twice_cosine, term, {-before.re, -before.im});
            before = term;
            term = next;
            values[i] = values[i] + term;
          });
        });
  }

  // The antennas that a cell can hold: one in each of its parts whose diagonal is below the
  // spacing.
  MOVANT_INLINE Real room() const {
    const Point<Real> size = Real(kCellPoints - 1) * pitch();
    const Real spacing = max(Real(1 - 1e-3) * side_.station.spacing(), Real(1e-3));
    const auto parts = [&](Real length) MOVANT_IN_PLACE {
      const Real count = Real(1.4143) * length / spacing + Real(0.5);
      return max(count - off_integer(count), Real(1));
    };
    const Real fitting =
        select(norm(size) < square(spacing), Real(1), parts(size.x) * parts(size.y));
    return select(side_.station.spacing() > Real(2e-3), fitting, Real(kMaxAntennas));
  }

  // The sum over the antennas, in the highest cells that can hold them. No value passes `most`. It
  // uses up the ceilings.
  MOVANT_INLINE Real over_array(int k, Real margin, Real most) const {
    if (cells_.count() == 0) return Real(side_.antennas()) * most;
    const Ceilings samples = ceilings(k);
    const Real capacity = room();
    Real left = Real(side_.antennas());
    Real sum = Real(0);
    Real taken = Real(-1);
    MOVANT_THREAD_LOOP
    for (int n = 0; n < side_.antennas() && any(left > Real(0)); ++n) {
      Real highest = Real(-1);
      Real where = Real(-1);
      for (int cell = 0; cell < cells_.count(); ++cell) {
        const Real sample = samples[cell] = select(taken == Real(cell), Real(-1), samples[cell]);
        where = select(sample > highest, Real(cell), where);
        highest = max(sample, highest);
      }
      const Real here = min(capacity, left);
      sum =
          fma(here, select(highest < Real(0), most, min(square(sqrt(abs(highest)) + margin), most)),
              sum);
      left = left - here;
      taken = where;
    }
    return sum;
  }

  Side<Real, Known> side_;
  const BoundCells& cells_;
  const BoundLayout& at_;
};

}  // namespace movant::kernels
