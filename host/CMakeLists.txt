add_library(movant_host OBJECT)
movant_add_folder(movant_host text file.cpp table.cpp text_input.cpp words.cpp)
movant_add_folder(movant_host scenario
  arrays.cpp checks.cpp keys.cpp roster.cpp scenario_file.cpp sweeps.cpp)
movant_add_folder(movant_host statistics distribution.cpp summary_table.cpp tally.cpp)
movant_add_folder(movant_host files
  channel_admission.cpp channel_csv.cpp channel_json.cpp channel_mat.cpp channel_store.cpp
  csv_input.cpp json_input.cpp mat_file.cpp path_table.cpp
  evaluate.cpp manifest.cpp merge.cpp result_folder.cpp result_mat.cpp result_rows.cpp
  summary_files.cpp)
movant_add_folder(movant_host schedule
  backends.cpp batch_rows.cpp campaign.cpp cluster.cpp collector.cpp direct.cpp program.cpp
  recipe.cpp run.cpp scheduler.cpp self_check.cpp worker.cpp)
target_sources(movant_host PRIVATE schedule/search_rounds.cpp)
movant_add_folder(movant_host plots
  antenna_map.cpp figure.cpp gnuplot.cpp run_figures.cpp)
movant_add_folder(movant_host paper claims.cpp estimate.cpp experiments.cpp lab.cpp paper.cpp)
movant_add_folder(movant_host machine bench.cpp info.cpp self_test.cpp throughput.cpp)

target_compile_definitions(movant_host PRIVATE MOVANT_VERSION="${PROJECT_VERSION}")
target_compile_options(movant_host PRIVATE $<$<CONFIG:Release>:-O2>)
target_include_directories(movant_host SYSTEM PRIVATE ${MOVANT_MATIO_INCLUDE})
target_link_libraries(movant_host
  PUBLIC movant_flags fmt::fmt nlohmann_json::nlohmann_json Threads::Threads
  PRIVATE Eigen3::Eigen tomlplusplus::tomlplusplus ${MOVANT_MATIO_LIBRARY})
if(MOVANT_HAS_MPI)
  target_sources(movant_host PRIVATE schedule/mpi_cluster.cpp)
  target_compile_definitions(movant_host PRIVATE MOVANT_WITH_MPI)
  target_link_libraries(movant_host PRIVATE MPI::MPI_CXX)
endif()

add_library(movant_cli OBJECT)
movant_add_folder(movant_cli cli arguments.cpp main.cpp terminal.cpp)
target_compile_options(movant_cli PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(movant_cli PRIVATE movant_flags fmt::fmt CLI11::CLI11)
