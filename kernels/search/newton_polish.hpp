// Climbs the sum rate, or another utility whose slopes change slowly, over all positions and
// powers, while the self-interference grows.
//
// At its full strength the best move is to mute an uplink user, before the antennas can null it.
// So it starts near the noise and grows with each step, and the antennas follow the nulls as they
// form. A realization takes as many steps as its own self-interference needs, and then goes on for
// as long as it gains.
#pragma once

#include "kernels/beams/start.hpp"
#include "kernels/search/newton_step.hpp"

namespace movant::kernels {

struct NewtonPolish {
  Objective objective;
  double first_si_snr;  // the self-interference starts at most this far above the noise
  double growth;        // its factor from one step to the next, where the nulls are hard to follow
  double least_gain;    // of a step, as a share of the rate

  static constexpr int kMostGrowingSteps = 90;
  static constexpr int kMostSteps = 150;

  // The start, the steps, and the end. A step that no lane needs takes no time.
  [[nodiscard]] static int parts(const Shape& /*shape*/) { return kMostSteps + 2; }

  static constexpr int kCrew = kWideCrewSize;
  [[nodiscard]] static int near_size(const Layout& layout, bool /*sizes_known*/) {
    return NewtonLayout(layout.shape, layout.work.crew_extra).best_design;
  }

  template <class Real, class Known>
  MOVANT_THREAD_INLINE void operator()(const Station<Real, Known>& station, std::uint64_t /*seed*/,
                                       int part) const {
    const SteeredRate<Real, Known> rate(station, objective);
    if (part == 0) return begin(rate);
    if (part > kMostSteps) return end(rate);
    if (!station.team().anyone(climbing(rate))) return;
    judge(rate, rate.evaluate(rate.note(kSiShare)));
    if (!station.team().anyone(climbing(rate))) return;
    step(rate);
    station.team().once([&]() MOVANT_IN_PLACE {
      Real& share = rate.note(kSiShare);
      const MaskOf<Real> deep = share * rate.note(kWholeSiSnr) > Real(kDeepNullSnr);
      const Real grown = select(deep, Real(growth), rate.note(kGrowth)) * share;
      share = part < kMostGrowingSteps ? min(grown, Real(1)) : Real(1);
    });
  }

 private:
  static constexpr int kMostIdleSteps = 2;
  // Shallower nulls can be followed twice as fast, if half of the receive antennas are spare.
  static constexpr double kDeepNullSnr = 1e4;

  template <class Real, class Known>
  static MOVANT_INLINE MaskOf<Real> climbing(const SteeredRate<Real, Known>& rate) {
    return rate.note(kIdleSteps) < Real(kMostIdleSteps);
  }

  // Calls copy(the design's entry, the best design's) for each.
  template <class Real, class Known, class Copy>
  static MOVANT_INLINE void with_best(const SteeredRate<Real, Known>& rate, const Copy& copy) {
    const auto& station = rate.station;
    const auto design = station.template view<Real>(station.design, {0, rate.at.best_design.size});
    station.team().each(rate.at.best_design.size, [&](int i) MOVANT_IN_PLACE {
      copy(design[i], station.template far_array<Real>(rate.at.best_design)[i]);
    });
  }

  template <class Real, class Known>
  MOVANT_INLINE void begin(const SteeredRate<Real, Known>& rate) const {
    const auto& station = rate.station;
    const Real sent = rate.read_design();
    with_best(rate, [](const Real& now, Real& best) MOVANT_IN_PLACE { best = now; });
    station.team().once([&]() MOVANT_IN_PLACE {
      Real heard = Real(0);
      for (int k = 0; k < station.receive().users(); ++k)
        heard = heard + indicator<Real>(station.powers()[k] > Real(0));
      const Real whole =
          select(heard > Real(0), sent * squared_norm(station.si_response(), station.si_entries()),
                 Real(0));
      rate.note(kWholeSiSnr) = whole;
      rate.note(kGrowth) = select(Real(2) * heard > Real(station.receive().antennas()),
                                  Real(growth), Real(growth * growth));
      rate.note(kSiShare) = Real(first_si_snr) / max(whole, Real(first_si_snr));
      rate.note(kBestValue) = Real(-kHuge<Real>);
      rate.note(kIdleSteps) = select(station.running(), Real(0), Real(kMostIdleSteps));
      rate.note(kCaution) = Real(1);
    });
  }

  // Only a design that bears the whole self-interference counts. A step is never taken back: one
  // that leaves a null is mended by the next.
  template <class Real, class Known>
  MOVANT_INLINE void judge(const SteeredRate<Real, Known>& rate, Real value) const {
    const Real best = rate.note(kBestValue);
    const MaskOf<Real> counts = climbing(rate) && !(rate.note(kSiShare) < Real(1));
    const MaskOf<Real> better = counts && value > best;
    if (!rate.team().anyone(counts)) return;
    const Real scale =
        row_of(objective).is_fair() ? Real(1) : value;  // a fair utility is a logarithm
    with_best(rate, [&](const Real& now, Real& kept) MOVANT_IN_PLACE {
      if (any(better)) kept = select(better, now, kept);
    });
    rate.team().once([&]() MOVANT_IN_PLACE {
      Real& idle = rate.note(kIdleSteps);
      idle = select(counts,
                    select(value - best > Real(least_gain) * scale, Real(0), idle + Real(1)), idle);
      rate.note(kCaution) = select(counts && !better, Real(3), Real(1)) * rate.note(kCaution);
      rate.note(kBestValue) = select(better, value, best);
    });
  }

  template <class Real, class Known>
  static MOVANT_INLINE void step(const SteeredRate<Real, Known>& rate) {
    // The curvature of ln |h|² near a peak, for paths from all directions, in 1 / wavelength².
    constexpr double kPeakCurvature = 25;
    const auto& station = rate.station;
    const bool stiff = needs_stiffness(station.shape());
    const Stiffness<Real, Known> stiffness(rate);
    rate.differentiate(station.reals(rate.at.step), [&](const auto&... slope) MOVANT_IN_PLACE {
      if (stiff) stiffness.take_slope(slope...);
    });
    if (stiff) stiffness.assemble();

    // What a step leaks to second order grows as the self-interference times its fourth power.
    const Real si_snr = rate.note(kSiShare) * rate.note(kWholeSiSnr);
    const Real curvature = Real(kPeakCurvature) * rate.note(kCaution) *
                           sqrt(sqrt(max(Real(1.0 / 3) * si_snr, Real(1))));
    const Real down = rate.side_worth(kTransmit);
    const Real up = rate.side_worth(kReceive);
    const Real least = fma(Real(1e-3), down + up, Real(1e-30));
    const NewtonStep<Real, Known> newton(
        rate, curvature * (down + least) / Real(station.transmit().antennas()),
        curvature * (up + least) / Real(station.receive().antennas()));
    stiff ? newton.solve(stiffness.hessian()) : newton.solve();
    newton.move_antennas();
    const Real price = rate.note(kPowerPrice);
    rate.update_powers(down, up);
    if (stiff) stiffness.predict_beams(newton.moves(), price);
  }

  template <class Real, class Known>
  static MOVANT_INLINE void end(const SteeredRate<Real, Known>& rate) {
    with_best(rate, [](Real& now, const Real& best) MOVANT_IN_PLACE { now = best; });
    update_fields(rate.station);
    open_iterations(rate.station);
  }
};

}  // namespace movant::kernels
