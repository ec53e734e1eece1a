// Moves a realization between its state in device memory and a team, which pads it.
#pragma once

#include "kernels/data/team_station.hpp"

namespace movant::cuda {

template <class Team>
class TeamState {
  using Entry = kernels::Complex<float>;
  using Stored = kernels::Side<float, kernels::AnySizes>;
  using Held = kernels::Side<float, Team>;
  static constexpr int kAntennas = Team::kAntennas;
  static constexpr int kUsers = Team::kUsers;

 public:
  MOVANT_INLINE TeamState(const kernels::Station<float, Team>& held, float* state)
      : held_(held), stored_(kernels::Station<float>::over(*held.layout, state)) {}

  // What LoadState gave, but for the beams and powers.
  MOVANT_INLINE void load_problem() const {
    const Team team = held_.team();
    team.alike([&] {
      held_.corner() = stored_.corner();
      held_.spacing() = stored_.spacing();
      for (int i = 0; i < 2; ++i) held_.identity()[i] = stored_.identity()[i];
    });
    team.each_user(kUsers, [&](int k) {
      Entry heard[kUsers], caused[kUsers];
      kernels::unrolled<kUsers>(0, kUsers, [&](int j) {
        heard[j] = inter_user(k, j);
        caused[j] = inter_user(j, k);
      });
      kernels::unrolled<kUsers>(0, kUsers, [&](int j) {
        held_.inter_user_heard(k, j) = norm(heard[j]);
        held_.inter_user_caused(j, k) = norm(caused[j]);
      });
      for_both_sides([&](const Held& to, const Stored& from) { load_user(to, from, k); });
    });
    team.each_row(0, kAntennas, [&](int n) {
      // No antenna comes near one that is padding.
      constexpr float kFarAway = 1e9F;
      const auto position = [&](const Stored& from) {
        return n < from.antennas() ? from.positions()[n] : kernels::Point<float>{kFarAway, 0};
      };
      const auto transmit = position(stored_.transmit());
      held_.receive().positions()[n] = position(stored_.receive());
      held_.transmit().positions()[n] = transmit;
    });
    team.each(held_.si_entries(), [&](int i) { held_.si_response()[i] = si_response(i); });
  }

  // For a solve that is about to begin.
  MOVANT_INLINE void clear_solve() const {
    const Team team = held_.team();
    team.each_user(kUsers, [&](int k) {
      for (int n = 0; n < kAntennas; ++n) {
        held_.transmit().fields()(n, k) = held_.receive().fields()(n, k) = Entry::zero();
        held_.receive().fields()(n, kUsers + k) = held_.receive().beams()(n, k) = Entry::zero();
      }
    });
    team.each(held_.transmit().si_paths(), [&](int l) {
      for (int n = 0; n < kAntennas; ++n)
        held_.transmit().si_phasors()(n, l) = held_.receive().si_phasors()(n, l) = Entry::zero();
    });
  }

  // For one that has begun.
  MOVANT_INLINE void load_solve() const {
    const auto load = [](auto& held, bool exists, const auto& stored) {
      held = exists ? stored() : std::decay_t<decltype(held)>{};
    };
    for_design(load);
    for_iterations(load);
  }

  // A finished solve is taken up again from its design alone.
  MOVANT_INLINE void store() const {
    const auto store = [](const auto& held, bool exists, const auto& stored) {
      if (exists) stored() = held;
    };
    held_.team().each_row(0, kAntennas, [&](int n) {
      for_both_sides([&](const Held& from, const Stored& to) {
        if (n < to.antennas()) to.positions()[n] = from.positions()[n];
      });
    });
    for_design(store, held_.team().member == 0);
    const TeamState unfinished(held_.only(held_.running()), stored_.problem);
    if (held_.team().anyone(held_.running())) unfinished.for_iterations(store);
  }

 private:
  template <class Action>
  MOVANT_INLINE void for_both_sides(const Action& action) const {
    action(held_.transmit(), stored_.transmit());
    action(held_.receive(), stored_.receive());
  }

  static MOVANT_INLINE void load_user(const Held& to, const Stored& from, int k) {
    using Local = typename kernels::Station<float, Team>::Local;
    constexpr int kSiShare = kernels::Station<float, Team>::kSiShare;
    constexpr kernels::Point<float> kNowhere{0, 0};
    const bool exists = k < from.users();
    // All the loads come before the first store, which waits for one.
    typename Local::Path paths[kernels::kMostTeamPaths] = {};
    kernels::Point<float> si_directions[kSiShare];
    to.weights()[k] = exists ? from.weights()[k] : 0;
    kernels::unrolled<kSiShare>(0, kSiShare, [&](int i) {
      const int l = k + i * kUsers;
      si_directions[i] = l < from.si_paths() ? from.si_directions()[l] : kNowhere;
    });
    repeat(to.paths(), [&](int l) {
      if (exists && l < from.paths()) paths[l].direction = from.directions()(k, l);
      if (exists && l < from.paths()) paths[l].gain = from.gains()(k, l);
    });
    Local& local = *to.station.local;
    const int own = to.station.own_index(k);
    kernels::unrolled<kSiShare>(
        0, kSiShare, [&](int i) { local.si_directions[to.index][own][i] = si_directions[i]; });
    repeat(to.paths(), [&](int l) { local.paths[to.index][own][l] = paths[l]; });
  }

  [[nodiscard]] MOVANT_INLINE Entry inter_user(int i, int k) const {
    const bool exists = i < stored_.transmit().users() && k < stored_.receive().users();
    return exists ? stored_.inter_user()(i, k) : Entry::zero();
  }

  // Entry i of the padded S.
  [[nodiscard]] MOVANT_INLINE Entry si_response(int i) const {
    const int rows = stored_.receive().si_paths();
    const int columns = stored_.transmit().si_paths();
    if (stored_.layout->shape.diagonal_si)
      return i < rows ? stored_.si_response()[i] : Entry::zero();
    const int row = i / held_.transmit().si_paths();
    const int column = i % held_.transmit().si_paths();
    return row < rows && column < columns ? stored_.si_response()[row * columns + column]
                                          : Entry::zero();
  }

  // These two call move(held, exists, stored) for each value. It exists unless it is padding, and
  // only then may stored() be asked for its place.
  template <class Move>
  MOVANT_INLINE void for_design(const Move& move, bool with_progress = true) const {
    held_.team().each_user(kUsers, [&](int k) {
      for_both_sides([&](const Held& held, const Stored& stored) {
        move_column(move, held.beams(), stored.beams(), stored, k);
      });
      move(held_.powers()[k], k < stored_.receive().users(),
           [&]() -> float& { return stored_.powers()[k]; });
    });
    held_.team().only(with_progress).alike([&] {
      MOVANT_UNROLL
      for (int i = 0; i < kernels::kIterationProgressSize; ++i) {
        const auto entry = static_cast<kernels::Progress>(i);
        move(held_.progress(entry), true, [&]() -> float& { return stored_.progress(entry); });
      }
    });
  }

  // The leakage is not kept: a sweep or an iteration starts by finding it.
  template <class Move>
  MOVANT_INLINE void for_iterations(const Move& move) const {
    held_.team().each_user(kUsers, [&](int k) {
      for_both_sides([&](const Held& held, const Stored& stored) {
        const bool exists = k < stored.users();
        move_column(move, held.fields(), stored.fields(), stored, k);
        move(held.amplitudes()[k], exists, [&]() -> float& { return stored.amplitudes()[k]; });
        move(held.auxiliaries()[k], exists, [&]() -> Entry& { return stored.auxiliaries()[k]; });
      });
      move_column(move, held_.receive().filters(), stored_.receive().filters(), stored_.receive(),
                  k);
    });
    held_.team().each(held_.transmit().si_paths(), [&](int l) {
      for_both_sides([&](const Held& held, const Stored& stored) {
        move_column(move, held.si_phasors(), stored.si_phasors(), stored.antennas(),
                    l < stored.si_paths(), l);
      });
    });
  }

  template <class Move, class Matrix>
  static MOVANT_INLINE void move_column(const Move& move, Matrix held, Matrix stored,
                                        const Stored& side, int k) {
    move_column(move, held, stored, side.antennas(), k < side.users(), k);
  }
  template <class Move, class Matrix>
  static MOVANT_INLINE void move_column(const Move& move, Matrix held, Matrix stored, int antennas,
                                        bool exists, int column) {
    MOVANT_UNROLL
    for (int n = 0; n < kAntennas; ++n)
      move(held(n, column), exists && n < antennas, [&]() -> Entry& { return stored(n, column); });
  }

  kernels::Station<float, Team> held_;
  kernels::Station<float> stored_;
};

}  // namespace movant::cuda
