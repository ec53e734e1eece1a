// The figures that have one value for each scheme and sweep point: means and outages.
#pragma once

#include "host/plots/run_figures.hpp"
#include "host/statistics/outage.hpp"

namespace movant {

FigureSet mean_figures(const RunData& data, const FigureChoice& choice);

// The thresholds count as one more sweep, which is the x axis only if there is no other.
FigureSet outage_figures(const RunData& data, const FigureChoice& choice, const OutageKind& kind);

// What each scheme's rate costs. The time is wall time, on however many threads the run had.
FigureSet time_figures(const RunData& data, const FigureChoice& choice);

// The share of the realizations that meet their targets.
FigureSet target_figures(const RunData& data, const FigureChoice& choice);

}  // namespace movant
