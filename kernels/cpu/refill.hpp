// Iterates a batch in one pack, and refills each lane as its realization finishes.
#pragma once

#include "kernels/data/batch.hpp"
#include "kernels/steps/iteration.hpp"
#include "kernels/steps/stop_request.hpp"

namespace movant::kernels {

template <class Real, class Known>
class RefilledPack {
  using Scalar = ScalarOf<Real>;
  static constexpr int kWidth = Lane<Real>::kWidth;

 public:
  // A realization gets at most `budget` iterations.
  RefilledPack(const Batch& batch, int budget)
      : batch_(batch),
        station_(
            Station<Real, Known>::over(batch.plan.layout, static_cast<Real*>(batch.workspaces))),
        budget_(budget) {}

  // Returns whether any realization is still running.
  bool advance(const IterationSettings& settings, LaneUse& use, StopRequest stop) {
    Iteration<Real, Known> iteration(station_, settings, batch_.plan.seed);
    // A lane that is never filled still computes.
    for (int i = 0; i < batch_.plan.layout.state_size(); ++i) station_.problem[i] = Real(0);
    refill(every_lane<Real>());
    while (any(is_set(occupied_)) && !stop.is_made()) {
      iteration.pass();
      if (const MaskOf<Real> lanes = done(); any(lanes)) {
        release(lanes);
        refill(lanes);
      }
    }
    use.occupied += iteration.use.occupied;
    use.useful += iteration.use.useful;
    use.executed += iteration.use.executed;
    return unfinished_;
  }

 private:
  [[nodiscard]] StridedArray<Scalar> workspace(int lane) const {
    return {static_cast<Scalar*>(batch_.workspaces) + lane, 2 * kWidth, kWidth};
  }

  // The lanes whose realization has finished, or has had its iterations.
  [[nodiscard]] MaskOf<Real> done() const {
    return is_set(occupied_) && station_.progress(kStage) == Real(kBetweenIterations) &&
           (!station_.running() || station_.progress(kIteration) >= last_iteration_);
  }

  void release(MaskOf<Real> lanes) {
    unfinished_ = unfinished_ || any(lanes && station_.running());
    const int fixed = batch_.plan.layout.problem.size;
    for_each_lane(lanes, [&](int lane) {
      copy_elements(
          workspace(lane).from(fixed), batch_.state<Scalar>(slots_[lane]).from(fixed),
          batch_.changed_size(lane_of(station_.progress(kStatus), lane) == Scalar(kRunning)));
    });
  }

  void refill(MaskOf<Real> lanes) {
    int arriving[kWidth];
    int arrivals = 0;
    for_each_lane(lanes, [&](int lane) {
      while (next_ < batch_.count && !batch_.running<Scalar>(next_)) ++next_;
      lane_of(occupied_, lane) = next_ < batch_.count ? 1 : 0;
      if (next_ == batch_.count) return;
      slots_[lane] = next_++;
      arriving[arrivals++] = lane;
    });
    resume(arriving, arrivals);
    last_iteration_ = select(lanes, station_.progress(kIteration) + budget_, last_iteration_);
    // An idle lane must not prolong any loop.
    Real& status = station_.progress(kStatus);
    Real& stage = station_.progress(kStage);
    status = select(is_set(occupied_), status, Real(kConverged));
    stage = select(is_set(occupied_), stage, Real(kBetweenIterations));
  }

  // Each element has its own cache line, which neighbouring slots share. Copying all the lanes'
  // states a block at a time fetches a line once.
  void resume(const int* lanes, int count) const {
    constexpr int kBlock = 64;
    const int size = batch_.plan.layout.size_between_iterations();
    for (int first = 0; first < size; first += kBlock) {
      for (int i = 0; i < count; ++i) {
        const Scalar* from = &batch_.state<Scalar>(slots_[lanes[i]])[first];
        Scalar* to = &workspace(lanes[i])[first];
        const int end = (size - first < kBlock ? size - first : kBlock) * kWidth;
#pragma GCC unroll 4
        for (int at = 0; at < end; at += kWidth) to[at] = from[at];
      }
    }
  }

  const Batch& batch_;
  Station<Real, Known> station_;
  Real budget_;
  Real occupied_ = Real(0);
  Real last_iteration_ = Real(0);
  int slots_[kWidth] = {};
  int next_ = 0;
  bool unfinished_ = false;
};

}  // namespace movant::kernels
