# The program, from the very objects that nvcc made, with an interpreter of their PTX as its GPU.
add_library(movant_ptx_interpreter OBJECT)
movant_add_unit(movant_ptx_interpreter all
  arithmetic.cpp barriers.cpp collectives.cpp decoder.cpp global_memory.cpp interpreter.cpp module.cpp
  paths.cpp races.cpp rejoining.cpp)
target_link_libraries(movant_ptx_interpreter PRIVATE movant_flags)
target_compile_options(movant_ptx_interpreter PRIVATE -O2 -march=native)

movant_add_stand_in(movant_ptx_stand_in)

set(run_symbol _ZN6movant3runERKNS_5StudyERKNS_10RunOptionsE)
add_library(movant_ptx_runtime OBJECT)
movant_add_unit(movant_ptx_runtime all launches.cpp wrapped_run.cpp)
target_compile_definitions(movant_ptx_runtime PRIVATE MOVANT_RUN_SYMBOL="${run_symbol}")
target_compile_options(movant_ptx_runtime PRIVATE -Og)
target_link_options(movant_ptx_runtime INTERFACE LINKER:--wrap=dlopen,--wrap=${run_symbol})
target_link_libraries(movant_ptx_runtime PUBLIC movant_ptx_stand_in ${CMAKE_DL_LIBS})

# The sources define ptx::gpu().
function(movant_add_program_on_host target)
  add_executable(${target} $<TARGET_OBJECTS:movant_cuda>)
  movant_add_unit(${target} all ${ARGN})
  set_target_properties(${target} PROPERTIES CUDA_RUNTIME_LIBRARY None LINKER_LANGUAGE CXX)
  target_compile_options(${target} PRIVATE -Og)
  target_link_libraries(${target} PRIVATE
    movant_main movant_cli ${MOVANT_CORE} movant_ptx_interpreter movant_ptx_runtime)
endfunction()

movant_add_program_on_host(movant_ptx interpreted_gpu.cpp)

add_executable(movant_ptx_tests)
movant_add_unit(movant_ptx_tests all cooperation_test.cpp interpreter_test.cpp program_test.cpp
  rounding_test.cpp teams_test.cpp)
target_compile_definitions(movant_ptx_tests PRIVATE MOVANT_PROGRAM_ON_HOST="$<TARGET_FILE:movant_ptx>")
target_compile_options(movant_ptx_tests PRIVATE -O0)
target_link_libraries(movant_ptx_tests PRIVATE ${MOVANT_CORE} movant_cuda movant_ptx_interpreter movant_test_support)
add_dependencies(movant_ptx_tests movant_ptx)
gtest_discover_tests(movant_ptx_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES LABELS ptx ENVIRONMENT OPENBLAS_NUM_THREADS=1)
