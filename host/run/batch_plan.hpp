// From a job and one of its schemes to the layout of a batch.
#pragma once

#include "host/run/job.hpp"
#include "host/schemes/scheme_setup.hpp"
#include "kernels/steps/engine.hpp"

namespace movant {

// `point` is a sweep point's scenario, without the scheme's own keys.
SchemeSetup setup_of(const Job& job, const ChosenScheme& scheme, const Scenario& point);

kernels::Plan make_plan(const Job& job, const SchemeSetup& setup);

}  // namespace movant
