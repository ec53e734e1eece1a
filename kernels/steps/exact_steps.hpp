// The steps that run over records, always in double precision.
#pragma once

#include <variant>

#include "kernels/geometry/placement.hpp"
#include "kernels/model/bound.hpp"
#include "kernels/model/draw.hpp"
#include "kernels/model/field_response.hpp"
#include "kernels/model/rate.hpp"
#include "kernels/steps/handover_steps.hpp"

namespace movant::kernels {

struct DrawChannel {
  Directions directions;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    draw_channel(record, directions);
  }
};

// From a physical channel to a problem that can be solved.
struct PoseProblem {
  bool random_positions;
  Ports ports;  // for those
  bool uplink_silent;
  double time_share;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    scale_channel(record);
    if (record.at->estimate != record.at->truth) estimate_channel(record);
    place_antennas(record, random_positions, ports);
    record.score(kUpperBound) = Real(time_share) * upper_bound(record.truth(), uplink_silent);
  }
};

// The start's antennas, or the candidate's.
struct MoveToPorts {
  Ports ports[2];
  bool at_start;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    const auto station =
        record.station(record.at->truth, at_start ? record.at->start : record.at->candidate);
    for (int s = 0; s < 2; ++s)
      move_to_ports(station.side(s), ports[s], record.points(record.at->arrays[s]));
  }
};

// Scores the candidate design, in the records where it has changed.
struct ScoreCandidate {
  bool on_estimate;
  double time_share;

  static constexpr double kServedSinr = 0.1;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    if (!any(is_set(record.note(kChanged)))) return;
    const auto station =
        record.station(on_estimate ? record.at->estimate : record.at->truth, record.at->candidate);
    update_fields(station);
    update_leakage(station.receive());
    measure_rate(station);
    for (int s = 0; s < 2; ++s) {
      const auto side = station.side(s);
      Real weighted = Real(0);
      Real served = Real(0);
      for (int k = 0; k < side.users(); ++k) {
        const Real rate = Real(time_share / kLn2) * log_one_plus(side.sinrs()[k]);
        record.reals(record.at->user_rates)[s * station.transmit().users() + k] = rate;
        weighted = fma(side.weights()[k], rate, weighted);
        served = served + indicator<Real>(side.sinrs()[k] > Real(kServedSinr));
      }
      record.score(s == kTransmit ? kDownlinkRate : kUplinkRate) = weighted;
      record.score(s == kTransmit ? kServedDownlink : kServedUplink) = served;
    }
    record.score(kTotalRate) = record.score(kDownlinkRate) + record.score(kUplinkRate);
  }
};

using ExactStep = std::variant<DrawChannel, PoseProblem, MoveToPorts, LoadState, HarvestDesign,
                               ScoreCandidate, KeepBest>;

}  // namespace movant::kernels
