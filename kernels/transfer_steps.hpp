// The steps that move one slot's data between the host's rows, its record and the solver's state.
// `Scalar` is the solver's precision.
#pragma once

#include <variant>

#include "kernels/batch.hpp"

namespace movant::kernels {

// Gives a record its conditions, its identity and, if the host supplies it, its channel.
struct AssignRealization {
  template <class Scalar>
  MOVANT_HD void run(const Batch& batch, int slot) const {
    const RecordLayout& at = batch.plan.record;
    const ProblemLayout& problem = batch.plan.layout.problem;
    int segment = 0;
    for (int end = batch.segments; end - segment > 1;) {
      const int middle = (segment + end) / 2;
      (plain_row(batch.conditions, middle, at.conditions_size)[kFirstSlot] <= slot ? segment
                                                                                   : end) = middle;
    }
    const auto conditions = plain_row(batch.conditions, segment, at.conditions_size);
    const auto record = batch.record(slot);
    const auto truth = record.from(at.truth);
    copy_elements(conditions, record, at.conditions_size);
    copy_elements(conditions.from(kHalfSide), truth.from(problem.geometry), 2);
    copy_elements(conditions.from(at.weights[0]), truth.from(problem.weights[0]),
                  problem.identity - problem.weights[0]);
    const auto realization =
        static_cast<std::uint32_t>(conditions[kFirstRealization] + (slot - conditions[kFirstSlot]));
    truth[problem.identity] = realization >> 16U;
    truth[problem.identity + 1] = realization & 0xFFFFU;

    record[at.given_start + kTransmit] = record[at.given_start + kReceive] = 0;
    record[at.scores + kIterations] = 0;
    if (!batch.plan.given) return;
    const auto given = plain_row(batch.given, slot, at.given_size);
    copy_elements(given, truth, problem.channel_size);
    copy_elements(given.from(at.given_flags), record.from(at.given_start),
                  at.given_size - at.given_flags);
  }
};

// Hands the solver a channel, and positions to start from.
struct LoadState {
  bool true_channel;
  bool from_candidate;  // go on from the last design, not from the first positions

  template <class Scalar>
  MOVANT_HD void run(const Batch& batch, int slot) const {
    const RecordLayout& at = batch.plan.record;
    const Layout& layout = batch.plan.layout;
    const auto record = batch.record(slot);
    const auto state = batch.state<Scalar>(slot);
    if (from_candidate)
      copy_elements(record.from(at.candidate), record.from(at.start), layout.design.size);
    batch.load_problem<Scalar>(slot, true_channel ? at.truth : at.estimate);
    copy_elements(record.from(at.start), state.from(layout.problem.size),
                  from_candidate ? layout.design.size : layout.design.beams[0]);
    // Rounding must not enlarge the region.
    Scalar& half_side = state[layout.problem.geometry];
    if (static_cast<double>(half_side) > record[kHalfSide])
      half_side = from_bits<Scalar>(to_bits(half_side) - 1U);
    record[at.notes + kEarlierIterations] = record[at.scores + kIterations];
    record[at.scores + kIterations] = -1;
  }
};

// Takes the solver's design as the candidate, and makes it feasible in double precision.
struct HarvestDesign {
  bool count_as_one;  // the whole solve since LoadState is one iteration of `global`

  template <class Scalar>
  MOVANT_HD void run(const Batch& batch, int slot) const {
    const RecordLayout& at = batch.plan.record;
    const Layout& layout = batch.plan.layout;
    const auto record = batch.record(slot);
    const auto progress = batch.progress<Scalar>(slot);
    const double iterations = record[at.notes + kEarlierIterations] +
                              (count_as_one ? 1.0 : static_cast<double>(progress[kIteration]));
    const bool changed = iterations != record[at.scores + kIterations];
    record[at.notes + kChanged] = changed ? 1 : 0;
    if (!changed) return;
    record[at.scores + kIterations] = iterations;
    record[at.scores + kFinalStatus] = static_cast<double>(progress[kStatus]);

    const auto design = batch.state<Scalar>(slot).from(layout.problem.size);
    const auto candidate = record.from(at.candidate);
    const auto start = record.from(at.start);
    copy_elements(design, candidate, layout.design.size);
    // An antenna that has not moved gets its start back unrounded: starts may touch each other.
    for (int i = 0; i < layout.design.beams[0]; i += 2) {
      if (design[i] == static_cast<Scalar>(start[i]) &&
          design[i + 1] == static_cast<Scalar>(start[i + 1])) {
        copy_elements(start.from(i), candidate.from(i), 2);
      }
    }
    const Shape& shape = layout.shape;
    const auto transmit = candidate.from(layout.design.beams[kTransmit]);
    const int entries = shape.antennas[kTransmit] * shape.users[kTransmit];
    const double size = norm_of(transmit, entries, 1);
    if (size > 1) divide(transmit, entries, 1, size);
    for (int k = 0; k < shape.users[kReceive]; ++k) {
      const auto filter = candidate.from(layout.design.beams[kReceive] + 2 * k);
      const double length = norm_of(filter, shape.antennas[kReceive], shape.users[kReceive]);
      if (length == 0) {
        filter[0] = 1;  // a blocked user: any unit vector will do
      } else {
        divide(filter, shape.antennas[kReceive], shape.users[kReceive], length);
      }
    }
  }

 private:
  // Over `count` complex numbers, `step` apart.
  static MOVANT_INLINE double norm_of(Strand<double> values, int count, int step) {
    double sum = 0;
    for (int i = 0; i < 2 * count * step; i += 2 * step)
      sum += square(values[i]) + square(values[i + 1]);
    return sqrt(sum);
  }
  static MOVANT_INLINE void divide(Strand<double> values, int count, int step, double by) {
    const double factor = 1 / by;
    for (int i = 0; i < 2 * count * step; i += 2 * step) {
      values[i] *= factor;
      values[i + 1] *= factor;
    }
  }
};

// Leaves the better of the scored candidate and the best so far as both.
struct KeepBest {
  bool first;

  template <class Scalar>
  MOVANT_HD void run(const Batch& batch, int slot) const {
    const RecordLayout& at = batch.plan.record;
    const auto record = batch.record(slot);
    double& rate = record[at.scores + kTotalRate];
    double& status = record[at.scores + kFinalStatus];
    const int size = batch.plan.layout.design.size;
    if (first || (status != double{kFailed} && rate > record[at.notes + kBestRate])) {
      record[at.notes + kBestRate] = rate;
      record[at.notes + kBestStatus] = status;
      copy_elements(record.from(at.candidate), record.from(at.best), size);
    } else {
      status = record[at.notes + kBestStatus];
      copy_elements(record.from(at.best), record.from(at.candidate), size);
    }
  }
};

// Writes the scored candidate to the slot's row of results.
struct PublishResult {
  template <class Scalar>
  MOVANT_HD void run(const Batch& batch, int slot) const {
    const Plan& plan = batch.plan;
    const auto record = batch.record(slot);
    if (record[plan.record.notes + kChanged] == 0) return;
    const auto output = batch.output(slot);
    copy_elements(record.from(plan.record.scores), output, plan.scores_size());
    if (plan.output_size > plan.scores_size()) {
      copy_elements(record.from(plan.record.candidate), output.from(plan.scores_size()),
                    plan.layout.design.size);
    }
    if (plan.trace_offset > 0)
      output[plan.trace_offset + static_cast<int>(output[kIterations])] = output[kTotalRate];
  }
};

// Writes the channel, as drawn, to the slot's row of results.
struct PublishChannel {
  template <class Scalar>
  MOVANT_HD void run(const Batch& batch, int slot) const {
    copy_elements(batch.record(slot).from(batch.plan.record.truth), batch.output(slot),
                  batch.plan.layout.problem.channel_size);
  }
};

using TransferStep = std::variant<AssignRealization, LoadState, HarvestDesign, KeepBest,
                                  PublishResult, PublishChannel>;

}  // namespace movant::kernels
