// One realization's antennas, before and after, over the gain of its channel.
#pragma once

#include "host/plots/gnuplot.hpp"
#include "host/schemes/scheme_row.hpp"
#include "movant/results.hpp"

namespace movant {

Drawing antenna_map(const SchemeRow& scheme, const Scenario& scenario, const Channels& channels,
                    const Solution& before, const Solution& after);

}  // namespace movant
