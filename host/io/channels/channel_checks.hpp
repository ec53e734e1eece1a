// What every realization must satisfy, whichever format it came in.
#pragma once

#include "host/io/channels/channel_source.hpp"

namespace movant {

// Σ |S_ab|²
double power_of(const SelfInterference& si);

// Whether the path is real, and not padding. Throws InputError if it is neither.
bool check_path(const Vector2& direction, std::complex<double> gain);

// Drops the padding, refuses what is malformed or unlike the earlier realizations, and widens the
// extent. Returns the number of padding paths dropped.
int validate_channels(Channels& channels, ChannelExtent& extent);

}  // namespace movant
