// A base station: the view through which kernels reach a realization's arrays.
//
// Units: channels are scaled on loading so that every noise power, the downlink power limit and the
// uplink power limit are 1. Positions are in wavelengths.
#pragma once

#include "kernels/data/make_layout.hpp"
#include "kernels/lanes/crew.hpp"

namespace movant::kernels {

// The counts of both sides, where they are known at compile time; 0 where not.
template <int Antennas, int Users, int Paths, int SiPaths>
struct Sizes {
  using Workers = Solo;
  static constexpr bool kPads = false;
  static constexpr int kAntennas = Antennas;
  static constexpr int kUsers = Users;
  static constexpr int kPaths = Paths;
  static constexpr int kSiPaths = SiPaths;
  static constexpr int kStreams = 2 * Users;

  static MOVANT_INLINE constexpr Shape shape(bool diagonal_si) {
    return {{Antennas, Antennas}, {Users, Users}, {Paths, Paths}, {SiPaths, SiPaths}, diagonal_si};
  }
  static MOVANT_INLINE bool describe(const Shape& shape) {
    const auto fit = [](const int(&counts)[2], int known) {
      return known == 0 || (counts[0] == known && counts[1] == known);
    };
    return fit(shape.antennas, Antennas) && fit(shape.users, Users) && fit(shape.paths, Paths) &&
           fit(shape.si_paths, SiPaths);
  }
};
using AnySizes = Sizes<0, 0, 0, 0>;
using DefaultSizes = Sizes<4, 4, 8, 6>;

// A crew's arrays are plain ones, and not interleaved with those of other lanes.
template <int Size, class Counts>
struct InCrew : Counts {
  using Workers = Crew<Size, Counts::kAntennas, Counts::kUsers>;
};

// `Known` is one of these, or a Team, which has a station of its own in team_station.hpp.
template <class Known>
using TeamOf = typename Known::Workers;

// A value for each stream of a side, by the user that the stream belongs to.
template <class Real>
struct Streams {
  Complexes<Real> own;
  Complexes<Real> leaked;
};

template <class Real, class Known>
struct Side;

template <class Real, class Known = AnySizes>
struct Station {
  const Layout* layout;
  Real* problem;
  Real* design;
  Real* work;
  Real* far_work = nullptr;  // a crew's work block in device memory, for what the chip cannot hold

  static constexpr bool kInCrew = !std::is_same_v<TeamOf<Known>, Solo>;
  static constexpr int kStride = kInCrew ? 1 : Lane<Real>::kTile;

  // A station whose three blocks lie one after the other.
  static MOVANT_INLINE Station over(const Layout& layout, Real* workspace) {
    Real* design = element_at(workspace, layout.problem.size, kStride);
    return {&layout, workspace, design, element_at(design, layout.design.size, kStride)};
  }
  template <class T>
  static MOVANT_INLINE Vector<T, Real> view(Real* block, Span span) {
    return view_of<T>(block, span, kStride);
  }

  // For scratch space. Known sizes give a thread constant offsets into it; a pack gains nothing.
  static constexpr bool kHasConstantOffsets =
      Floating<Real> && std::is_base_of_v<DefaultSizes, Known>;
  MOVANT_INLINE decltype(auto) shape() const {
    if constexpr (kHasConstantOffsets) {
      return Known::shape(layout->shape.diagonal_si);
    } else {
      return (layout->shape);
    }
  }
  MOVANT_INLINE decltype(auto) scratch() const {
    if constexpr (kHasConstantOffsets) {
      constexpr WorkLayout kWork = work_layout(Known::shape(false), 0, 0);
      return kWork;
    } else {
      return (layout->work);
    }
  }
  MOVANT_INLINE Station<Real> at_any_size() const {
    static_assert(!kInCrew);
    return {layout, problem, design, work};
  }

  MOVANT_INLINE TeamOf<Known> team() const { return {}; }
  MOVANT_INLINE Station only(MaskOf<Real> /*lanes*/) const { return *this; }

  MOVANT_INLINE Side<Real, Known> side(int index) const { return {*this, index}; }
  MOVANT_INLINE Side<Real, Known> transmit() const { return side(kTransmit); }
  MOVANT_INLINE Side<Real, Known> receive() const { return side(kReceive); }

  // The region's corner. It is centred on the origin.
  MOVANT_INLINE Point<Real>& corner() const {
    return view<Point<Real>>(problem, {layout->problem.corner, 2})[0];
  }
  MOVANT_INLINE Real reach() const { return max(corner().x, corner().y); }
  MOVANT_INLINE Real& spacing() const {
    return view<Real>(problem, {layout->problem.spacing, 1})[0];
  }
  // The transmit antennas, and then the receive antennas.
  MOVANT_INLINE Points<Real> positions() const {
    return view<Point<Real>>(design, {layout->design.positions[kTransmit], 2 * antennas()});
  }
  MOVANT_INLINE int antennas() const { return transmit().antennas() + receive().antennas(); }
  MOVANT_INLINE Reals<Real> identity() const {
    return view<Real>(problem, {layout->problem.identity, 2});
  }
  // S, row-major (receive path × transmit path), or its diagonal
  MOVANT_INLINE Complexes<Real> si_response() const {
    return view<Complex<Real>>(problem, layout->problem.si_response);
  }
  MOVANT_INLINE int si_entries() const { return layout->shape.si_entries(); }
  // H_IUI (downlink user × uplink user)
  MOVANT_INLINE ComplexMatrix<Real> inter_user() const {
    return {view<Complex<Real>>(problem, layout->problem.inter_user), receive().users()};
  }
  // |H_IUI[i,k]|², for the member that has downlink user i, and for that with uplink user k
  MOVANT_INLINE Real inter_user_heard(int i, int k) const { return norm(inter_user()(i, k)); }
  MOVANT_INLINE Real inter_user_caused(int i, int k) const { return inter_user_heard(i, k); }
  // Each user's, in nats while it is served, with the downlink's first. At 0 it does not count.
  MOVANT_INLINE Reals<Real> targets() const { return view<Real>(problem, layout->problem.targets); }
  MOVANT_INLINE Reals<Real> power_units() const {
    return view<Real>(problem, layout->problem.power_units);
  }
  // p
  MOVANT_INLINE Reals<Real> powers() const { return view<Real>(design, layout->design.powers); }

  MOVANT_INLINE Real& progress(Progress entry) const { return reals(scratch().progress)[entry]; }
  MOVANT_INLINE MaskOf<Real> running() const { return progress(kStatus) == Real(kRunning); }

  // Arrays of the work block.
  template <class T>
  MOVANT_INLINE Vector<T, Real> array(Span span) const {
    assert(span.offset + span.size <= layout->work.size && "out of bounds");
    return view<T>(work, span);
  }
  MOVANT_INLINE Reals<Real> reals(Span span) const { return array<Real>(span); }
  MOVANT_INLINE Real& real(Span span) const { return reals(span)[0]; }
  MOVANT_INLINE Complexes<Real> complexes(Span span) const { return array<Complex<Real>>(span); }
  MOVANT_INLINE Points<Real> points(Span span) const { return array<Point<Real>>(span); }
  MOVANT_INLINE ComplexMatrix<Real> matrix(Span span, int columns) const {
    return {complexes(span), columns};
  }
  template <class T, int Count>
  MOVANT_INLINE Temporary<T, Real, Count> temporary(Span span) const {
    if constexpr (Count > 0) {
      return {};
    } else {
      return array<T>(span);
    }
  }

  // The same, from room for kCrewSize such arrays of pairs, of which each member has its own.
  template <int Count>
  MOVANT_INLINE Temporary<Complex<Real>, Real, Count> own_temporary(Span span) const {
    auto own = temporary<Complex<Real>, Count>(span);
    if constexpr (Count == 0 && kInCrew) {
      own = own.from(team().member());
      own.stride = TeamOf<Known>::kThreads;
    }
    return own;
  }
  // An array that a crew does not keep on the chip.
  template <class T>
  MOVANT_INLINE Vector<T, Real> far_array(Span span) const {
    assert(span.offset + span.size <= layout->work.size && "out of bounds");
    return view<T>(kInCrew ? far_work : work, span);
  }

  // A debug build marks the work block as stale, from one offset up to another.
  MOVANT_INLINE void outdate(int first, int end) const {
    if constexpr (kChecked)
      team().each_row(first, end,
                      [&](int i) { *element_at(work, i, kStride) = stale_value<Real>(); });
  }
  // A step, or a pass of the iterations, starts with this.
  MOVANT_INLINE void outdate_scratch() const { outdate(layout->work.carried, layout->work.size); }
};

// One array and the streams that it sees: first its own users, then one self-interference stream
// for each user of the other side.
template <class Real, class Known>
struct Side {
  Station<Real, Known> station;
  int index;

  MOVANT_INLINE const Layout& layout() const { return *station.layout; }
  MOVANT_INLINE decltype(auto) scratch() const { return station.scratch(); }
  MOVANT_INLINE TeamOf<Known> team() const { return {}; }
  template <class Mask>
  MOVANT_INLINE Side only(const Mask& /*lanes*/) const {
    return *this;
  }
  MOVANT_INLINE Side other() const { return {station, 1 - index}; }

  MOVANT_INLINE int antennas() const {
    return Known::kAntennas > 0 ? Known::kAntennas : layout().shape.antennas[index];
  }
  MOVANT_INLINE int users() const {
    return Known::kUsers > 0 ? Known::kUsers : layout().shape.users[index];
  }
  MOVANT_INLINE int streams() const { return users() + other().users(); }
  MOVANT_INLINE int paths() const {
    return Known::kPaths > 0 ? Known::kPaths : layout().shape.paths[index];
  }
  MOVANT_INLINE int si_paths() const {
    return Known::kSiPaths > 0 ? Known::kSiPaths : layout().shape.si_paths[index];
  }
  // Member k of a team has user k of each side, where there is one.
  MOVANT_INLINE int members() const {
    return users() > other().users() ? users() : other().users();
  }
  MOVANT_INLINE bool has_user(int member) const { return member < users(); }
  // A team's counts above include its padding.
  MOVANT_INLINE int unpadded_antennas() const { return antennas(); }
  MOVANT_INLINE int unpadded_users() const { return users(); }

  // The row of B, Z and Φ that the antenna in a sweep's place n has.
  MOVANT_INLINE int row_of(int n) const { return n; }

  // A team has one side's paths at hand at a time. The first of these fetches them for the three
  // views below. The last view also needs the second, which waits for them.
  MOVANT_INLINE void fetch_paths() const {}
  MOVANT_INLINE void share_si_directions() const {}
  // It frees a team's registers of si_gains().
  MOVANT_INLINE void drop_si_gains() const {}

  // d and g (user × path)
  MOVANT_INLINE Matrix<Point<Real>, Real> directions() const {
    return {view<Point<Real>>(station.problem, layout().problem.directions[index]), paths()};
  }
  MOVANT_INLINE ComplexMatrix<Real> gains() const {
    return {view<Complex<Real>>(station.problem, layout().problem.gains[index]), paths()};
  }
  MOVANT_INLINE Points<Real> si_directions() const {
    return view<Point<Real>>(station.problem, layout().problem.si_directions[index]);
  }
  // e (user × path), and u. The gains are those at u.
  MOVANT_INLINE Matrix<Point<Real>, Real> user_directions() const {
    return {view<Point<Real>>(station.problem, layout().problem.user_directions[index]), paths()};
  }
  MOVANT_INLINE Points<Real> user_positions() const {
    return view<Point<Real>>(station.design, layout().design.user_positions)
        .from(index * station.transmit().users());
  }
  // a
  MOVANT_INLINE Reals<Real> weights() const {
    return view<Real>(station.problem, layout().problem.weights[index]);
  }

  MOVANT_INLINE Points<Real> positions() const {
    return view<Point<Real>>(station.design, layout().design.positions[index]);
  }
  // W_t or W_r (antenna × user)
  MOVANT_INLINE ComplexMatrix<Real> beams() const {
    return {view<Complex<Real>>(station.design, layout().design.beams[index]), users()};
  }
  // B: W_t or V (antenna × user)
  MOVANT_INLINE ComplexMatrix<Real> filters() const {
    return {index == kTransmit ? station.transmit().beams().elements
                               : station.complexes(scratch().combiners),
            users()};
  }

  // Z (antenna × stream): [H_D, H_SIᴴ V] or [H_U, H_SI W_t]
  MOVANT_INLINE ComplexMatrix<Real> fields() const {
    return station.matrix(scratch().fields[index], streams());
  }
  // A debug build marks Z's self-interference streams as stale, until update_leakage().
  MOVANT_INLINE void outdate_leakage() const {
    for (int n = 0; kChecked && n < antennas(); ++n) {
      const int row = scratch().fields[index] + 2 * n * streams();
      station.outdate(row + 2 * users(), row + 2 * streams());
    }
  }
  // Φ (antenna × self-interference path), so that H_SI = Φ_r S Φ_tᴴ
  MOVANT_INLINE ComplexMatrix<Real> si_phasors() const {
    return station.matrix(scratch().si_phasors[index], si_paths());
  }
  // The path gains of the self-interference streams (other side's user × path). Like all scratch
  // arrays below, the two sides take turns with it.
  MOVANT_INLINE ComplexMatrix<Real> si_gains() const {
    return station.matrix(scratch().si_gains, si_paths());
  }
  // ω and c of the side's own users
  MOVANT_INLINE Reals<Real> stream_weights() const {
    return station.reals(scratch().stream_weights);
  }
  MOVANT_INLINE Complexes<Real> signal_terms() const {
    return station.complexes(scratch().signal_terms);
  }
  // The s of G = Z diag(s), and a factorisation of G
  MOVANT_INLINE Reals<Real> column_scales() const { return station.reals(scratch().column_scales); }
  MOVANT_INLINE Complexes<Real> factor() const { return station.complexes(scratch().factor); }
  // For each of its rows: an eigenvalue and its load, or the inverse of its squared norm
  MOVANT_INLINE Reals<Real> spectrum() const { return station.reals(scratch().spectrum); }
  MOVANT_INLINE Reals<Real> loads() const { return station.reals(scratch().loads); }
  MOVANT_INLINE Reals<Real> inverses() const { return station.reals(scratch().inverses); }
  // Of the antenna that a sweep visits
  MOVANT_INLINE auto gram_row() const {
    return station.template temporary<Complex<Real>, Known::kAntennas>(scratch().gram_row);
  }
  MOVANT_INLINE Streams<Real> errors() const { return streams_at(scratch().errors); }
  MOVANT_INLINE Streams<Real> trial_values() const { return streams_at(scratch().trial_values); }
  MOVANT_INLINE Complexes<Real> trial_phasors() const {
    return station.complexes(scratch().trial_phasors);
  }
  MOVANT_INLINE Reals<Real> discs() const { return station.reals(scratch().discs); }
  // Of the users, as they are compared and given their first powers
  MOVANT_INLINE ComplexMatrix<Real> probes() const {
    return station.matrix(scratch().probes, users());
  }
  MOVANT_INLINE Reals<Real> merits() const { return station.reals(scratch().merits); }
  MOVANT_INLINE Reals<Real> twin_gaps() const { return station.reals(scratch().twin_gaps); }
  MOVANT_INLINE Reals<Real> start_scales() const { return station.reals(scratch().start_scales); }

  // A and y
  MOVANT_INLINE Reals<Real> amplitudes() const {
    return station.reals(scratch().amplitudes[index]);
  }
  MOVANT_INLINE Complexes<Real> auxiliaries() const {
    return station.complexes(scratch().auxiliaries[index]);
  }

 private:
  template <class T>
  static MOVANT_INLINE Vector<T, Real> view(Real* block, Span span) {
    return Station<Real, Known>::template view<T>(block, span);
  }
  MOVANT_INLINE Streams<Real> streams_at(Span span) const {
    return {station.complexes(span), station.complexes(span).from(users())};
  }
};

}  // namespace movant::kernels
