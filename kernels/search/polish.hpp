// Climbs a utility by BFGS within a trust region, through feasible points only. Every step
// costs one evaluation and teaches the Hessian, whether it is taken or not, so lanes stay in step.
#pragma once

#include "kernels/geometry/projection.hpp"
#include "kernels/search/dimming.hpp"
#include "kernels/search/expected_rate.hpp"
#include "kernels/search/joint_rate.hpp"

namespace movant::kernels {

// `Model` is a JointRate or an ExpectedRate.
template <class Real, class Known, class Model>
class QuasiNewton {
 public:
  MOVANT_INLINE explicit QuasiNewton(const Model& model) : rate_(model) {}

  // Takes up the station's own design. Powers far below their limits need `relative` steps.
  MOVANT_HD void begin(bool relative) const {
    const Variables in = rate_.variables();
    rate_.read_design(point());
    radius() = Real(kWidestRadius);
    // A first guess for each kind of variable. Curvatures go with the users' weights.
    const Real spread = Real(station().transmit().streams());
    for (int i = 0; i < in.count; ++i) {
      Real diagonal = i < in.roots        ? Real(rate_.antennas_move ? 0.03 : 0)
                      : i < in.amplitudes ? Real(0.005)
                      : i < in.log_scales ? Real(0.05)
                                          : Real(1);
      if (relative && i >= in.roots && i < in.log_scales) diagonal = Real(0.3) * square(point()[i]);
      for (int j = 0; j <= i; ++j) inverse_hessian(i)[j] = i == j ? diagonal * spread : Real(0);
    }
  }

  // The first step of a utility measures the point, and the last gives it to the station. They
  // share the calls of the others, because a GPU's compiler would copy each call.
  MOVANT_HD void step(bool first, bool last) const {
    const bool moving = !first && !last;
    const Real length = moving ? propose() : Real(0);
    const Reals<Real> x = moving ? trial() : point();
    const Real reached = rate_.evaluate(x);
    if (last) return rate_.close();
    rate_.differentiate(x, moving ? trial_gradient() : gradient());
    if (moving) {
      judge(reached, length);
    } else {
      value() = reached;
      radius() = max(radius(), Real(kWidestRadius / 8));
    }
  }

 private:
  // Takes the trial point if it is better, and learns from it either way.
  MOVANT_HD void judge(Real reached, Real length) const {
    const int count = rate_.variables().count;
    const auto new_gradient = trial_gradient();
    const MaskOf<Real> better = reached > value();
    value() = select(better, reached, value());
    radius() = select(better, min(Real(kWidestRadius), max(radius(), Real(2) * length)),
                      Real(0.25) * length);
    // The trial and its gradient become the differences s and y.
    for (int i = 0; i < count; ++i) {
      const Real x = trial()[i];
      const Real slope = new_gradient[i];
      trial()[i] = x - point()[i];
      new_gradient[i] = slope - gradient()[i];
      point()[i] = select(better, x, point()[i]);
      gradient()[i] = select(better, slope, gradient()[i]);
    }
    learn(trial(), new_gradient);
  }

  MOVANT_INLINE const Station<Real, Known>& station() const { return rate_.station; }
  MOVANT_INLINE Reals<Real> point() const { return station().reals(rate_.at.point); }
  MOVANT_INLINE Reals<Real> gradient() const { return station().reals(rate_.at.gradient); }
  MOVANT_INLINE Reals<Real> trial() const { return station().reals(rate_.at.trial); }
  MOVANT_INLINE Reals<Real> trial_gradient() const {
    return station().reals(rate_.at.trial_gradient);
  }
  MOVANT_INLINE Real& value() const { return station().real(rate_.at.value); }
  MOVANT_INLINE Real& radius() const { return station().real(rate_.at.radius); }
  // Row i of H, up to the diagonal.
  MOVANT_INLINE Reals<Real> inverse_hessian(int i) const {
    return station().reals(rate_.at.inverse_hessian).from(PolishLayout::triangle_size(i));
  }

  // to = H from. Two partial sums keep the multiply-adds from waiting on each other.
  MOVANT_HD void multiply(Reals<Real> from, Reals<Real> to) const {
    for (int i = 0; i < rate_.variables().count; ++i) {
      const auto h = inverse_hessian(i);
      const Real from_i = from[i];
      Real sum = h[i] * from_i;
      Real other_sum = Real(0);
      for (int j = 0; j < i; ++j) {
        const Real entry = h[j];
        const Real added = fma(entry, from[j], other_sum);
        other_sum = sum;
        sum = added;
        to[j] = fma(entry, from_i, to[j]);
      }
      to[i] = sum + other_sum;
    }
  }

  // Removes from an uphill vector what would push the point against a constraint that it touches.
  MOVANT_HD void release(Reals<Real> uphill) const {
    const Variables in = rate_.variables();
    const Point<Real> corner = station().corner();
    const Real touching = square(Real(1 + 2 * kGap) * station().spacing());
    for (int s = 0; s < 2; ++s) {
      const auto x = in.positions_in(point(), s);
      const auto v = in.positions_in(uphill, s);
      for (int n = 0; n < station().side(s).antennas(); ++n) {
        for (int m = 0; m < n; ++m) {
          const Point<Real> apart = x[n] - x[m];
          const MaskOf<Real> close = norm(apart) < touching;
          if (!any(close)) continue;
          const Real closing = select(
              close, Real(0.5) * max(Real(0), dot(v[n] - v[m], apart)) / norm(apart), Real(0));
          v[n] = v[n] - closing * apart;
          v[m] = v[m] + closing * apart;
        }
      }
    }
    for (int i = 0; i < in.amplitudes; ++i) {
      const Real high = i >= in.roots ? Real(1) : i % 2 == 0 ? corner.x : corner.y;
      const MaskOf<Real> pinned = (point()[i] >= high && uphill[i] < Real(0)) ||
                                  (point()[i] <= -high && uphill[i] > Real(0));
      uphill[i] = select(i < in.roots ? pinned : point()[i] >= high && uphill[i] < Real(0), Real(0),
                         uphill[i]);
    }
  }

  // Sets the trial point, and returns the length of the step to it.
  MOVANT_HD Real propose() const {
    const Variables in = rate_.variables();
    const auto free_gradient = station().reals(rate_.at.free_gradient);
    for (int i = 0; i < in.count; ++i) free_gradient[i] = gradient()[i];
    release(free_gradient);
    multiply(free_gradient, trial());
    Real longest = Real(1e-20);
    for (int i = 0; i < in.count; ++i)
      longest = max(abs(trial()[i]) * Real(i < in.log_scales ? 1 : 0.1), longest);
    const Real fraction = min(Real(1), radius() / longest);
    for (int i = 0; i < in.count; ++i) {
      const Real x = fma(-fraction, trial()[i], point()[i]);
      trial()[i] = i < in.roots || (i >= in.amplitudes && i < in.log_scales) ? x
                   : i < in.amplitudes                                       ? min(abs(x), Real(1))
                                       : clamp(x, Real(-17), Real(3));
    }
    for (int s = 0; s < 2; ++s) separate(station().side(s));
    return fraction * longest;
  }

  // Pushes crowded antennas apart. Where a few passes do not do it, the side stays as it was.
  MOVANT_HD void separate(const Side<Real, Known>& side) const {
    constexpr int kPasses = 6;
    const Variables in = rate_.variables();
    const auto x = in.positions_in(trial(), side.index);
    const auto space = FreeSpace<Real>::of(side, Real(-1));
    for (int n = 0; n < side.antennas(); ++n) x[n] = space.clamped(x[n]);
    MaskOf<Real> crowded = every_lane<Real>();
    for (int pass = 0; pass < kPasses && any(crowded); ++pass) {
      crowded = !every_lane<Real>();
      for (int n = 0; n < side.antennas(); ++n) {
        for (int m = 0; m < n; ++m) {
          const Point<Real> apart = x[n] - x[m];
          const MaskOf<Real> hit = norm(apart) < square(space.accepted_radius);
          if (!any(hit)) continue;
          const Point<Real> push =
              (Real(0.5) *
               (guarded_ratio(Real(1 + kGap) * space.radius, sqrt(norm(apart))) - Real(1))) *
              apart;
          x[n] = select(hit, space.clamped(x[n] + push), x[n]);
          x[m] = select(hit, space.clamped(x[m] - push), x[m]);
          crowded = crowded || hit;
        }
      }
    }
    const MaskOf<Real> stays = rate_.antennas_move ? crowded : every_lane<Real>();
    for (int n = 0; n < side.antennas(); ++n)
      x[n] = select(stays, in.positions_in(point(), side.index)[n], x[n]);
  }

  // H ← H + (1 + yᵀHy / sᵀy) s sᵀ / sᵀy − (s (Hy)ᵀ + Hy sᵀ) / sᵀy, where the curvature sᵀy is
  // positive.
  MOVANT_HD void learn(Reals<Real> s, Reals<Real> y) const {
    const int count = rate_.variables().count;
    const auto curved = station().reals(rate_.at.curved);
    for (int i = 0; i < count; ++i)
      y[i] = select(s[i] == Real(0), Real(0), y[i]);  // a pinned variable teaches nothing
    multiply(y, curved);
    Real curvature = Real(0);
    Real predicted = Real(0);
    for (int i = 0; i < count; ++i) {
      curvature = fma(s[i], y[i], curvature);
      predicted = fma(curved[i], y[i], predicted);
    }
    const MaskOf<Real> usable = curvature > Real(1e-12) && predicted < Real(1e8) * curvature;
    const Real inverse = Real(1) / curvature;
    const Real gain = Real(0.5) * fma(predicted, inverse, Real(1));
    for (int i = 0; i < count; ++i) {
      curved[i] = select(usable, inverse * fma(gain, s[i], -curved[i]), Real(0));
      s[i] = select(usable, s[i], Real(0));
    }
    for (int i = 0; i < count; ++i) {
      const Real s_i = s[i];
      const Real curved_i = curved[i];
      const auto h = inverse_hessian(i);
      for (int j = 0; j <= i; ++j) h[j] = fma(s_i, curved[j], fma(curved_i, s[j], h[j]));
    }
  }

  static constexpr double kWidestRadius = 0.08;  // of the trust region
  static constexpr double kGap =
      2e-3;  // crowded antennas are pushed this much past the least spacing

  const Model& rate_;
};

struct PolishPlan {
  Goal goal;
  int steps;  // of each stage
  bool antennas_move;
  // A soft minimum starts this sharp, and each further stage makes it three times as sharp.
  int sharpness = 1;
  int stages = 1;
  // If it is not 0, the self-interference starts this far above the noise, and grows stage by
  // stage.
  double first_si_snr = 0;

  // Each stage measures its start and takes its steps. The last part ends the polish.
  [[nodiscard]] int parts(const Shape& /*shape*/) const { return stages * (steps + 1) + 1; }

  template <class Model, class Real, class Known>
  MOVANT_INLINE void climb(const Station<Real, Known>& station, int part) const {
    const int stage = part / (steps + 1);
    const bool opens_stage = part % (steps + 1) == 0;
    const bool ends = stage == stages;
    int sharp = sharpness;
    for (int i = 0; i < stage; ++i) sharp *= 3;
    Model model(station, goal, Real(sharp));
    model.antennas_move = antennas_move;
    const QuasiNewton<Real, Known, Model> method(model);
    if (first_si_snr > 0 && opens_stage && !ends)
      dim_self_interference(station, model.at, first_si_snr, stage, stages);
    if (part == 0) method.begin(!goal.is_plain());
    method.step(opens_stage, ends);
  }
};

struct Polish : PolishPlan {
  template <class Real, class Known>
  MOVANT_HD void operator()(const Station<Real, Known>& station, std::uint64_t /*seed*/,
                            int part) const {
    climb<JointRate<Real, Known>>(station, part);
  }
};

struct RobustPolish : PolishPlan {
  template <class Real, class Known>
  MOVANT_HD void operator()(const Station<Real, Known>& station, std::uint64_t /*seed*/,
                            int part) const {
    climb<ExpectedRate<Real>>(station.at_any_size(), part);
  }
};

}  // namespace movant::kernels
