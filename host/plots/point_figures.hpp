// The figures that have a whole curve for each scheme and sweep point.
#pragma once

#include "host/plots/run_figures.hpp"

namespace movant {

FigureSet cdf_figures(const RunData& data, const FigureChoice& choice);

// A placement's search, or a design's own trace, has a curve beside that of its beams.
FigureSet convergence_figures(const RunData& data, const FigureChoice& choice);

// The distribution of single users' rates, in each direction.
FigureSet user_figures(const RunData& data, const FigureChoice& choice);

}  // namespace movant
