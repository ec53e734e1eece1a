// Climbs a utility by BFGS within a trust region, through feasible points only. Every step
// costs one evaluation and teaches the Hessian, whether it is taken or not, so lanes stay in step.
#pragma once

#include "kernels/geometry/spacing.hpp"
#include "kernels/search/expected_rate.hpp"
#include "kernels/search/joint_rate.hpp"

namespace movant::kernels {

// `Model` is a JointRate or an ExpectedRate.
template <class Real, class Known, class Model>
class QuasiNewton {
 public:
  MOVANT_INLINE explicit QuasiNewton(const Model& model) : rate_(model) {}

  // Takes up the station's own design. Powers far below their limits need `relative` steps.
  MOVANT_THREAD_INLINE void begin(bool relative) const {
    const Variables in = rate_.variables();
    rate_.read_design(point());
    team().once([&]() MOVANT_IN_PLACE { radius() = Real(kWidestRadius); });
    // A first guess for each kind of variable. Curvatures go with the users' weights.
    const Real spread = Real(station().transmit().streams());
    team().each(in.count, [&](int i) MOVANT_IN_PLACE {
      Real diagonal = i < in.roots        ? Real(rate_.antennas_move ? 0.03 : 0)
                      : i < in.amplitudes ? Real(0.005)
                      : i < in.log_scales ? Real(0.05)
                                          : Real(1);
      if (relative && i >= in.roots && i < in.log_scales) diagonal = Real(0.3) * square(point()[i]);
      for (int j = 0; j <= i; ++j) inverse_hessian(i)[j] = i == j ? diagonal * spread : Real(0);
    });
  }

  // The first step of a utility measures the point, and the last gives it to the station. They
  // share the calls of the others, because a GPU's compiler would copy each call.
  MOVANT_THREAD_INLINE void step(bool first, bool last) const {
    const bool moving = !first && !last;
    const Real length = moving ? propose() : Real(0);
    const Reals<Real> x = moving ? trial() : point();
    const Real reached = rate_.evaluate(x);
    if (last) return rate_.close();
    rate_.differentiate(x, moving ? trial_gradient() : gradient());
    if (moving) {
      judge(reached, length);
    } else {
      team().once([&]() MOVANT_IN_PLACE {
        value() = reached;
        radius() = max(radius(), Real(kWidestRadius / 8));
      });
    }
  }

 private:
  // Takes the trial point if it is better, and learns from it either way.
  MOVANT_THREAD_INLINE void judge(Real reached, Real length) const {
    const int count = rate_.variables().count;
    const auto new_gradient = trial_gradient();
    const MaskOf<Real> better = reached > value();
    team().once([&]() MOVANT_IN_PLACE {
      value() = select(better, reached, value());
      radius() = select(better, min(Real(kWidestRadius), max(radius(), Real(2) * length)),
                        Real(0.25) * length);
    });
    // The trial and its gradient become the differences s and y.
    team().each(count, [&](int i) MOVANT_IN_PLACE {
      const Real x = trial()[i];
      const Real slope = new_gradient[i];
      trial()[i] = x - point()[i];
      // A pinned variable teaches nothing.
      new_gradient[i] = select(trial()[i] == Real(0), Real(0), slope - gradient()[i]);
      point()[i] = select(better, x, point()[i]);
      gradient()[i] = select(better, slope, gradient()[i]);
    });
    learn(trial(), new_gradient);
  }

  MOVANT_INLINE const Station<Real, Known>& station() const { return rate_.station; }
  MOVANT_INLINE TeamOf<Known> team() const { return station().team(); }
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
  MOVANT_THREAD_INLINE void multiply(Reals<Real> from, Reals<Real> to) const {
    const int count = rate_.variables().count;
    team().each(count, [&](int i) MOVANT_IN_PLACE {
      Real sum = Real(0);
      Real other_sum = Real(0);
      const auto add = [&](Real h, int j) MOVANT_IN_PLACE {
        const Real added = fma(h, from[j], other_sum);
        other_sum = sum;
        sum = added;
      };
      for (int j = 0; j < i; ++j) add(inverse_hessian(i)[j], j);
      for (int j = i; j < count; ++j) add(inverse_hessian(j)[i], j);
      to[i] = sum + other_sum;
    });
  }

  // Removes from an uphill vector what would push the point against a constraint that it touches.
  MOVANT_THREAD_INLINE void release(Reals<Real> uphill) const {
    const Variables in = rate_.variables();
    const Point<Real> corner = station().corner();
    team().each(2, [&](int s) MOVANT_IN_PLACE {
      const auto x = in.positions_in(point(), s);
      const auto v = in.positions_in(uphill, s);
      for (int n = 0; n < station().side(s).antennas(); ++n) {
        for (int m = 0; m < n; ++m) {
          const Point<Real> apart = x[n] - x[m];
          const MaskOf<Real> close = touch(apart, station().spacing());
          if (!any(close)) continue;
          const Real closing = select(
              close, Real(0.5) * max(Real(0), dot(v[n] - v[m], apart)) / norm(apart), Real(0));
          v[n] = v[n] - closing * apart;
          v[m] = v[m] + closing * apart;
        }
      }
    });
    team().each(in.amplitudes, [&](int i) MOVANT_IN_PLACE {
      const Real high = i >= in.roots ? Real(1) : i % 2 == 0 ? corner.x : corner.y;
      const MaskOf<Real> pinned = (point()[i] >= high && uphill[i] < Real(0)) ||
                                  (point()[i] <= -high && uphill[i] > Real(0));
      uphill[i] = select(i < in.roots ? pinned : point()[i] >= high && uphill[i] < Real(0), Real(0),
                         uphill[i]);
    });
  }

  // Sets the trial point, and returns the length of the step to it.
  MOVANT_THREAD_INLINE Real propose() const {
    const Variables in = rate_.variables();
    const auto free_gradient = station().reals(rate_.at.free_gradient);
    team().each(in.count, [&](int i) MOVANT_IN_PLACE { free_gradient[i] = gradient()[i]; });
    release(free_gradient);
    multiply(free_gradient, trial());
    Real longest = Real(1e-20);
    for (int i = 0; i < in.count; ++i)
      longest = max(abs(trial()[i]) * Real(i < in.log_scales ? 1 : 0.1), longest);
    const Real fraction = min(Real(1), radius() / longest);
    team().each(in.count, [&](int i) MOVANT_IN_PLACE {
      const Real x = fma(-fraction, trial()[i], point()[i]);
      trial()[i] = i < in.roots || (i >= in.amplitudes && i < in.log_scales) ? x
                   : i < in.amplitudes                                       ? min(abs(x), Real(1))
                                       : clamp(x, Real(-17), Real(3));
    });
    team().each(2, [&](int s) MOVANT_IN_PLACE { separate(station().side(s)); });
    return fraction * longest;
  }

  // A side that cannot be made feasible stays as it was.
  MOVANT_INLINE void separate(const Side<Real, Known>& side) const {
    const Variables in = rate_.variables();
    const auto x = in.positions_in(trial(), side.index);
    const MaskOf<Real> stays = rate_.antennas_move ? push_apart(side, x) : every_lane<Real>();
    for (int n = 0; n < side.antennas(); ++n)
      x[n] = select(stays, in.positions_in(point(), side.index)[n], x[n]);
  }

  // H ← H + (1 + yᵀHy / sᵀy) s sᵀ / sᵀy − (s (Hy)ᵀ + Hy sᵀ) / sᵀy, where the curvature sᵀy is
  // positive.
  MOVANT_THREAD_INLINE void learn(Reals<Real> s, Reals<Real> y) const {
    const int count = rate_.variables().count;
    const auto curved = station().reals(rate_.at.curved);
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
    team().each(count, [&](int i) MOVANT_IN_PLACE {
      curved[i] = select(usable, inverse * fma(gain, s[i], -curved[i]), Real(0));
      s[i] = select(usable, s[i], Real(0));
    });
    team().each(count, [&](int i) MOVANT_IN_PLACE {
      const Real s_i = s[i];
      const Real curved_i = curved[i];
      const auto h = inverse_hessian(i);
      for (int j = 0; j <= i; ++j) h[j] = fma(s_i, curved[j], fma(curved_i, s[j], h[j]));
    });
  }

  static constexpr double kWidestRadius = 0.08;  // of the trust region

  const Model& rate_;
};

struct PolishPlan {
  Goal goal;
  int steps;  // of each stage
  bool antennas_move;
  // A soft minimum starts this sharp, and each further stage makes it three times as sharp.
  int sharpness = 1;
  int stages = 1;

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
    if (part == 0) method.begin(!goal.is_plain());
    method.step(opens_stage, ends);
  }
};

struct Polish : PolishPlan {
  static constexpr int kCrew = kWideCrewSize;
  [[nodiscard]] static int near_size(const Layout& layout, bool /*sizes_known*/) {
    return PolishLayout(layout.shape, layout.work.crew_extra).end;
  }

  template <class Real, class Known>
  MOVANT_THREAD_INLINE void operator()(const Station<Real, Known>& station, std::uint64_t /*seed*/,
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
