// The steps of `least-power`: turns at fixed positions, and the polish.
#pragma once

#include "kernels/beams/least_powers.hpp"
#include "kernels/search/polish.hpp"

namespace movant::kernels {

// Turns of beams/least_powers.hpp. It leaves the users weighed for the next step.
struct MeetTargets {
  int turns;
  int rising_turns;  // come first. With any, it starts from no power, and else from the design.
  int sharpness;

  [[nodiscard]] MOVANT_INLINE int parts(const Shape& /*shape*/) const {
    return rising_turns + turns;
  }

  static constexpr int kCrew = kWideCrewSize;
  static constexpr bool kChangesProblem = true;
  [[nodiscard]] static int near_size(const Layout& layout, bool /*sizes_known*/) {
    return TargetLayout(layout.shape, layout.work.crew_extra).end;
  }

  template <class Real, class Known>
  MOVANT_THREAD_INLINE void operator()(const Station<Real, Known>& station, std::uint64_t /*seed*/,
                                       int part) const {
    LeastPowers<Real, Known> solver(station, station.scratch().crew_extra, Real(sharpness));
    if (part == 0) rising_turns > 0 ? solver.start() : solver.take_design();
    solver.turn(Real(share_of_targets(part, rising_turns)));
    if (part + 1 < rising_turns + turns) return solver.steer();
    solver.weigh_users();
    solver.send();
    open_iterations(station);
  }
};

// The utility of that file, for the polish. Only the positions and the s of JointRate vary, and the
// powers are solved for. Its gradient is that of `proportional` at the users' weights.
template <class Real, class Known>
struct TargetCost : JointRate<Real, Known> {
  using Rate = JointRate<Real, Known>;
  using Rate::station;

  MOVANT_INLINE TargetCost(const Station<Real, Known>& of, const Goal& /*goal*/, Real its_sharpness)
      : Rate(of, {Objective::kProportional}, its_sharpness) {}

  MOVANT_THREAD_INLINE void read_design(Reals<Real> x) const {
    const Variables in = this->variables();
    auto solver = least_powers();
    solver.take_design();
    solver.turn();
    solver.scale_dual_uplink();
    this->read_steering(x);
    station.team().each_row(in.roots, in.log_scales,
                            [&](int i) MOVANT_IN_PLACE { x[i] = Real(1); });
  }

  // The receivers are those for the powers of the last call, which costs little near that point.
  MOVANT_THREAD_INLINE Real evaluate(Reals<Real> x) const {
    auto solver = least_powers();
    this->transmit(x);
    normalize_columns(station.transmit());
    solver.turn();
    solver.weigh_users();
    solver.send();
    update_receive_beams(station);
    powers_of(station).appraise(this->objective, Real(1));
    return solver.utility();
  }

  MOVANT_THREAD_INLINE void differentiate(Reals<Real> x, Reals<Real> gradient) const {
    const Variables in = this->variables();
    const auto powers = least_powers().powers();
    Rate::differentiate(x, gradient, [&](int k) MOVANT_IN_PLACE { return sqrt(powers[k]); });
    station.team().each_row(in.roots, in.log_scales,
                            [&](int i) MOVANT_IN_PLACE { gradient[i] = Real(0); });
  }

 private:
  MOVANT_INLINE LeastPowers<Real, Known> least_powers() const {
    return {station, this->at.end, this->sharpness};
  }
};

struct TargetPolish : PolishPlan {
  static constexpr int kCrew = kWideCrewSize;
  static constexpr bool kChangesProblem = true;
  [[nodiscard]] static int near_size(const Layout& layout, bool sizes_known) {
    return TargetLayout(layout.shape, Polish::near_size(layout, sizes_known)).end;
  }

  template <class Real, class Known>
  MOVANT_THREAD_INLINE void operator()(const Station<Real, Known>& station, std::uint64_t /*seed*/,
                                       int part) const {
    climb<TargetCost<Real, Known>>(station, part);
  }
};

}  // namespace movant::kernels
