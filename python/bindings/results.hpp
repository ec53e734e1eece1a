// What a Result needs of its summary, which Python holds as JSON: tables, solutions and figures.
#pragma once

#include "host/util/messages.hpp"
#include "python/bindings/arrays.hpp"

namespace movant::python {

using Hear = decltype(Listener::hear);

// The arrays of each of the summary's points.
nb::list solutions_by_point(const Summary& summary, std::vector<Solution> solutions);

void bind_results(nb::module_& module);

}  // namespace movant::python
