# The program, with a cycle model that executes its machine code as its GPU.
add_library(movant_gpu_model OBJECT)
movant_add_unit(movant_gpu_model all
  address_spaces.cpp bit_operations.cpp decoder.cpp float_operations.cpp integer_operations.cpp listing.cpp
  memory_operations.cpp memory_timing.cpp multiprocessor.cpp operand_parser.cpp paths.cpp pipes.cpp
  warp.cpp warp_operations.cpp)
target_link_libraries(movant_gpu_model PRIVATE movant_flags fmt::fmt)
target_compile_options(movant_gpu_model PRIVATE -O3 -march=native -frounding-math -fno-trapping-math)

movant_add_program_on_host(movant_model modelled_gpu.cpp report.cpp)
target_link_libraries(movant_model PRIVATE movant_gpu_model)
target_compile_definitions(movant_model PRIVATE MOVANT_LISTING="${MOVANT_LISTING}")
add_dependencies(movant_model movant_listing)

add_executable(movant_model_tests)
movant_add_unit(movant_model_tests all execution_test.cpp program_test.cpp timing_test.cpp)
target_compile_definitions(movant_model_tests PRIVATE
  MOVANT_PROGRAM_ON_HOST="$<TARGET_FILE:movant_model>" MOVANT_LISTING="${MOVANT_LISTING}")
target_compile_options(movant_model_tests PRIVATE -O0)
target_link_libraries(movant_model_tests PRIVATE ${MOVANT_CORE} movant_cuda movant_gpu_model movant_test_support)
add_dependencies(movant_model_tests movant_model)
gtest_discover_tests(movant_model_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES LABELS machine-code ENVIRONMENT OPENBLAS_NUM_THREADS=1)
