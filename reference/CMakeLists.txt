add_library(movant_reference OBJECT)
movant_add_folders(movant_reference all .)
target_link_libraries(movant_reference PRIVATE movant_flags PUBLIC Eigen3::Eigen)
