// `as` and `aps`: one pass over the ports of one side. A realization is running until a pass over
// each side has found nothing better, and progress(kQuietPasses) counts such passes.
#pragma once

#include "kernels/geometry/ports.hpp"
#include "kernels/placements/history.hpp"

namespace movant::kernels {

struct SelectPorts {
  enum Search {
    kSubsets,    // every choice of ports
    kGreedy,     // from no antennas, add each where it helps most
    kExchanges,  // each antenna in turn takes the best free port
  };

  ClosedForm form;
  Ports ports;
  int side;
  Search search;
  int subsets;  // their number
  int sides;    // that are searched
  int pass;     // from 0, over both sides

  // The layout as it stands, and then each trial.
  [[nodiscard]] MOVANT_INLINE int parts(const Shape& shape) const {
    return 1 + (search == kSubsets ? subsets : shape.antennas[side] * ports.count);
  }

  template <class Real, class Known>
  MOVANT_HD void operator()(const Station<Real, Known>& station, std::uint64_t /*seed*/,
                            int part) const {
    Real& quiet_passes = station.progress(kQuietPasses);
    if (pass == 0 && part == 0) {
      station.progress(kStatus) = Real(kRunning);
      quiet_passes = Real(0);
    }
    const auto array = station.side(side);
    const auto kept = KeptLayout<Real>::of(station);
    const int antenna = (part - 1) / ports.count;
    const int port = (part - 1) % ports.count;
    // The score is one branch deep, as it needs nearly all of a warp's convergence barriers.
    const bool running = any(station.running());
    const MaskOf<Real> free = running ? place(array, part, antenna, port) : !every_lane<Real>();
    if (any(free)) {
      const LayoutScore<Real> score = score_layout(station, form);
      if (part == 0) kept.set(station.positions(), score);
      // A pass over every subset leaves nothing for the next one to find.
      quiet_passes = select(kept.offer(station.positions(), score, free),
                            Real(search == kSubsets ? 0 : -1), quiet_passes);
    }
    if (!running) return;
    const bool last = part == parts(station.layout->shape) - 1;
    if (last || (search != kSubsets && part > 0 && port == ports.count - 1)) {
      kept.copy_to(station.positions());
      if (!last) put(array, antenna, array.positions()[antenna]);
    }
    if (last || (pass == 0 && part == 0))
      note_progress(station, last ? pass + 1 : 0, station.running());
    if (!last) return;
    quiet_passes = quiet_passes + Real(1);
    station.progress(kStatus) =
        select(quiet_passes < Real(sides), Real(kRunning), Real(kConverged));
  }

 private:
  // Sets up the part's trial, and returns the lanes in which it is feasible.
  template <class Real, class Known>
  MOVANT_INLINE MaskOf<Real> place(Side<Real, Known> array, int part, int antenna, int port) const {
    MaskOf<Real> free = every_lane<Real>();
    if (part == 0) {
      prepare(array);
    } else if (search == kSubsets) {
      take_subset(array, part - 1);
    } else {
      auto space = ports.free_space(array, antenna);
      if (search == kGreedy) space.antennas = antenna;
      if (search == kGreedy && port == 0)
        KeptLayout<Real>::of(array.station).score->merit = Real(-kHuge<Real>);
      free = !space.crowded(ports.numbered<Real>(port));
      if (any(free)) put(array, antenna, ports.numbered<Real>(port));
    }
    return free;
  }

  template <class Real, class Known>
  static MOVANT_OUTLINE void put(Side<Real, Known> array, int n, Point<Real> x) {
    array.positions()[n] = x;
    sample_paths(array, x, array.fields().row(n), array.si_phasors().row(n));
  }

  template <class Real, class Known>
  MOVANT_INLINE void prepare(const Side<Real, Known>& array) const {
    update_fields(array.station);
    for (int n = 0; n < array.antennas() && search == kGreedy; ++n) {
      for (int k = 0; k < array.users(); ++k) array.fields()(n, k) = Complex<Real>::zero();
      for (int l = 0; l < array.si_paths(); ++l) array.si_phasors()(n, l) = Complex<Real>::zero();
    }
  }

  // The subset of that rank in lexical order.
  template <class Real, class Known>
  MOVANT_INLINE void take_subset(const Side<Real, Known>& array, int rank) const {
    for (int port = 0, n = 0, left = subsets; n < array.antennas(); ++port) {
      const int with_port = left * (array.antennas() - n) / (ports.count - port);
      if (rank < with_port) {
        put(array, n++, ports.numbered<Real>(port));
        left = with_port;
      } else {
        rank -= with_port;
        left -= with_port;
      }
    }
  }
};

}  // namespace movant::kernels
