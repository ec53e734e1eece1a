// The steps that place antennas for a realization's statistics.
#pragma once

#include "kernels/beams/closed_form.hpp"
#include "kernels/data/batch.hpp"
#include "kernels/model/fades.hpp"

namespace movant::kernels {

// It comes before PoseProblem, while the channel is in physical units.
struct TakeStatistics {
  bool drawn;      // the channel was, so that its mean powers are known
  bool misjudged;  // the directions and the self-interference have their errors
  bool scaled;     // to the kernels' units

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    const RecordLayout& at = *record.at;
    record.copy_problem(at.truth, at.statistics);
    if (misjudged) misjudge_channel(record, at.statistics);
    describe_gains(record, drawn);
    if (scaled) scale_channel(record, at.statistics);
  }
};

struct DrawFade {
  Fade fade;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    const RecordLayout& at = *record.at;
    record.copy_problem(at.statistics, at.fade);
    draw_fade(record.station(at.statistics, at.start), record.station(at.fade, at.start),
              record.seed, fade);
  }
};

// A solver step, for a state that holds the statistics. It leaves the layout's mean merit over some
// fades in the place of the rate. The same fades judge every layout.
struct AverageOverFades {
  ClosedForm form;  // its scratch space follows kept_size()
  int first;        // fade
  int fades;

  // The statistics, and then the sum.
  static MOVANT_INLINE int kept_size(const Shape& shape) { return problem_layout(shape).size + 2; }

  [[nodiscard]] int parts(const Shape& /*shape*/) const { return fades; }

  template <class Real, class Known>
  MOVANT_HD void operator()(const Station<Real, Known>& station, std::uint64_t seed,
                            int part) const {
    const int size = station.layout->problem.size;
    const auto kept = station.reals({station.scratch().extra, size + 2});
    if (part == 0) {
      for (int i = 0; i < size; ++i) kept[i] = Reals<Real>{station.problem}[i];
      kept[size] = Real(0);
    }
    Station<Real> statistics = station.at_any_size();
    statistics.problem = kept.data;
    draw_fade(statistics, station.at_any_size(), seed, {.number = first + part});
    update_fields(station);
    kept[size] = kept[size] + score_layout(station, form).merit;
    station.progress(kRate) = kept[size] / Real(fades);
  }
};

// Follows that. It leaves the candidate with the best layout so far, in the precision that it had.
struct KeepLayout {
  bool first;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& state) const {
    const Real merit = state.read(record.layout->progress_offset() + kRate);
    Real& best = record.reals(record.at->placed_merit)[0];
    const MaskOf<Real> better = first ? every_lane<Real>() : merit > best;
    best = select(better, merit, best);
    record.copy_design(record.at->candidate, record.at->placed, better);
    record.copy_design(record.at->placed, record.at->candidate, !better);
  }
};

}  // namespace movant::kernels
