add_library(movant_reference OBJECT)
movant_add_folders(movant_reference all .)
target_link_libraries(movant_reference PRIVATE movant_flags PUBLIC Eigen3::Eigen)

# Only the tests and the benchmarks need these.
add_library(movant_reference_checks OBJECT EXCLUDE_FROM_ALL)
movant_add_folders(movant_reference_checks all checks)
target_link_libraries(movant_reference_checks PRIVATE movant_flags PUBLIC Eigen3::Eigen)
