// A batch: the buffers of many realizations of one shape, on the host or on a device.
#pragma once

#include <cstddef>

#include "kernels/record.hpp"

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
  // Exact steps use a workspace too, for a work block without the scheme's own scratch.
  [[nodiscard]] std::size_t workspace_bytes() const {
    const std::size_t solver = layout.workspace_size() * scalar_bytes();
    const std::size_t exact = layout.work.extra * sizeof(double);
    return solver > exact ? solver : exact;
  }
};

// One realization's elements in a buffer of interleaved lanes.
template <class T>
struct Strand {
  T* base;
  int pair_step;
  int odd_step;

  MOVANT_INLINE T& operator[](int i) const {
    return base[static_cast<std::ptrdiff_t>(i >> 1) * pair_step + ((i & 1) != 0 ? odd_step : 0)];
  }
  // i must be even.
  MOVANT_INLINE Strand from(int i) const { return {&(*this)[i], pair_step, odd_step}; }
};

template <class T>
MOVANT_INLINE Strand<T> plain_row(T* rows, int row, int size) {
  return {rows + static_cast<std::size_t>(row) * size, 2, 1};
}

// Copies an even number of elements, converting them.
template <class From, class To>
MOVANT_INLINE void copy_elements(Strand<From> from, Strand<To> to, int count) {
  for (int i = 0; i < count; i += 2, from.base += from.pair_step, to.base += to.pair_step) {
    to.base[0] = static_cast<To>(from.base[0]);
    to.base[to.odd_step] = static_cast<To>(from.base[from.odd_step]);
  }
}

// How a buffer interleaves its realizations; see views.hpp.
struct Tiling {
  int log2_width;
  bool by_pairs;  // a warp's tile, not a SIMD pack's

  [[nodiscard]] MOVANT_INLINE int width() const { return 1 << log2_width; }

  template <class T>
  MOVANT_INLINE Strand<T> strand(T* buffer, int slot, int size) const {
    const int lane = slot & (width() - 1);
    T* tile = buffer + static_cast<std::size_t>(slot - lane) * size;
    return {tile + (by_pairs ? 2 * lane : lane), 2 * width(), by_pairs ? 1 : width()};
  }
};

MOVANT_INLINE Tiling warp_tiling() { return {5, true}; }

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

  MOVANT_INLINE Strand<double> record(int slot) const {
    return record_tiling.strand(records, slot, plan.record.size);
  }
  template <class Scalar>
  MOVANT_INLINE Strand<Scalar> state(int slot) const {
    return state_tiling.strand(static_cast<Scalar*>(states), slot, plan.layout.state_size());
  }
  template <class Scalar>
  MOVANT_INLINE Strand<Scalar> progress(int slot) const {
    const Layout& layout = plan.layout;
    return state<Scalar>(slot).from(layout.problem.size + layout.design.size +
                                    layout.work.progress);
  }
  template <class Scalar>
  MOVANT_INLINE bool running(int slot) const {
    return progress<Scalar>(slot)[kStatus] == Scalar(kRunning);
  }
  MOVANT_INLINE Strand<double> output(int slot) const {
    return plain_row(outputs, slot, plan.output_size);
  }

  // Gives a slot's state one of its record's problems. On the CPU the first slot of a record's pack
  // does that for them all, so that each cache line is fetched once.
  template <class Scalar>
  MOVANT_INLINE void load_problem(int slot, int problem) const {
    const auto from = record(slot).from(problem);
    const auto to = state<Scalar>(slot);
    const int lanes = record_tiling.width();
    if (record_tiling.by_pairs) {
      copy_elements(from, to, plan.layout.problem.size);
    } else if (slot % lanes == 0) {
      for (int i = 0; i < plan.layout.problem.size; ++i) {
        for (int lane = 0; lane < lanes; lane += 2) {
          const double pair[2] = {(&from[i])[lane], (&from[i])[lane + 1]};
          for (int k = 0; k < 2; ++k) (&to[i])[lane + k] = static_cast<Scalar>(pair[k]);
        }
      }
    }
  }

  // A slot's state, to and from the workspace in which it is iterated.
  template <class Scalar>
  MOVANT_INLINE void resume(int slot, Strand<Scalar> workspace) const {
    copy_elements(state<Scalar>(slot), workspace, plan.layout.state_size());
  }
  template <class Scalar>
  MOVANT_INLINE void suspend(int slot, Strand<Scalar> workspace) const {
    const Layout& layout = plan.layout;
    const int fixed = layout.problem.size;
    // A finished solve is taken up again from its design alone.
    const bool finished =
        workspace[fixed + layout.design.size + layout.work.progress + kStatus] != Scalar(kRunning);
    copy_elements(workspace.from(fixed), state<Scalar>(slot).from(fixed),
                  layout.design.size + (finished ? layout.work.fields[0] : layout.work.carried));
  }
};

}  // namespace movant::kernels
