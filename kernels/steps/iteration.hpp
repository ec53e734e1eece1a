// The alternating optimisation of Algorithm 2, for every scheme.
//
// Most iterations need one sweep of each side, and a few need dozens. So the loop advances by
// passes: a lane that needs another sweep gets it in the next pass, beside its neighbours' next
// iteration, and they do not wait for it.
#pragma once

#include "kernels/beams/convex_beams.hpp"
#include "kernels/beams/power.hpp"
#include "kernels/beams/receive.hpp"
#include "kernels/beams/transmit.hpp"
#include "kernels/movement/sweep.hpp"
#include "kernels/steps/scheme_table.hpp"

namespace movant::kernels {

// The convex subproblem needs double precision, and is built only for run-time sizes.
template <class Real, class Known>
inline constexpr bool kHasConvexBeams = !kIsSingle<Real> && Known::kAntennas == 0;

template <class Real, class Known>
class Iteration {
 public:
  MOVANT_INLINE Iteration(const Station<Real, Known>& station, const IterationSettings& settings,
                          std::uint64_t seed)
      : station_(station), settings_(settings), seed_(seed) {}

  MOVANT_INLINE MaskOf<Real> at(Stage stage) const {
    return station_.progress(kStage) == Real(stage);
  }

  // Takes every running lane at least one stage further.
  MOVANT_THREAD_INLINE void pass() {
    if constexpr (!Known::kPads) station_.outdate_scratch();
    const MaskOf<Real> starting = station_.running() && at(kBetweenIterations);
    if (station_.team().anyone(starting)) begin(starting);
    move_and_measure();
  }

  // The library route enters here, having updated both beamformers itself.
  MOVANT_HD void finish_from_beams() {
    update_powers(station_);
    station_.progress(kStage) = Real(kMovingTransmit);
    while (!at(kBetweenIterations)) move_and_measure();
  }

  LaneUse use;

 private:
  static constexpr int kWidth = Lane<Real>::kWidth;

  MOVANT_INLINE void count(MaskOf<Real> lanes) {
    use.occupied += lanes_in(station_.running());
    use.useful += lanes_in(lanes);
    use.executed += kWidth;
  }

  // Some neighbouring arrays of a pack's station.
  struct Stretch {
    Real* first;
    int size;
  };

  // Runs `step`, but leaves `one` and `other` as they were in a pack's lanes that are moving.
  template <class Step>
  MOVANT_INLINE void sparing_movers(Stretch one, Stretch other, const Step& step) const {
    const MaskOf<Real> moving = station_.progress(kStage) < Real(kMoved);
    const bool hold = any(moving);
    const auto spared = station_.reals(station_.scratch().spared);
    for (int i = 0; hold && i < one.size; ++i) spared[i] = one.first[i];
    for (int i = 0; hold && i < other.size; ++i) spared[one.size + i] = other.first[i];
    step();
    for (int i = 0; hold && i < one.size; ++i)
      one.first[i] = select(moving, spared[i], one.first[i]);
    for (int i = 0; hold && i < other.size; ++i)
      other.first[i] = select(moving, spared[one.size + i], other.first[i]);
  }

  // Steps 2 to 4.
  MOVANT_THREAD_INLINE void begin(MaskOf<Real> lanes) {
    const auto update = [&, station = station_.only(lanes)]() MOVANT_IN_PLACE {
      update_transmit_side(station);
      update_receive_beams(station);
      update_powers(station);
    };
    count(lanes);
    if constexpr (kWidth > 1) {
      const DesignLayout& design = station_.layout->design;
      const Span combiners = station_.scratch().combiners;
      sparing_movers(
          {station_.design + design.beams[kTransmit], design.history - design.beams[kTransmit]},
          {station_.work + combiners.offset, combiners.size}, update);
    } else {
      update();
    }
    station_.progress(kStage) = select(lanes, Real(kMovingTransmit), station_.progress(kStage));
  }

  [[nodiscard]] MOVANT_INLINE Beamforming beamforming() const {
    return kHasConvexBeams<Real, Known> ? settings_.beamforming : Beamforming::kFractional;
  }

  MOVANT_INLINE void update_transmit_side(const Station<Real, Known>& station) const {
    switch (beamforming()) {
      case Beamforming::kFractional: update_transmit_beams(station); break;
      case Beamforming::kConvex:
        if constexpr (kHasConvexBeams<Real, Known>)
          update_beams_by_convex_step(station, settings_.uplink_silent);
        break;
    }
  }

  MOVANT_INLINE void update_powers(const Station<Real, Known>& station) const {
    switch (beamforming()) {
      case Beamforming::kFractional:
        combiners_from_beams(station);
        update_uplink_powers(station);
        break;
      case Beamforming::kConvex:  // its step has set the powers, and needs γ and y afresh
        measure_rate(station);
        combiners_from_auxiliaries(station);
        break;
    }
  }

  // Step 5.
  MOVANT_THREAD_INLINE void move_and_measure() {
    if constexpr (Known::kPads) {
      move_team();
    } else if constexpr (Floating<Real>) {
      move_thread();
    } else {
      move_pack();
    }
    if (station_.team().anyone(at(kMoved))) measure(at(kMoved));
  }

  [[nodiscard]] MOVANT_INLINE bool moves(int s) const {
    return settings_.movement != kNoMovement && station_.side(s).unpadded_users() > 0 &&
           !(s == kReceive && settings_.uplink_silent);
  }

  // Returns the lanes that need another.
  MOVANT_INLINE MaskOf<Real> sweep(int s, MaskOf<Real> lanes) {
    count(lanes);
    return sweep_antennas<MovementRules>(station_.only(lanes).side(s), settings_,
                                         RandomSource<Real>(seed_, station_.identity()), lanes);
  }

  // The convex step is too dear to run with idle lanes, so all its sweeps follow it at once.
  [[nodiscard]] MOVANT_INLINE bool finishes_sweeps() const {
    return beamforming() != Beamforming::kFractional;
  }

  // A sweep is repeated at once where enough lanes want it.
  MOVANT_INLINE void move_pack() {
    const int enough_lanes = finishes_sweeps() ? 1 : kWidth / 4 + 1;
    Real& stage = station_.progress(kStage);
    for (int s = 0; s < 2; ++s) {
      const MaskOf<Real> here = stage == Real(s);
      MaskOf<Real> lanes = moves(s) ? here : !every_lane<Real>();
      for (int wanted = 1; lanes_in(lanes) >= wanted; wanted = enough_lanes)
        lanes = sweep(s, lanes);
      stage = select(here && !lanes, Real(s + 1), stage);
    }
  }

  // A pass has a turn for each side. The threads of a warp can sweep different sides together, but
  // then their loads do not coalesce. So only one that keeps repeating a sweep goes out of turn.
  MOVANT_INLINE void move_thread() {
    constexpr int kRepeats = 3;
    Real& stage = station_.progress(kStage);
    MOVANT_THREAD_LOOP
    for (int turn = 0; turn < 2 || (finishes_sweeps() && stage < Real(kMoved)); ++turn) {
      const int s = static_cast<int>(stage);
      const bool eager = finishes_sweeps() || station_.progress(kSweep) >= Real(kRepeats);
      if (s == (eager ? s & 1 : turn) && (!moves(s) || !sweep(s, true))) stage = Real(s + 1);
    }
  }

  // A pass has a turn for each side that moves, in which every team sweeps the side that it is at.
  MOVANT_INLINE void move_team() {
    Real& stage = station_.progress(kStage);
    MOVANT_THREAD_LOOP
    for (int turns = int{moves(kTransmit)} + int{moves(kReceive)};; --turns) {
      for (int s = 0; s < 2; ++s) stage = stage == Real(s) && !moves(s) ? Real(s + 1) : stage;
      const bool moving = stage < Real(kMoved);
      if (turns == 0 || !station_.team().anyone(moving)) break;
      const bool again = sweep(at(kMovingReceive) ? kReceive : kTransmit, moving);
      if (moving && !again) stage = stage + Real(1);
    }
  }

  // The rate, the next auxiliaries, and the test for convergence.
  MOVANT_THREAD_INLINE void measure(MaskOf<Real> lanes) const {
    Real rate = Real(0);
    const auto update = [&]() MOVANT_IN_PLACE { rate = measure_rate(station_.only(lanes)); };
    if constexpr (kWidth > 1) {
      const WorkLayout& work = station_.scratch();
      const int first = work.amplitudes[0];
      sparing_movers({station_.work + first, work.combiners - first}, {}, update);
    } else {
      update();
    }
    const Real before = station_.progress(kRate);
    const Real iteration = station_.progress(kIteration) + indicator<Real>(lanes);
    Real status =
        select(iteration < Real(settings_.max_iterations), Real(kRunning), Real(kAtLimit));
    if (settings_.tolerance > 0)
      status = select(abs(rate - before) <= Real(settings_.tolerance) * before, Real(kConverged),
                      status);
    status = select(is_finite(rate), status, Real(kFailed));
    station_.progress(kStatus) =
        select(lanes && station_.running(), status, station_.progress(kStatus));
    station_.progress(kRate) = select(lanes, rate, before);
    station_.progress(kIteration) = iteration;
    station_.progress(kStage) = select(lanes, Real(kBetweenIterations), station_.progress(kStage));
  }

  Station<Real, Known> station_;
  const IterationSettings& settings_;
  std::uint64_t seed_;
};

}  // namespace movant::kernels
