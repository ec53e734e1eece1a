#include "kernels/data/record.hpp"

#include <initializer_list>

namespace movant::kernels {

RecordLayout make_record_layout(const Layout& layout, bool estimated, int further_given,
                                bool has_statistics) {
  const Shape& shape = layout.shape;
  RecordLayout at{};

  Cursor given(layout.problem.channel_size);
  at.given_flags = given.reals(2);
  for (const int s : {kTransmit, kReceive}) at.given_positions[s] = given.pairs(shape.antennas[s]);
  given.reals(further_given);
  at.given_size = given.end();

  Cursor cursor;
  cursor.reals(kConditionCount);
  at.downlink_scales = cursor.reals(shape.users[kTransmit]);
  at.inter_user_scales = cursor.reals(shape.users[kTransmit]);
  for (const int s : {kTransmit, kReceive}) at.reference_gains[s] = cursor.reals(shape.users[s]);
  for (const int s : {kTransmit, kReceive}) at.weights[s] = cursor.reals(shape.users[s]);
  at.targets = cursor.reals(layout.problem.targets.size);
  at.power_units = cursor.reals(layout.problem.power_units.size);
  for (const int s : {kTransmit, kReceive}) at.arrays[s] = cursor.pairs(shape.antennas[s]);
  at.conditions_size = cursor.end();

  at.given_start = cursor.reals(at.given_size - at.given_flags);
  for (const int s : {kTransmit, kReceive}) at.shares[s] = cursor.reals(shape.users[s]);
  at.truth = cursor.reals(layout.problem.size);
  at.estimate = estimated ? cursor.reals(layout.problem.size) : at.truth;
  at.start = cursor.reals(layout.design.size);
  at.candidate = cursor.reals(layout.design.size);
  at.best = cursor.reals(layout.design.size);
  if (has_statistics) {
    at.statistics = cursor.reals(layout.problem.size);
    at.fade = cursor.reals(layout.problem.size);
    at.placed = cursor.reals(layout.design.size);
    at.placed_merit = cursor.reals(1);
  }
  at.folded = cursor.reals(shape.users_move ? layout.problem.size : 0);
  at.notes = cursor.reals(kNoteCount);
  at.scores = cursor.reals(kScoreCount);
  at.user_rates = cursor.reals(shape.streams());
  at.size = cursor.end();
  return at;
}

}  // namespace movant::kernels
