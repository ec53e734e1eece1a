// Between the API's lists and NumPy arrays whose first axis is the realization.
#pragma once

#include <nanobind/nanobind.h>

#include "movant/movant.hpp"

namespace movant::python {

namespace nb = nanobind;

// Short lists are padded with zeros, and absent starts with NaN.
nb::dict arrays_of(const std::vector<Channels>& channels);
// The set holds the arrays, and reads them without the GIL.
ChannelSet channel_set_of(const nb::dict& arrays);

// A failed solution's entries are NaN.
nb::dict arrays_of(const std::vector<Solution>& solutions, bool has_targets);
nb::dict arrays_of(const std::vector<Row>& rows, bool has_targets);
// Positions that are all NaN are those of a solver that failed.
std::vector<Design> designs_of(const nb::dict& arrays);

}  // namespace movant::python
