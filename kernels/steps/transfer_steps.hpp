// The steps that move one slot's data between the host's rows and its record.
#pragma once

#include <variant>

#include "kernels/data/batch.hpp"

namespace movant::kernels {

// Gives a record its conditions, its identity and, if the host supplies it, its channel.
struct AssignRealization {
  MOVANT_HD void operator()(const Batch& batch, int slot) const {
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
    truth[problem.corner] = conditions[kHalfWidth];
    truth[problem.corner + 1] = conditions[kHalfHeight];
    truth[problem.spacing] = conditions[kSpacing];
    copy_elements(conditions.from(at.weights[0]), truth.from(problem.weights[0]),
                  problem.identity - problem.weights[0]);
    const auto realization =
        static_cast<std::uint32_t>(conditions[kFirstRealization] + (slot - conditions[kFirstSlot]));
    truth[problem.identity] = realization >> 16U;
    truth[problem.identity + 1] = realization & 0xFFFFU;

    record[at.given_start + kTransmit] = record[at.given_start + kReceive] = 0;
    for (int i = 0; kChecked && i < kScoreCount; ++i) record[at.scores + i] = stale_value<double>();
    record[at.scores + kIterations] = record[at.scores + kExpectedRate] = 0;
    record[at.scores + kPowerDbm] = record[at.scores + kMeetsTargets] = 0;
    if (!batch.plan.given) return;
    const auto given = plain_row(batch.given, slot, at.given_size);
    copy_elements(given, truth, problem.channel_size);
    copy_elements(given.from(at.given_flags), record.from(at.given_start),
                  at.given_size - at.given_flags);
  }
};

// Writes the scored candidate to the slot's row of results.
struct PublishResult {
  MOVANT_HD void operator()(const Batch& batch, int slot) const {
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

// Fills the slot's row of results from its record, such as with the channel as drawn.
struct PublishPart {
  int offset;

  MOVANT_HD void operator()(const Batch& batch, int slot) const {
    copy_elements(batch.record(slot).from(offset), batch.output(slot), batch.plan.output_size);
  }
};

using TransferStep = std::variant<AssignRealization, PublishResult, PublishPart>;

}  // namespace movant::kernels
