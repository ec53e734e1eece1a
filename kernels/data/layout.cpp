#include "kernels/data/layout.hpp"

#include <algorithm>

namespace movant::kernels {
namespace {

ProblemLayout problem_layout(const Shape& shape) {
  ProblemLayout at{};
  Cursor cursor;
  for (const int s : {kTransmit, kReceive}) {
    at.directions[s] = cursor.pairs(shape.users[s] * shape.paths[s]);
    at.gains[s] = cursor.pairs(shape.users[s] * shape.paths[s]);
    at.si_directions[s] = cursor.pairs(shape.si_paths[s]);
  }
  at.si_response = cursor.pairs(shape.si_entries());
  at.inter_user = cursor.pairs(shape.users[kTransmit] * shape.users[kReceive]);
  at.channel_size = cursor.end();
  at.geometry = cursor.reals(3);
  for (const int s : {kTransmit, kReceive}) at.weights[s] = cursor.reals(shape.users[s]);
  at.identity = cursor.reals(2);
  at.size = cursor.end();
  return at;
}

DesignLayout design_layout(const Shape& shape) {
  DesignLayout at{};
  Cursor cursor;
  for (const int s : {kTransmit, kReceive}) at.positions[s] = cursor.pairs(shape.antennas[s]);
  for (const int s : {kTransmit, kReceive}) {
    at.beams[s] = cursor.pairs(shape.antennas[s] * shape.users[s]);
  }
  at.powers = cursor.reals(shape.users[kReceive]);
  at.size = cursor.end();
  return at;
}

WorkLayout work_layout(const Shape& shape, int extra_scratch, int exact_scratch) {
  const int streams = shape.streams();
  const int antennas = std::max(shape.antennas[0], shape.antennas[1]);
  const int users = std::max(shape.users[0], shape.users[1]);
  const int si_paths = std::max(shape.si_paths[0], shape.si_paths[1]);
  const int rank = std::min(antennas, streams);

  WorkLayout at{};
  Cursor cursor;
  at.progress = cursor.reals(kProgressSize);
  for (const int s : {kTransmit, kReceive}) {
    at.fields[s] = cursor.pairs(shape.antennas[s] * streams);
    at.si_phasors[s] = cursor.pairs(shape.antennas[s] * shape.si_paths[s]);
  }
  for (const int s : {kTransmit, kReceive}) {
    at.amplitudes[s] = cursor.reals(shape.users[s]);
    at.auxiliaries[s] = cursor.pairs(shape.users[s]);
  }
  at.carried = cursor.end();

  for (const int s : {kTransmit, kReceive}) at.sinrs[s] = cursor.reals(shape.users[s]);
  at.combiners = cursor.pairs(shape.antennas[kReceive] * shape.users[kReceive]);
  at.si_gains = cursor.pairs(users * si_paths);
  at.si_mix = cursor.pairs(si_paths);
  at.stream_weights = cursor.reals(streams);
  at.signal_terms = cursor.pairs(users);

  at.factor = cursor.pairs(rank * (antennas + users + streams));
  at.spectrum = cursor.reals(antennas);
  at.loads = cursor.reals(antennas);
  at.column_scales = cursor.reals(streams);

  at.order = cursor.reals(antennas);
  at.gram_row = cursor.pairs(antennas);
  at.errors = cursor.pairs(streams);
  at.new_values = cursor.pairs(streams);
  at.new_phasors = cursor.pairs(si_paths);
  at.si_pulls = cursor.reals(si_paths);
  at.discs = cursor.reals(antennas);

  at.held = cursor.pairs((antennas + 1) * (streams + users) + streams);

  at.extra = cursor.reals(extra_scratch);
  at.exact_size = at.extra + exact_scratch;
  at.size = cursor.end();
  return at;
}

}  // namespace

Layout make_layout(const Shape& shape, int extra_scratch, int exact_scratch) {
  return {shape, problem_layout(shape), design_layout(shape),
          work_layout(shape, extra_scratch, exact_scratch)};
}

}  // namespace movant::kernels
