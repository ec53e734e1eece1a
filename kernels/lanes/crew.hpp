// A crew: the threads that share one realization through a step of the search. Unlike a team it
// keeps nothing in registers and pads nothing, so it serves any shape in either precision.
//
// It has the functions of team.hpp, and the same rules. The crews of a warp stay in step, as a
// pack's lanes do.
#pragma once

#include "kernels/lanes/team.hpp"

namespace movant::kernels {

// A step whose members have arrays of their own takes the first size.
inline constexpr int kCrewSize = 8;
inline constexpr int kWideCrewSize = 16;

// The counts of both sides are 0 where they are not known at compile time.
template <int Size, int Antennas, int Users>
struct Crew {
  static constexpr bool kPads = false;
  static constexpr int kThreads = kHasWarps ? Size : 1;
  static constexpr int kAntennas = Antennas;
  static constexpr int kUsers = Users;
  static constexpr int kStreams = 2 * Users;

  static MOVANT_INLINE int member() { return warp::thread() & (kThreads - 1); }

  // It waits first, so the code before it may have read what the body writes.
  template <class Body>
  static MOVANT_INLINE void each(int count, const Body& body) {
    sync();
    MOVANT_THREAD_LOOP
    for (int i = member(); i < count; i += kThreads) body(i);
    sync();
  }
  template <class Body>
  static MOVANT_INLINE void each_entry(int rows, int columns, const Body& body) {
    each(rows * columns, [&](int i) MOVANT_IN_PLACE { body(i / columns, i % columns); });
  }
  template <class Body>
  static MOVANT_INLINE void each_row(int first, int end, const Body& body) {
    each(end - first, [&](int i) MOVANT_IN_PLACE { body(first + i); });
  }
  template <class Body>
  static MOVANT_INLINE void each_user(int users, const Body& body) {
    each(users, body);
  }
  template <class Body>
  static MOVANT_INLINE void own_users(int users, const Body& body) {
    each(users, [&](int k) MOVANT_IN_PLACE { body(k, k + 1); });
  }
  template <class Body>
  static MOVANT_INLINE void in_runs(int count, const Body& body) {
    each(count, [&](int i) MOVANT_IN_PLACE { body(i, 1); });
  }
  template <class Body>
  static MOVANT_INLINE void once(const Body& body) {
    each(1, [&](int /*only*/) MOVANT_IN_PLACE { body(); });
  }
  template <class Body>
  static MOVANT_INLINE void alike(const Body& body) {
    once(body);
  }
  template <class Body>
  static MOVANT_INLINE auto ask_one(const Body& body) {
    return sum_users(1, [&](int /*only*/) MOVANT_IN_PLACE { return body(); });
  }

  // Four members each add a quarter of the terms, and the others add zero.
  template <class Term>
  static MOVANT_INLINE auto sum(int count, const Term& term) {
    if constexpr (!kHasWarps) return Solo::sum(count, term);
    decltype(term(0)) part{};
    sync();
    MOVANT_THREAD_LOOP
    for (int i = member() < 4 ? member() : count; i < count; i += 4) part = part + term(i);
    sync();
    MOVANT_UNROLL
    for (int bit = kThreads / 2; bit > 0; bit /= 2) part = part + warp::whole_across(bit, part);
    return part;
  }
  template <class Term>
  static MOVANT_INLINE auto sum_users(int users, const Term& term) {
    return sum(users, term);
  }

  // The members take runs of the items in their own order, so a tie goes to the first.
  template <class Best, class Offer>
  static MOVANT_INLINE Best best_of(int count, Best best, const Offer& offer) {
    const int run = (count + kThreads - 1) / kThreads;
    MOVANT_THREAD_LOOP
    for (int i = member() * run; i < (member() + 1) * run && i < count; ++i) offer(i, best);
    sync();
    MOVANT_UNROLL
    for (int bit = 1; bit < kThreads; bit *= 2) {
      const Best other = warp::whole_across(bit, best);
      const bool later = (member() & bit) != 0;
      if (later ? !(best.score > other.score) : other.score > best.score) best = other;
    }
    return best;
  }

  static MOVANT_INLINE bool anyone(bool flag) { return warp::anyone(flag); }
  static MOVANT_INLINE void sync() { warp::sync(); }
};

}  // namespace movant::kernels
