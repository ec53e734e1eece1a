// A placement's progress: the merit of its best layout at the start, and after each step of its
// search. The number of entries comes first. It is kept only if the design has room for it.
#pragma once

#include "kernels/placements/kept_layout.hpp"

namespace movant::kernels {

// Steps past the end are left out.
template <class Real, class Known>
MOVANT_INLINE void note_progress(const Station<Real, Known>& station, int step,
                                 MaskOf<Real> lanes) {
  const Span span = station.layout->design.history;
  const int entry = step + 1;
  if (entry >= span.size) return;
  const auto history = station.template view<Real>(station.design, span);
  MOVANT_THREAD_LOOP
  for (int i = 0; step == 0 && i < span.size; ++i) history[i] = Real(0);
  history[entry] = select(lanes, KeptLayout<Real>::of(station).score->merit, history[entry]);
  history[0] = select(lanes, Real(entry), history[0]);
}

}  // namespace movant::kernels
