// The maps of a run's antennas.
#pragma once

#include "host/io/results/manifest.hpp"
#include "host/plots/antenna_map.hpp"
#include "host/run/job.hpp"

namespace movant {

// Throws InputError if its channel file is gone, or has changed.
Job reopen_job(const Manifest& manifest);

// A solution that was not saved is found again. Throws InputError with the reason if there can be
// no map.
// The station's map comes first, and then the users' if they move.
std::vector<AntennaMap> maps_of(const Job& job, std::size_t point, std::size_t scheme,
                                std::int64_t realization, const std::optional<Solution>& saved);

}  // namespace movant
