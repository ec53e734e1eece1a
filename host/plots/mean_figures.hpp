// The figures of a run's means. Each point's `rate` is the quantity that is drawn.
#pragma once

#include "host/plots/figure.hpp"
#include "host/statistics/measures.hpp"
#include "movant/tools.hpp"

namespace movant {

inline constexpr std::size_t kMostCurves = 8;

// "name", or "name-2" for the second of several.
std::string numbered(const std::string& name, std::size_t index, std::size_t count);

// A scheme keeps its own style from figure to figure. Its later variants take the unused ones.
std::vector<int> styles_of(const std::vector<Scheme>& schemes);

// Throws InputError unless the axes that were chosen are swept.
void check_axes(const Study& study, const PlotOptions& options);

// `blank` has the name and the label of y.
void draw_means(const Summary& summary, const Figure& blank, const PlotOptions& options,
                Gallery& gallery);

// What each scheme's rate costs. The time is wall time, on however many threads the run had.
void draw_times(const Summary& summary, const Figure& blank, const std::vector<double>& seconds,
                Gallery& gallery);

}  // namespace movant
