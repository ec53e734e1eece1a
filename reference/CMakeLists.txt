add_library(movant_reference OBJECT)
movant_add_folder(movant_reference . geometry.cpp model.cpp movement.cpp solver.cpp)
target_link_libraries(movant_reference PRIVATE movant_flags PUBLIC Eigen3::Eigen)
