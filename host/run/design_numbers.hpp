// Which design is for which realization, when the channels were cut from a larger set.
#pragma once

#include "host/run/job.hpp"
#include "host/run/labelled_designs.hpp"

namespace movant {

// Clears the designs' `numbers` if they go in order instead. `label` is that of the designs for the
// scenario. Throws InputError if they can go neither way, and warns if either may be meant.
void settle_numbers(LabelledDesigns& designs, const SweepPoint& label, const Job& job,
                    const Scenario& scenario, const Notice& notice);

}  // namespace movant
