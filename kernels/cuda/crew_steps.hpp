// The kernel of the search's long steps. A crew takes one slot, and keeps its workspace in shared
// memory if that fits.
#pragma once

#include "kernels/cuda/launch.hpp"

namespace movant::cuda {

// Such a step gives the size of its crew. Its near_size() says how much of the work block that
// needs at hand.
template <class Step>
concept CrewStep = std::is_integral_v<decltype(Step::kCrew)>;

// Other steps leave a state's problem as it is, so it need not be written back.
template <class Step>
concept ChangesProblem = Step::kChangesProblem;

template <class Real, class Counts, class Step>
struct CrewBody : InWholeBlocks {
  using Station = kernels::Station<Real, kernels::InCrew<Step::kCrew, Counts>>;
  using Crew = kernels::TeamOf<kernels::InCrew<Step::kCrew, Counts>>;
  using Pairs = kernels::Complexes<Real>;

  kernels::Batch batch;
  Step step;
  int first_part, end_part, parts;
  int first_slot, last_slot;
  int near_work;   // reals of the work block that the step needs at hand
  int chip_reals;  // from one crew's shared memory to the next's; 0 if it has none

  MOVANT_DEVICE void operator()(int index) const {
    if (!kernels::kHasWarps && index % Step::kCrew > 0) return;
    const kernels::Layout& layout = batch.plan.layout;
    // A crew past the last slot repeats that one's work, so that its warp stays in step.
    const int place = first_slot + index / Step::kCrew;
    const Pairs state{batch.state<Real>(place < last_slot ? place : last_slot).base};
    Real* far = static_cast<Real*>(batch.workspaces) +
                static_cast<std::size_t>(place) * layout.workspace_size();
    const bool on_chip = Counts::kAntennas > 0 || chip_reals > 0;
    Real* near =
        on_chip ? reinterpret_cast<Real*>(block_memory) + threadIdx.x / Step::kCrew * chip_reals
                : far;
    Station station = Station::over(layout, near);
    station.far_work = Station::over(layout, far).work;

    const int near_size = layout.problem.size + layout.design.size + near_work;
    if (first_part == 0) {
      Station::over(layout, far).outdate_scratch();
      station.outdate(layout.work.carried, near_work);
    }
    if (first_part == 0 || on_chip)
      copy(first_part == 0 ? state : Pairs{far, 1}, {near, 1}, 0,
           first_part == 0 ? layout.state_size() : near_size);
    MOVANT_THREAD_LOOP
    for (int part = first_part; part < end_part; ++part) step(station, batch.plan.seed, part);
    if (end_part == parts) {
      const int fixed = layout.problem.size;
      const int first = ChangesProblem<Step> ? 0 : fixed;
      copy({near, 1}, state, first,
           place <= last_slot ? fixed + batch.changed_size(station.running()) : first);
    } else if (on_chip) {
      copy({near, 1}, {far, 1}, 0, near_size);
    }
  }

 private:
  // The reals from `first` up to `end`.
  static MOVANT_DEVICE void copy(Pairs from, Pairs to, int first, int end) {
    constexpr int kTogether = 16;  // loads, before a store waits for the first
    Crew::sync();
    MOVANT_THREAD_LOOP
    for (int own = first / 2 + Crew::member(); own < end / 2; own += kTogether * Crew::kThreads) {
      const int count = (end / 2 - own + Crew::kThreads - 1) / Crew::kThreads;
      kernels::Complex<Real> pairs[kTogether] = {};
      kernels::unrolled<kTogether>(0, count,
                                   [&](int i) { pairs[i] = from[own + i * Crew::kThreads]; });
      kernels::unrolled<kTogether>(0, count,
                                   [&](int i) { to[own + i * Crew::kThreads] = pairs[i]; });
    }
    Crew::sync();
  }
};

// The shared memory of each crew, or 0 if that would leave too few on a multiprocessor. The crews
// of a warp find the same entry in different banks.
template <class Real, class Step>
int chip_bytes_of(const kernels::Layout& layout, int near_work) {
  constexpr int kCrews = kernels::kWarpSize / Step::kCrew;
  constexpr int kBankBytes = 128;
  constexpr int kApart = kBankBytes / kCrews;
  const int needed =
      (layout.problem.size + layout.design.size + near_work) * static_cast<int>(sizeof(Real));
  const int bytes = (needed - kApart + kBankBytes - 1) / kBankBytes * kBankBytes + kApart;
  return bytes <= kPlainSharedBytes / kCrews ? bytes : 0;
}

template <class Real, class Counts, class Step>
void launch_crews(const Wave& wave, const kernels::Batch& batch, const Step& step, int first_part,
                  int end_part) {
  constexpr int kCrews = kernels::kWarpSize / Step::kCrew;  // of a block, which is one warp
  const kernels::Layout& layout = batch.plan.layout;
  const int near_work = step.near_size(layout, Counts::kAntennas > 0);
  const int chip_bytes = chip_bytes_of<Real, Step>(layout, near_work);
  // The kernel for known sizes is compiled for shared memory alone, which a large region can
  // overflow.
  if constexpr (Counts::kAntennas > 0) {
    if (chip_bytes == 0)
      return launch_crews<Real, kernels::AnySizes>(wave, batch, step, first_part, end_part);
  }
  using Body = CrewBody<Real, Counts, Step>;
  const Body body{{},         batch,
                  step,       first_part,
                  end_part,   step.parts(layout.shape),
                  wave.first, wave.end - 1,
                  near_work,  chip_bytes / static_cast<int>(sizeof(Real))};
  const int warps = (wave.size() + kCrews - 1) / kCrews;
  launch<Body, (Counts::kAntennas > 0 ? kResidentTeamThreads : kResidentThreads),
         kernels::kWarpSize>({wave.stream, 0, warps * kernels::kWarpSize}, body,
                             {kernels::kWarpSize, kCrews * chip_bytes});
}

}  // namespace movant::cuda
