// The channels of a study, with what is known of the whole set.
#pragma once

#include "host/io/channels/channel_source.hpp"

namespace movant {

// As open_channels().
ChannelSource open_channel_source(const Study& study, bool estimate, const Notice& notice);

}  // namespace movant
