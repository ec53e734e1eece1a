// Which of a scheme's labelled sweep points has the designs for a point of a run.
#pragma once

#include "host/run/job.hpp"
#include "host/run/labelled_designs.hpp"

namespace movant {

// The fullest label that is true of the scheme at that point, or else of the run there. It is empty
// if none is. Sets `doubt` if given channels leave the choice open.
SweepPoint label_for(const LabelledDesigns& designs, const Job& job, const StudyPoint& point,
                     const ChosenScheme& scheme, std::string& doubt);

}  // namespace movant
