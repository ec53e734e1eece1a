// The damped Gauss–Newton step of all the antennas, (H + D) δ = ∇R, through feasible points only.
#pragma once

#include "kernels/geometry/spacing.hpp"
#include "kernels/search/stiffness.hpp"

namespace movant::kernels {

template <class Real, class Known>
class NewtonStep {
 public:
  // A longer step would break the nulls to second order. In wavelengths.
  static constexpr double kLongest = 0.025;

  // D is constant on each side. `step` holds ∇R, and is left holding the step that was taken.
  MOVANT_INLINE NewtonStep(const SteeredRate<Real, Known>& rate, Real transmit_damping,
                           Real receive_damping)
      : station_(rate.station),
        step_(station_.reals(rate.at.step)),
        moved_(station_.points(rate.at.moved)),
        transmit_damping_(transmit_damping),
        receive_damping_(receive_damping) {}

  MOVANT_INLINE Points<Real> moves() const { return step_.template from<Point<Real>>(0); }

  // With H = 0.
  MOVANT_INLINE void solve() const {
    team().each(count(), [&](int i) MOVANT_IN_PLACE {
      step_[i] = clamp(step_[i] / damping(i), Real(-kLongest), Real(kLongest));
    });
  }

  MOVANT_INLINE void solve(const Triangle<Real>& h) const {
    team().each(2, [&](int s) MOVANT_IN_PLACE { stiffen_contacts(h, station_.side(s)); });
    team().each(count(), [&](int i) MOVANT_IN_PLACE {
      const Point<Real> x = station_.positions()[i / 2];
      const Real place = i % 2 == 0 ? x.x : x.y;
      const Real edge = i % 2 == 0 ? station_.corner().x : station_.corner().y;
      const MaskOf<Real> pinned =
          (place >= edge && step_[i] >= Real(0)) || (place <= -edge && step_[i] <= Real(0));
      // The factor outweighs the rounding of H.
      h(i, i) = select(pinned, Real(1e20), fma(Real(1 + 8 * kEpsilon<Real>), h(i, i), damping(i)));
    });
    if constexpr (Floating<Real> && kCount > 0) {
      // One thread with it all in registers is quicker than a crew that waits after each column.
      team().once([&]() MOVANT_IN_PLACE {
        HeldRow<Real, kCount*(kCount + 1) / 4> matrix(h.entries.template from<Complex<Real>>(0));
        HeldRow<Real, kCount / 2> vector(step_.template from<Complex<Real>>(0));
        const Triangle<Real> held{matrix.view().template from<Real>(0)};
        factorize(Unrolled{}, held, vector.view().template from<Real>(0));
        substitute_back(held, vector.view().template from<Real>(0));
        vector.put_back();
      });
    } else {
      factorize(team(), h, step_);
      team().once([&]() MOVANT_IN_PLACE { substitute_back(h, step_); });
    }
  }

  // A side that cannot be made feasible stays as it was.
  MOVANT_INLINE void move_antennas() const {
    team().each(2, [&](int s) MOVANT_IN_PLACE {
      const auto side = station_.side(s);
      const int first = s * station_.transmit().antennas();
      const auto x = moved_.from(first);
      for (int n = 0; n < side.antennas(); ++n) x[n] = side.positions()[n] + moves()[first + n];
      const MaskOf<Real> stays = push_apart(side, x);
      for (int n = 0; n < side.antennas(); ++n) {
        const Point<Real> from = side.positions()[n];
        const Point<Real> to = side.positions()[n] = select(stays, from, x[n]);
        moves()[first + n] = to - from;
      }
    });
  }

 private:
  static constexpr int kCount = 4 * Known::kAntennas;  // of the coordinates, if it is known

  struct Unrolled {
    template <class Body>
    static MOVANT_INLINE void each_row(int first, int end, const Body& body) {
      unrolled<kCount>(first, end, body);
    }
  };

  MOVANT_INLINE TeamOf<Known> team() const { return station_.team(); }
  MOVANT_INLINE int count() const { return 2 * station_.antennas(); }
  MOVANT_INLINE Real damping(int i) const {
    return i < 2 * station_.transmit().antennas() ? transmit_damping_ : receive_damping_;
  }

  // Two antennas that touch, and that the gradient pushes together, get a stiff spring between
  // them.
  MOVANT_INLINE void stiffen_contacts(const Triangle<Real>& h,
                                      const Side<Real, Known>& side) const {
    const int first = side.index * station_.transmit().antennas();
    for (int n = 0; n < side.antennas(); ++n) {
      for (int m = 0; m < n; ++m) {
        const Point<Real> apart = side.positions()[n] - side.positions()[m];
        const MaskOf<Real> pressed = touch(apart, station_.spacing()) &&
                                     dot(apart, moves()[first + n] - moves()[first + m]) < Real(0);
        if (any(pressed)) add_spring(h, 2 * (first + n), 2 * (first + m), apart, pressed);
      }
    }
  }

  // H += k v vᵀ, where v is `apart` at coordinates i and i + 1, and minus that at j and j + 1.
  MOVANT_THREAD_INLINE void add_spring(const Triangle<Real>& h, int i, int j,
                                       const Point<Real>& apart, MaskOf<Real> lanes) const {
    constexpr double kStiffer = 10;  // than all else that holds the two
    const Real held = h(i, i) + h(i + 1, i + 1) + h(j, j) + h(j + 1, j + 1) + damping(i);
    const Real k = select(lanes, Real(kStiffer) * held / norm(apart), Real(0));
    const Real v[4] = {-apart.x, -apart.y, apart.x, apart.y};
    const int at[4] = {j, j + 1, i, i + 1};
    unrolled<4>(0, 4, [&](int a) MOVANT_IN_PLACE {
      unrolled<4>(0, a + 1, [&](int b) MOVANT_IN_PLACE {
        h(at[a], at[b]) = fma(k * v[a], v[b], h(at[a], at[b]));
      });
    });
  }

  // H = L Lᵀ, a column at a time, and ∇R becomes L⁻¹ ∇R. The diagonal is left holding 1 / L_jj. No
  // pivot is below the damping, but for rounding.
  template <class Workers>
  MOVANT_INLINE void factorize(const Workers& workers, const Triangle<Real>& h,
                               Reals<Real> x) const {
    thread_unrolled<kCount>(count(), [&](int j) MOVANT_IN_PLACE {
      const Real inverse = Real(1) / sqrt(max(h(j, j), damping(j)));
      const Real solved = inverse * x[j];
      workers.each_row(j, count(), [&](int i) MOVANT_IN_PLACE {
        if (i == j) {
          h(j, j) = inverse;
          x[j] = solved;
          return;
        }
        Real entry = h(i, j);
        for (int k = 0; k < j; ++k) entry = fnma(h(i, k), h(j, k), entry);
        h(i, j) = entry = inverse * entry;
        h(i, i) = fnma(entry, entry, h(i, i));
        x[i] = fnma(entry, solved, x[i]);
      });
    });
  }

  // It then shortens the step, if need be.
  MOVANT_INLINE void substitute_back(const Triangle<Real>& h, Reals<Real> x) const {
    Real longest = Real(kLongest);
    thread_unrolled<kCount>(count(), [&](int back) MOVANT_IN_PLACE {
      const int j = count() - 1 - back;
      const Real solved = x[j] = h(j, j) * x[j];
      for (int i = 0; i < j; ++i) x[i] = fnma(h(j, i), solved, x[i]);
      longest = max(abs(solved), longest);
    });
    const Real share = Real(kLongest) / longest;
    for (int i = 0; i < count(); ++i) x[i] = share * x[i];
  }

  const Station<Real, Known>& station_;
  Reals<Real> step_;
  Points<Real> moved_;
  Real transmit_damping_;
  Real receive_damping_;
};

}  // namespace movant::kernels
