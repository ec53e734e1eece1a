// results.mat: a finished folder's results as MATLAB arrays.
#pragma once

#include "host/io/results/manifest.hpp"
#include "host/study/work_list.hpp"

namespace movant {

inline constexpr const char* kMatFile = "results.mat";

// Refuses, before the run, results that would be too large.
void check_result_mat_fits(const WorkList& work_list, const Manifest& manifest);

void write_result_mat(const std::filesystem::path& folder, const WorkList& work_list,
                      const Manifest& manifest, const Summary& summary);

// Whether the folder's file holds no variable but those that write_result_mat() would write, and
// with `compares_values` no other number.
bool result_mat_is_within(const std::filesystem::path& folder, const WorkList& work_list,
                          const Manifest& manifest, const Summary& summary, bool compares_values);

}  // namespace movant
