// Where a team keeps its realization on the chip: in shared memory what several members read, and
// in each member's registers what is one user's own.
#pragma once

#include "kernels/data/layout.hpp"
#include "kernels/lanes/team.hpp"

namespace movant::kernels {

inline constexpr int kMostTeamPaths = 16;
using TeamPaths = PaddedCount<4, 4, kMostTeamPaths>;
using TeamSiPaths = PaddedCount<6, 2, kMostTeamPaths>;

// What of a team's sizes is chosen at run time. Both sides are padded to the same counts.
struct TeamShape {
  TeamPaths paths;
  TeamSiPaths si_paths;
  int si_entries;

  static MOVANT_INLINE TeamShape of(const Shape& shape) {
    const auto si_paths = TeamSiPaths::covering(larger_of(shape.si_paths));
    return {TeamPaths::covering(larger_of(shape.paths)), si_paths,
            shape.diagonal_si ? si_paths : si_paths * si_paths};
  }
};

// Φ of each side and then S follow this, at the sizes of TeamShape. Its size decides how many teams
// a multiprocessor holds, so arrays that are never needed together share their place.
template <int Antennas, int Users>
struct alignas(16) TeamShared {
  using Entry = Complex<float>;

  // A row is H_D, one side's leakage, and H_U backwards. The receive side reads it from its end.
  Entry fields[Antennas][3 * Users];
  union {
    // The transmit side's factor runs on through V and W_t, and the receive side's through V.
    Entry factor[Antennas * (Antennas + Users)];
    struct {
      Point<float> si_directions[kMostTeamPaths];
      union {
        Entry gram_row[Antennas];
        Entry trial_phasors[kMostTeamPaths];
      };
    } sweep;
    struct {
      Entry probes[kTwinProbes][Users];
      float merits[Users], gaps[Users];
    } twins;
  };
  Entry combiners[Antennas][Users];
  Entry transmit_beams[Antennas][Users];
  Point<float> positions[2][Antennas];
  Entry downlink_auxiliaries[Users];
  float column_scales[2 * Users];
  union {
    float spectrum[Antennas], inverses[Antennas];
  };
  float loads[Antennas];
  float powers[Users];

  // An odd number of 16, so that the teams of a warp find the same entry in different banks.
  static MOVANT_INLINE int bytes(const TeamShape& shape) {
    const int entries = 2 * Antennas * shape.si_paths + shape.si_entries;
    return 16 * ((static_cast<int>(sizeof(TeamShared)) / 16 + entries / 2) | 1);
  }
};

// A thread's registers. It has `Own` users a side, which on a GPU is one.
template <int Antennas, int Users, int Own>
struct MemberRegisters {
  using Entry = Complex<float>;

  // Every member has these, with the same values.
  float progress[kIterationProgressSize];
  float identity[2];
  Point<float> corner;
  float spacing;
  unsigned order;  // of a sweep's visits, in a digit of 4 bits for each

  float weights[2][Own], amplitudes[2][Own];
  Entry uplink_auxiliaries[Own];
  Entry receive_beams[Antennas][Own];
  float inter_user_heard[Own][Users], inter_user_caused[Own][Users];

  // Of the side at hand.
  Point<float> directions[Own][kMostTeamPaths];
  Point<float> si_directions[Own][kMostTeamPaths / Users];
  Entry gains[Own][kMostTeamPaths], si_gains[Own][kMostTeamPaths];
  float stream_weights[Own], start_scales[Own];
  Entry signal_terms[Own], errors[2][Own], trial_values[2][Own];
};

// A thread's local memory, which it may index at run time. The paths of both sides would not fit
// its registers.
template <int Users, int Own>
struct MemberMemory {
  struct alignas(16) Path {
    Point<float> direction;
    Complex<float> gain;
  };

  Path paths[2][Own][kMostTeamPaths];
  Point<float> si_directions[2][Own][kMostTeamPaths / Users];  // k, k + Users and so on
};

}  // namespace movant::kernels
