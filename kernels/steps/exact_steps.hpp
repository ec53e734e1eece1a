// The steps that run over records, always in double precision.
#pragma once

#include <variant>

#include "kernels/beams/closed_form.hpp"
#include "kernels/geometry/placement.hpp"
#include "kernels/model/bound.hpp"
#include "kernels/model/draw.hpp"
#include "kernels/model/field_response.hpp"
#include "kernels/model/scores.hpp"
#include "kernels/robust/mean_powers.hpp"
#include "kernels/steps/fade_steps.hpp"
#include "kernels/steps/handover_steps.hpp"
#include "kernels/steps/stand_in_steps.hpp"
#include "kernels/steps/target_steps.hpp"
#include "kernels/steps/user_steps.hpp"

namespace movant::kernels {

struct DrawChannel {
  Directions directions;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    draw_channel(record, directions);
  }
};

// Adds the errors to the physical channel, as `movant draw --estimate` shows it.
struct MisjudgeChannel {
  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    misjudge_channel(record, record.at->truth);
  }
};

// From a physical channel to a problem that can be solved.
struct PoseProblem {
  bool random_positions;
  Ports ports;  // for those
  bool uplink_silent;
  double time_share;
  bool is_estimate;  // the channel is, and the errors make the truth

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    scale_channel(record, record.at->truth);
    const RecordLayout& at = *record.at;
    if (at.estimate != at.truth) {
      record.copy_problem(at.truth, at.estimate);
      misjudge_channel(record, is_estimate ? at.truth : at.estimate);
    }
    set_shares(record, uplink_silent);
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
  int problem;  // where in the record the channel is
  double time_share;
  Objective objective;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    if (!any(is_set(record.note(kChanged)))) return;
    const auto station = record.station(problem, record.at->candidate);
    update_fields(station);
    update_leakage(station.receive());
    set_scores(record, powers_of(station), time_share, objective);
  }
};

// As that, in every record, with the radios' distortion.
struct ScoreDistorted {
  ScoreCandidate as;
  Distortion distortion;
  bool listens;  // the candidate first gets the best receivers for that channel

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    const auto station = record.station(as.problem, record.at->candidate);
    const DistortedPowers<Real> powers{{station, distortion}};
    update_fields(station);
    powers.measure();
    if (listens && station.receive().users() > 0) {
      powers.listen();
      normalize_receivers(station.receive());
    }
    set_scores(record, powers, as.time_share, as.objective);
  }
};

// Gives the candidate its robust receivers, and scores it by the mean powers around a channel.
struct ScoreExpected {
  int problem;
  Goal goal;
  double time_share;

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    constexpr int kPowerIterations = 12;
    const MeanPowers<Real> mean{
        {record.station(problem, record.at->candidate), goal.errors, record.layout->work.extra}};
    mean.spread_paths();
    mean.sample_users();
    mean.listen(kPowerIterations);
    set_scores(record, mean, time_share, goal.objective);
    record.score(kExpectedRate) = record.score(kTotalRate);
  }
};

// Replaces the given layouts, from the first on, by pairs: the value under the objective, and
// whether the uplink is muted for it or, under `least-power`, misses its targets. Only the
// receivers know of any distortion.
struct ScoreLayouts {
  ClosedForm form;
  int layouts;
  Distortion distortion = {};

  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    const auto station = record.truth();
    scale_channel(record, record.at->truth);
    set_shares(record, form.uplink_silent);
    const ObjectiveRow objective = row_of(form.objective);
    for (int s = 0; s < 2 && objective.is_fair(); ++s) {
      for (int k = 0; k < station.side(s).users(); ++k)
        station.side(s).weights()[k] = record.reals(record.at->shares[s])[k];
    }
    for (int i = 0; i < layouts; ++i) {
      for (int n = 0; n < station.antennas(); ++n)
        station.positions()[n] = record.points(record.given_design())[i * station.antennas() + n];
      update_fields(station);
      const LayoutScore<Real> score = score_layout(station, form);
      if (!objective.is_of_rates()) {
        record.points(record.given_design())[i] = power_and_miss(record);
        continue;
      }
      const Real merit = distortion.exists() ? distorted_merit(record) : score.merit;
      record.points(record.given_design())[i] = {Real(objective.sign()) * merit,
                                                 indicator<Real>(score.merit > score.with_uplink)};
    }
  }

 private:
  template <class Real>
  MOVANT_INLINE Point<Real> power_and_miss(const Record<Real>& record) const {
    const auto station = record.truth();
    update_receive_beams(station);
    settle_powers(station);
    update_leakage(station.receive());
    set_scores(record, powers_of(station), form.time_share, Objective::kSumRate);
    ScoreTargets{form.time_share, 0, false}.score(record, station);
    return {record.score(kPowerDbm), Real(1) - record.score(kMeetsTargets)};
  }

  template <class Real>
  MOVANT_INLINE Real distorted_merit(const Record<Real>& record) const {
    const DistortedPowers<Real> powers{{record.truth(), distortion}};
    powers.measure();
    if (record.truth().receive().users() > 0) powers.listen();
    set_scores(record, powers, form.time_share, form.objective);
    return record.note(kMerit);
  }
};

using ExactStep =
    std::variant<DrawChannel, MisjudgeChannel, PoseProblem, MoveToPorts, LoadState, HarvestDesign,
                 ScoreCandidate, ScoreExpected, KeepBest, TakeBound, TakeGivenDesign, ScoreLayouts,
                 ScoreDistorted, LoadStandIn, LeaveStandIn, TakeStatistics, DrawFade, KeepLayout,
                 DrawUserDirections, PlaceUsers, FoldUsers, WeighByTargets, SettlePowers,
                 ScoreTargets, MarkNearMisses>;

}  // namespace movant::kernels
