// The rows of a run that goes in stages. They are written as they come, and put in the order of a
// plain run at the end. The manifest says which order is the valid one, so a crash loses nothing.
#pragma once

#include "host/io/results/manifest.hpp"
#include "host/util/checksum.hpp"

namespace movant {

// Those of a run of up to `most` realizations, which keeps the order of what the folder's earlier
// run has written. Throws InputError if that has more.
std::vector<std::int64_t> stages_after(const std::filesystem::path& folder,
                                       const std::optional<Manifest>& earlier, std::int64_t most);

// Writes a copy of the file in the plain order beside it, with `count` realizations at each point.
// Returns the checksum of all but its header.
Checksum write_in_order(const std::filesystem::path& file, bool has_header, const WorkList& staged,
                        std::int64_t count);

// Such copies take their files' places if the folder's manifest has no stages, and go if it has.
void settle_order(const std::filesystem::path& folder);

}  // namespace movant
