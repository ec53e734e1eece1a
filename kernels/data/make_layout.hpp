// Lays out a realization. It is inline, so that known sizes give a kernel constant offsets.
#pragma once

#include "kernels/data/layout.hpp"

namespace movant::kernels {

MOVANT_INLINE ProblemLayout problem_layout(const Shape& shape) {
  ProblemLayout at{};
  Cursor cursor;
  for (int s = 0; s < 2; ++s) {
    at.directions[s] = cursor.pairs(shape.users[s] * shape.paths[s]);
    at.gains[s] = cursor.pairs(shape.users[s] * shape.paths[s]);
    at.si_directions[s] = cursor.pairs(shape.si_paths[s]);
  }
  at.si_response = cursor.pairs(shape.si_entries());
  at.inter_user = cursor.pairs(shape.users[kTransmit] * shape.users[kReceive]);
  for (int s = 0; s < 2; ++s)
    at.user_directions[s] = cursor.pairs(shape.users_move ? shape.users[s] * shape.paths[s] : 0);
  at.channel_size = cursor.end();
  at.corner = cursor.pairs(1);
  at.spacing = cursor.reals(1);
  for (int s = 0; s < 2; ++s) at.weights[s] = cursor.reals(shape.users[s]);
  at.targets = cursor.reals(shape.has_targets ? shape.streams() : 0);
  at.power_units = cursor.reals(shape.has_targets ? kPowerUnits : 0);
  at.identity = cursor.reals(2);
  at.size = cursor.end();
  return at;
}

MOVANT_INLINE constexpr DesignLayout design_layout(const Shape& shape, int history_size = 0) {
  DesignLayout at{};
  Cursor cursor;
  for (int s = 0; s < 2; ++s) at.positions[s] = cursor.pairs(shape.antennas[s]);
  for (int s = 0; s < 2; ++s) {
    at.beams[s] = cursor.pairs(shape.antennas[s] * shape.users[s]);
  }
  at.powers = cursor.reals(shape.users[kReceive]);
  at.user_positions = cursor.pairs(shape.users_move ? shape.streams() : 0);
  at.history = cursor.reals(history_size);
  at.size = cursor.end();
  return at;
}

MOVANT_INLINE constexpr WorkLayout work_layout(const Shape& shape, int extra_scratch,
                                               int exact_scratch) {
  const int streams = shape.streams();
  const int antennas = larger_of(shape.antennas);
  const int users = larger_of(shape.users);
  const int si_paths = larger_of(shape.si_paths);
  const int rank = antennas < streams ? antennas : streams;

  WorkLayout at{};
  Cursor cursor;
  at.progress = cursor.reals(kProgressSize);
  for (int s = 0; s < 2; ++s) {
    at.fields[s] = cursor.pairs(shape.antennas[s] * streams);
    at.si_phasors[s] = cursor.pairs(shape.antennas[s] * shape.si_paths[s]);
  }
  for (int s = 0; s < 2; ++s) {
    at.amplitudes[s] = cursor.reals(shape.users[s]);
    at.auxiliaries[s] = cursor.pairs(shape.users[s]);
  }
  at.combiners = cursor.pairs(shape.antennas[kReceive] * shape.users[kReceive]);
  at.carried = cursor.end();

  at.si_gains = cursor.pairs(users * si_paths);
  at.inverses = cursor.reals(antennas);
  at.column_scales = cursor.reals(streams);
  at.beam_lengths = cursor.reals(users);
  at.sinrs = cursor.reals(streams);
  at.rates = cursor.reals(streams);
  at.rate_slopes = cursor.reals(streams);
  at.by_signal = cursor.reals(streams);
  at.by_disturbance = cursor.reals(streams);
  // Only an eigendecomposition needs the users' part.
  at.factor = cursor.pairs(rank * (antennas + users + streams));
  at.crew_extra = at.factor + 2 * rank * (antennas + streams);

  at.stream_weights = cursor.reals(users);
  at.signal_terms = cursor.pairs(users);
  at.spectrum = cursor.reals(antennas);
  at.loads = cursor.reals(antennas);

  at.order = cursor.reals(antennas);
  at.gram_row = cursor.pairs(antennas);
  at.errors = cursor.pairs(streams);
  at.trial_values = cursor.pairs(streams);
  at.trial_phasors = cursor.pairs(si_paths);
  at.discs = cursor.reals(antennas);

  at.spared = cursor.pairs((antennas + 1) * (streams + users) + streams);
  at.transmit_scale = cursor.reals(1);

  at.probes = cursor.pairs(kTwinProbes * users);
  at.merits = cursor.reals(users);
  at.twin_gaps = cursor.reals(users);
  at.start_scales = cursor.reals(users);

  at.greatest_gains = cursor.reals(users);
  at.muted_sinrs = cursor.reals(shape.users[kTransmit]);

  at.extra = cursor.reals(extra_scratch);
  at.exact_size = at.extra + exact_scratch;
  at.size = cursor.end();
  return at;
}

// Exact steps may use the first `exact_scratch` of the extra scratch.
MOVANT_INLINE Layout make_layout(const Shape& shape, int extra_scratch, int exact_scratch = 0,
                                 int history_size = 0) {
  return {shape, problem_layout(shape), design_layout(shape, history_size),
          work_layout(shape, extra_scratch, exact_scratch)};
}

}  // namespace movant::kernels
