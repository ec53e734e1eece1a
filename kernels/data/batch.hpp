// A batch: the buffers of many realizations of one shape, on the host or on a device.
#pragma once

#include <cstddef>

#include "kernels/data/record.hpp"
#include "kernels/data/state_link.hpp"

namespace movant::kernels {

// What the buffers' contents look like.
struct Plan {
  Layout layout;
  RecordLayout record;
  std::uint64_t seed;
  bool single;       // the solver's precision
  bool given;        // channels come from the host, a row a slot
  int output_size;   // a row of results: scores and user rates, then perhaps the design and trace
  int trace_offset;  // in that row; 0 for no trace

  [[nodiscard]] MOVANT_INLINE int scores_size() const { return record.size - record.scores; }
  [[nodiscard]] std::size_t scalar_bytes() const { return single ? sizeof(float) : sizeof(double); }
  [[nodiscard]] std::size_t record_bytes() const { return record.size * sizeof(double); }
  [[nodiscard]] std::size_t state_bytes() const { return layout.state_size() * scalar_bytes(); }
  [[nodiscard]] std::size_t output_bytes() const { return output_size * sizeof(double); }
  [[nodiscard]] std::size_t given_bytes() const {
    return given ? record.given_size * sizeof(double) : 0;
  }
  [[nodiscard]] std::size_t slot_bytes() const {
    return record_bytes() + state_bytes() + output_bytes() + given_bytes();
  }
  // Exact steps use a workspace too, for a work block.
  [[nodiscard]] std::size_t workspace_bytes() const {
    const std::size_t solver = layout.workspace_size() * scalar_bytes();
    const std::size_t exact = layout.work.exact_size * sizeof(double);
    return solver > exact ? solver : exact;
  }
};

struct Batch {
  Plan plan;
  int count;
  int segments;
  Tiling record_tiling;
  Tiling state_tiling;
  const double* conditions;  // a row a segment, ascending in kFirstSlot
  const double* given;
  double* records;
  void* states;
  void* workspaces;
  double* outputs;

  MOVANT_INLINE StridedArray<double> record(int slot) const {
    return record_tiling.elements_of(records, slot, plan.record.size);
  }
  template <class Scalar>
  MOVANT_INLINE StridedArray<Scalar> state(int slot) const {
    return state_tiling.elements_of(static_cast<Scalar*>(states), slot, plan.layout.state_size());
  }
  template <class Scalar>
  MOVANT_INLINE StridedArray<Scalar> progress(int slot) const {
    return state<Scalar>(slot).from(plan.layout.progress_offset());
  }
  template <class Scalar>
  MOVANT_INLINE bool running(int slot) const {
    return progress<Scalar>(slot)[kStatus] == Scalar(kRunning);
  }
  MOVANT_INLINE StridedArray<double> output(int slot) const {
    return plain_row(outputs, slot, plan.output_size);
  }

  // For the record whose first lane is this slot.
  template <class Real>
  MOVANT_INLINE StateLink<Real> link(int slot) const {
    return plan.single ? StateLink<Real>{state<float>(slot), {}}
                       : StateLink<Real>{{}, state<double>(slot)};
  }

  // How much of a state, after its problem, a solver must hand back. A finished solve is taken up
  // again from its design alone.
  [[nodiscard]] MOVANT_INLINE int changed_size(bool running) const {
    return plan.layout.design.size +
           (running ? plan.layout.work.carried : plan.layout.work.fields[0]);
  }
};

}  // namespace movant::kernels
