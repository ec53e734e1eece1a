// Marks on the points and curves of a figure that leave out failed realizations.
#pragma once

#include "host/plots/figure.hpp"

namespace movant {

bool leaves_out_any(const Figure& figure);

// With the counts in the names of its curves or categories.
Figure with_marked_names(Figure figure);

// Whether the points of a curve may differ, so that those which leave some out need a ring.
bool rings_points(const Figure& figure);

}  // namespace movant
