// Warnings about signals that are too strong for single precision, or too weak or strong to be
// meant.
#pragma once

#include "host/run/job.hpp"

namespace movant {

void warn_of_range(const Job& job, const Notice& notice);

}  // namespace movant
