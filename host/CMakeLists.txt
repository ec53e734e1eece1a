add_library(movant_host OBJECT)
movant_add_folders(movant_host data text scenario statistics files files/mat)
movant_add_folders(movant_host work schedule plots paper machine)

target_compile_definitions(movant_host PRIVATE MOVANT_VERSION="${PROJECT_VERSION}")
target_compile_options(movant_host PRIVATE $<$<CONFIG:Release>:-O2>)
target_include_directories(movant_host SYSTEM PRIVATE ${MOVANT_MATIO_INCLUDE})
target_link_libraries(movant_host
  PUBLIC movant_flags fmt::fmt nlohmann_json::nlohmann_json Threads::Threads
  PRIVATE Eigen3::Eigen tomlplusplus::tomlplusplus ${MOVANT_MATIO_LIBRARY} ZLIB::ZLIB)
if(MOVANT_HAS_MPI)
  movant_add_folders(movant_host work schedule/mpi)
  target_compile_definitions(movant_host PRIVATE MOVANT_WITH_MPI)
  target_link_libraries(movant_host PRIVATE MPI::MPI_CXX)
endif()

add_library(movant_cli OBJECT)
movant_add_folders(movant_cli all cli)
target_compile_options(movant_cli PRIVATE -O0)
target_link_libraries(movant_cli PRIVATE movant_flags fmt::fmt CLI11::CLI11)
