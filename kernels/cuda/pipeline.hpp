// The steps of an ordinary solve, gathered so that one kernel can run several. On a card that is
// slow in double precision, one warp's drawing and scoring then go on beside the others' loads or
// sums.
#pragma once

#include "kernels/steps/engine.hpp"

namespace movant::cuda {

// Iterates every running slot until it finishes.
struct Converge {
  kernels::IterationSettings settings;
};

template <class Step>
struct Maybe {
  Step step;
  bool present;
};

// Some of these steps, in this order.
template <class... Steps>
class Chain : Maybe<Steps>... {
 public:
  template <class Step>
  static constexpr bool kTakes = (std::is_same_v<Step, Steps> || ...);

  Chain() : Maybe<Steps>{}... {}

  template <class... Some>
  [[nodiscard]] MOVANT_INLINE bool has() const {
    return (Maybe<Some>::present || ...);
  }
  template <class Step>
  [[nodiscard]] MOVANT_INLINE const Step& get() const {
    return Maybe<Step>::step;
  }

  // Whether it would come after every step that is there.
  template <class Step>
  [[nodiscard]] bool can_end_with() const {
    bool reached = false;
    return !(((reached = reached || std::is_same_v<Step, Steps>)&&has<Steps>()) || ...);
  }
  template <class Step>
  void add(const Step& step) {
    static_cast<Maybe<Step>&>(*this) = {step, true};
  }
};

using Pipeline = Chain<kernels::AssignRealization, kernels::DrawChannel, kernels::PoseProblem,
                       kernels::LoadState, kernels::BeginSolve, Converge, kernels::HarvestDesign,
                       kernels::ScoreCandidate, kernels::PublishResult>;

// A thread runs a transfer step or an exact step on one slot.
template <class Step>
MOVANT_INLINE void run_on_slot(const Step& step, const kernels::Batch& batch, int slot) {
  if constexpr (std::is_constructible_v<kernels::TransferStep, Step>) {
    step(batch, slot);
  } else {
    const kernels::Plan& plan = batch.plan;
    double* work =
        kernels::warp_tiling()
            .elements_of(static_cast<double*>(batch.workspaces), slot, plan.layout.work.exact_size)
            .base;
    step(kernels::Record<double>{&plan.layout, &plan.record, batch.record(slot).base, work,
                                 plan.seed},
         batch.link<double>(slot));
  }
}

// A run of the pipeline's steps over records.
template <class... Steps>
struct RecordSteps {
  static MOVANT_INLINE bool in(const Pipeline& pipeline) { return pipeline.has<Steps...>(); }
  static MOVANT_INLINE void run(const Pipeline& pipeline, const kernels::Batch& batch, int slot) {
    ((pipeline.has<Steps>() ? run_on_slot(pipeline.get<Steps>(), batch, slot) : void()), ...);
  }
};

struct Opening : RecordSteps<kernels::AssignRealization, kernels::DrawChannel, kernels::PoseProblem,
                             kernels::LoadState> {};
struct Closing
    : RecordSteps<kernels::HarvestDesign, kernels::ScoreCandidate, kernels::PublishResult> {};

}  // namespace movant::cuda
