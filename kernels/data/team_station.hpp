// A station whose realization is on the chip, in a team of threads. It has the views of station.hpp
// that the start and the iterations use. A view of what is a user's own ignores the user's number,
// and gives the caller's own.
#pragma once

#include "kernels/data/station.hpp"
#include "kernels/data/team_memory.hpp"

namespace movant::kernels {

template <int Antennas, int Users>
struct Station<float, Team<Antennas, Users>> {
  using Known = Team<Antennas, Users>;
  using Entry = Complex<float>;
  static constexpr int kOwn = Users / Known::kThreads;
  static constexpr int kSiShare = kMostTeamPaths / Users;
  using Shared = TeamShared<Antennas, Users>;
  using Held = MemberRegisters<Antennas, Users, kOwn>;
  using Local = MemberMemory<Users, kOwn>;

  const Layout* layout;  // of the realization without padding
  const TeamShape* padded;
  Known members;
  Shared* shared;
  Held* held;
  Local* local;

  MOVANT_INLINE Known team() const { return members; }
  MOVANT_INLINE Station only(bool lane) const {
    return {layout, padded, members.only(lane), shared, held, local};
  }

  MOVANT_INLINE Side<float, Known> side(int index) const { return {*this, index}; }
  MOVANT_INLINE Side<float, Known> transmit() const { return side(kTransmit); }
  MOVANT_INLINE Side<float, Known> receive() const { return side(kReceive); }

  MOVANT_INLINE Point<float>& corner() const { return held->corner; }
  MOVANT_INLINE float reach() const { return max(corner().x, corner().y); }
  MOVANT_INLINE float& spacing() const { return held->spacing; }
  MOVANT_INLINE Reals<float> identity() const { return plain(held->identity); }
  MOVANT_INLINE float& progress(Progress entry) const { return held->progress[entry]; }
  MOVANT_INLINE bool running() const { return progress(kStatus) == float{kRunning}; }

  MOVANT_INLINE int si_entries() const { return padded->si_entries; }
  MOVANT_INLINE Complexes<float> si_response() const { return after_phasors(2); }
  MOVANT_INLINE float& inter_user_heard(int i, int k) const {
    return held->inter_user_heard[own_index(i)][k];
  }
  MOVANT_INLINE float& inter_user_caused(int i, int k) const {
    return held->inter_user_caused[own_index(k)][i];
  }
  MOVANT_INLINE Reals<float> powers() const { return plain(shared->powers); }

  // What follows the Φ of so many sides.
  MOVANT_INLINE Complexes<float> after_phasors(int sides) const {
    const int entries = sides * Antennas * padded->si_paths;
    return plain(reinterpret_cast<Entry*>(shared + 1) + entries);
  }

  static constexpr int kOwnStep = kOwn > 1 ? 1 : 0;
  static MOVANT_INLINE int own_index(int user) { return kOwnStep * user; }
  template <class T>
  static MOVANT_INLINE Vector<T, float> plain(T* first) {
    return {reinterpret_cast<float*>(first), 1};
  }
  template <class T>
  static MOVANT_INLINE Vector<T, float> own(T* first) {
    return {reinterpret_cast<float*>(first), kOwnStep};
  }
  template <class T>
  static MOVANT_INLINE Matrix<T, float> own_paths(T (&paths)[kOwn][kMostTeamPaths]) {
    return {plain(&paths[0][0]), kOwnStep * kMostTeamPaths};
  }
};

// The teams of a warp may sweep different sides together. So `index` may be unknown at compile
// time, except in the last group of views.
template <int Antennas, int Users>
struct Side<float, Team<Antennas, Users>> {
  using Known = Team<Antennas, Users>;
  using Whole = Station<float, Known>;
  using Entry = Complex<float>;

  Whole station;
  int index;

  MOVANT_INLINE const Layout& layout() const { return *station.layout; }
  MOVANT_INLINE Known team() const { return station.team(); }
  MOVANT_INLINE Side only(bool lane) const { return {station.only(lane), index}; }
  MOVANT_INLINE Side other() const { return {station, 1 - index}; }

  MOVANT_INLINE int antennas() const { return Antennas; }
  MOVANT_INLINE int users() const { return Users; }
  MOVANT_INLINE int streams() const { return 2 * Users; }
  MOVANT_INLINE int members() const { return Users; }
  MOVANT_INLINE bool has_user(int /*member*/) const { return true; }
  MOVANT_INLINE TeamPaths paths() const { return station.padded->paths; }
  MOVANT_INLINE TeamSiPaths si_paths() const { return station.padded->si_paths; }
  MOVANT_INLINE int unpadded_antennas() const { return of_side(layout().shape.antennas); }
  MOVANT_INLINE int unpadded_users() const { return of_side(layout().shape.users); }

  MOVANT_INLINE int row_of(int n) const {
    return static_cast<int>(station.held->order >> (4 * n) & 7U);
  }

  // The positions are put in that order, and the other rows are looked up.
  MOVANT_INLINE void visit_in_order(unsigned digits) const {
    station.held->order = digits;
    move_positions([&](int n) { return row_of(n); }, [](int n) { return n; });
  }
  MOVANT_INLINE void restore_order() const {
    move_positions([](int n) { return n; }, [&](int n) { return row_of(n); });
    station.held->order = kOwnOrder;
  }

  // The registers of the paths that do not exist are set too, or they would never be free.
  MOVANT_INLINE void fetch_paths() const {
    const int side = hidden(index);  // or what was stored would stay in registers too
    auto& held = *station.held;
    for (int k = 0; k < Whole::kOwn; ++k) {
      unrolled<Whole::kSiShare>(0, Whole::kSiShare, [&](int i) {
        const bool exists = i * Users < si_paths();
        held.si_directions[k][i] =
            exists ? station.local->si_directions[side][k][i] : Point<float>{};
      });
      const auto hold = [&](int l, const typename Whole::Local::Path& path) {
        held.directions[k][l] = path.direction;
        held.gains[k][l] = path.gain;
      };
      repeat(TeamPaths{kMostTeamPaths}, [&](int l) { hold(l, {}); });
      repeat(paths(), [&](int l) { hold(l, station.local->paths[side][k][l]); });
    }
  }
  MOVANT_INLINE void share_si_directions() const {
    team().each_user(Users, [&](int k) {
      unrolled<Whole::kSiShare>(0, Whole::kSiShare, [&](int i) {
        si_directions()[k + i * Users] = station.held->si_directions[Whole::own_index(k)][i];
      });
    });
  }
  MOVANT_INLINE void outdate_leakage() const {}
  MOVANT_INLINE void drop_si_gains() const {
    for (auto& gains : station.held->si_gains)
      repeat(TeamSiPaths{kMostTeamPaths}, [&](int l) { gains[l] = {}; });
  }

  MOVANT_INLINE Matrix<Point<float>, float> directions() const {
    return Whole::own_paths(station.held->directions);
  }
  MOVANT_INLINE ComplexMatrix<float> gains() const { return Whole::own_paths(station.held->gains); }
  MOVANT_INLINE Points<float> si_directions() const {
    return Whole::plain(station.shared->sweep.si_directions);
  }
  MOVANT_INLINE Points<float> positions() const {
    return Whole::plain(station.shared->positions[index]);
  }
  MOVANT_INLINE ComplexMatrix<float> filters() const {
    return {Whole::plain(&station.shared->combiners[0][0] + (1 - index) * Antennas * Users), Users};
  }
  MOVANT_INLINE ComplexMatrix<float> fields() const {
    return {Whole::plain(&station.shared->fields[0][index * (3 * Users - 1)]), 3 * Users,
            1 - 2 * index};
  }
  MOVANT_INLINE ComplexMatrix<float> si_phasors() const {
    return {station.after_phasors(index), si_paths()};
  }
  MOVANT_INLINE ComplexMatrix<float> si_gains() const {
    return Whole::own_paths(station.held->si_gains);
  }

  MOVANT_INLINE Reals<float> stream_weights() const {
    return Whole::own(station.held->stream_weights);
  }
  MOVANT_INLINE Complexes<float> signal_terms() const {
    return Whole::own(station.held->signal_terms);
  }
  MOVANT_INLINE Reals<float> column_scales() const {
    return Whole::plain(station.shared->column_scales);
  }
  MOVANT_INLINE Complexes<float> factor() const { return Whole::plain(station.shared->factor); }
  MOVANT_INLINE Reals<float> spectrum() const { return Whole::plain(station.shared->spectrum); }
  MOVANT_INLINE Reals<float> inverses() const { return Whole::plain(station.shared->inverses); }
  MOVANT_INLINE Reals<float> loads() const { return Whole::plain(station.shared->loads); }
  MOVANT_INLINE Complexes<float> gram_row() const {
    return Whole::plain(station.shared->sweep.gram_row);
  }
  MOVANT_INLINE Streams<float> errors() const { return own_streams(station.held->errors); }
  MOVANT_INLINE Streams<float> trial_values() const {
    return own_streams(station.held->trial_values);
  }
  MOVANT_INLINE Complexes<float> trial_phasors() const {
    return Whole::plain(station.shared->sweep.trial_phasors);
  }
  MOVANT_INLINE Reals<float> discs() const { return {}; }  // a thread marks them in bits
  MOVANT_INLINE ComplexMatrix<float> probes() const {
    return {Whole::plain(&station.shared->twins.probes[0][0]), Users};
  }
  MOVANT_INLINE Reals<float> merits() const { return Whole::plain(station.shared->twins.merits); }
  MOVANT_INLINE Reals<float> twin_gaps() const { return Whole::plain(station.shared->twins.gaps); }
  MOVANT_INLINE Reals<float> start_scales() const { return Whole::own(station.held->start_scales); }

  // These need `index` at compile time.
  MOVANT_INLINE Reals<float> weights() const { return Whole::own(station.held->weights[index]); }
  MOVANT_INLINE Reals<float> amplitudes() const {
    return Whole::own(station.held->amplitudes[index]);
  }
  MOVANT_INLINE Complexes<float> auxiliaries() const {
    return index == kTransmit ? Whole::plain(station.shared->downlink_auxiliaries)
                              : Whole::own(station.held->uplink_auxiliaries);
  }
  MOVANT_INLINE ComplexMatrix<float> beams() const {
    if (index == kTransmit) return filters();
    return {Whole::plain(&station.held->receive_beams[0][0]), Whole::kOwn, Whole::kOwnStep};
  }

 private:
  template <class From, class To>
  MOVANT_INLINE void move_positions(const From& from, const To& to) const {
    team().sync();
    team().once([&] {
      Point<float> moving[Antennas];
      unrolled<Antennas>(0, Antennas, [&](int n) { moving[n] = positions()[from(n)]; });
      unrolled<Antennas>(0, Antennas, [&](int n) { positions()[to(n)] = moving[n]; });
    });
    team().sync();
  }
  MOVANT_INLINE int of_side(const int (&counts)[2]) const {
    return index == kTransmit ? counts[kTransmit] : counts[kReceive];
  }
  static MOVANT_INLINE Streams<float> own_streams(Entry (&values)[2][Whole::kOwn]) {
    return {Whole::own(values[0]), Whole::own(values[1])};
  }
};

}  // namespace movant::kernels
