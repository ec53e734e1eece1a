// The name by which designs recognise the channels that they were made for.
#pragma once

#include <string>

#include "host/io/channels/channel_source.hpp"

namespace movant {

// Its key, column or variable in a file.
inline constexpr const char* kChannelsIdName = "channels_id";

// A letter and 16 hexadecimal digits, from a set's realization 0. It depends on the propagation in
// single precision alone: not on starts, padding, zero gains, the order of paths or the format.
// Users' files hold it, so it must never change.
std::string channels_id(const Channels& first);

// As a file states it. That of an estimate ends in a mark, which a design loses as it comes in.
std::string stated_id_of(const ChannelSource& source);
std::string without_mark(std::string stated_id);

}  // namespace movant
