// Who shares the work on one lane's realization. A step gives out its users, rows or paths through
// these functions, and so is written once for a CPU pack, a lone CUDA thread, a team of threads
// and a crew (crew.hpp).
//
// Every member of a team runs the code between two such calls, with the same values. There it may
// read what the team shares, but not write it. Each call ends when all members have ended it.
#pragma once

#include "kernels/lanes/views.hpp"
#include "kernels/lanes/warp.hpp"

namespace movant::kernels {

// One worker does it all, in order: a CPU pack, or a lone CUDA thread.
struct Solo {
  static constexpr bool kPads = false;
  static constexpr int kThreads = 1;
  static constexpr int kAntennas = 0;
  static constexpr int kUsers = 0;
  static constexpr int kStreams = 0;

  static MOVANT_INLINE int member() { return 0; }

  // No call may touch what another writes.
  template <class Body>
  static MOVANT_INLINE void each(int count, const Body& body) {
    for (int i = 0; i < count; ++i) body(i);
  }
  template <class Body>
  static MOVANT_INLINE void each_entry(int rows, int columns, const Body& body) {
    for (int i = 0; i < rows; ++i) {
      for (int j = 0; j < columns; ++j) body(i, j);
    }
  }
  // There are no more rows than antennas.
  template <class Body>
  static MOVANT_INLINE void each_row(int first, int end, const Body& body) {
    for (int i = first; i < end; ++i) body(i);
  }
  // Member k has user k of each side, and alone may touch what is that user's own.
  template <class Body>
  static MOVANT_INLINE void each_user(int users, const Body& body) {
    each_row(0, users, body);
  }
  // The same, for a body that loops over the users from `first` up to `end` itself.
  template <class Body>
  static MOVANT_INLINE void own_users(int users, const Body& body) {
    body(0, users);
  }
  // Calls body(first, count) for runs that make up the items. A team's count is even.
  template <class Body>
  static MOVANT_INLINE void in_runs(int count, const Body& body) {
    body(0, count);
  }
  // In one member. The others do not wait for it.
  template <class Body>
  static MOVANT_INLINE void once(const Body& body) {
    body();
  }
  // In every member, on what each has a copy of.
  template <class Body>
  static MOVANT_INLINE void alike(const Body& body) {
    body();
  }

  // In one member, and all get its answer.
  template <class Body>
  static MOVANT_INLINE auto ask_one(const Body& body) {
    return body();
  }

  // ((x0 + x4) + (x2 + x6)) + ((x1 + x5) + (x3 + x7)), which is how a team's shuffles add. So the
  // sum rounds alike for any size of team, and padding only adds zeros to it. A term writes
  // nothing.
  template <class Term>
  static MOVANT_INLINE auto sum(int count, const Term& term) {
    decltype(term(0)) whole{}, half{}, quarter{};
    MOVANT_THREAD_LOOP
    for (int h = 0; h < 2 && h < count; ++h) {
      MOVANT_THREAD_LOOP
      for (int q = h; q < 4 && q < count; q += 2) {
        MOVANT_THREAD_LOOP
        for (int i = q; i < count; i += 4) add(quarter, term(i), i == q);
        add(half, quarter, q == h);
      }
      add(whole, half, h == 0);
    }
    return whole;
  }
  // As each_user(), with that sum of what the calls return.
  template <class Term>
  static MOVANT_INLINE auto sum_users(int users, const Term& term) {
    return sum(users, term);
  }

  // Calls offer(i, best) for each item, which replaces `best` if it has a higher `score`.
  template <class Best, class Offer>
  static MOVANT_INLINE Best best_of(int count, Best best, const Offer& offer) {
    for (int i = 0; i < count; ++i) offer(i, best);
    return best;
  }

  // Whether any of the lanes that run in step with this one has it.
  template <class Mask>
  static MOVANT_INLINE bool anyone(const Mask& mask) {
    return any(mask);
  }
  // Goes between a read of what is shared and a later write.
  static MOVANT_INLINE void sync() {}
  // A team that is not among `lanes` skips each body from here on. A pack cannot skip a lane.
  template <class Mask>
  static MOVANT_INLINE Solo only(const Mask& /*lanes*/) {
    return {};
  }

 private:
  template <class T>
  static MOVANT_INLINE void add(T& sum, const T& term, bool first) {
    if (first) {
      sum = term;
    } else {
      sum = sum + term;
    }
  }
};

// A thread for each user, in single precision. Both sides are padded with zeros to these sizes. The
// teams of a warp stay in step as a pack's lanes do, and one that is not active skips each body.
template <int Antennas, int Users>
struct Team {
  using Workers = Team;
  static constexpr bool kPads = true;
  static constexpr int kThreads = kHasWarps ? Users : 1;
  static constexpr int kAntennas = Antennas;
  static constexpr int kUsers = Users;
  static constexpr int kStreams = 2 * Users;
  static_assert(Antennas <= 2 * Users && Antennas <= 8 && Users <= 8, "sum() folds no more");

  int member;
  bool active;

  template <class Body>
  MOVANT_INLINE void each(int count, const Body& body) const {
    MOVANT_THREAD_LOOP
    for (int i = member; active && i < count; i += kThreads) body(i);
    sync();
  }
  template <class Body>
  MOVANT_INLINE void each_row(int first, int end, const Body& body) const {
    if constexpr (kThreads >= Antennas) {
      if (active && first + member < end) body(first + member);
      sync();
    } else {
      each(end - first, [&](int i) MOVANT_IN_PLACE { body(first + i); });
    }
  }
  template <class Body>
  MOVANT_INLINE void each_user(int /*users*/, const Body& body) const {
    for (int k = 0; active && k < Users / kThreads; ++k) body(member + k);
    sync();
  }
  template <class Body>
  MOVANT_INLINE void own_users(int /*users*/, const Body& body) const {
    if (active) body(member, member + Users / kThreads);
    sync();
  }
  template <class Body>
  MOVANT_INLINE void in_runs(int count, const Body& body) const {
    each(count >> 1, [&](int pair) MOVANT_IN_PLACE { body(2 * pair, 2); });
  }
  template <class Body>
  MOVANT_INLINE void once(const Body& body) const {
    if (active && member == 0) body();
  }
  template <class Body>
  MOVANT_INLINE void alike(const Body& body) const {
    if (active) body();
  }

  template <class Term>
  MOVANT_INLINE auto sum(int count, const Term& term) const {
    if constexpr (!kHasWarps) return active ? Solo::sum(count, term) : decltype(term(0)){};
    decltype(term(0)) part{};
    if (active && member < count) part = term(member);
    if (active && count > Users && member + Users < count) part = part + term(member + Users);
    return folded(part);
  }
  template <class Term>
  MOVANT_INLINE auto sum_users(int users, const Term& term) const {
    if constexpr (!kHasWarps) return sum(users, term);
    decltype(term(0)) part{};
    if (active) part = term(member);
    sync();
    return folded(part);
  }

  [[nodiscard]] MOVANT_INLINE bool anyone(bool flag) const { return warp::anyone(active && flag); }
  static MOVANT_INLINE void sync() { warp::sync(); }
  [[nodiscard]] MOVANT_INLINE Team only(bool lane) const { return {member, active && lane}; }

 private:
  template <class T>
  static MOVANT_INLINE T folded(T part) {
    MOVANT_UNROLL
    for (int bit = kThreads / 2; bit > 0; bit /= 2) part = part + warp::whole_across(bit, part);
    return part;
  }
};

}  // namespace movant::kernels
