// results.mat: a finished folder's results as MATLAB arrays.
#pragma once

#include "host/io/results/manifest.hpp"
#include "host/study/work_list.hpp"

namespace movant {

// Refuses, before the run, results that would be too large.
void check_result_mat_fits(const WorkList& work_list, const Manifest& manifest);

void write_result_mat(const std::filesystem::path& folder, const WorkList& work_list,
                      const Manifest& manifest, const Summary& summary);

}  // namespace movant
