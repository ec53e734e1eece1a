find_package(GTest REQUIRED)
find_library(MOVANT_LAPACKE_LIBRARY lapacke REQUIRED)
include(GoogleTest)

# What both test programs hold.
add_library(movant_test_suite OBJECT)
movant_add_unit(movant_test_suite all support/scratch.cpp support/studies.cpp support/process.cpp backend/suite.cpp)
target_link_libraries(movant_test_suite PUBLIC
  movant_flags Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json GTest::gmock_main)
target_compile_definitions(movant_test_suite PRIVATE MOVANT_SOURCE="${PROJECT_SOURCE_DIR}" MOVANT_PROGRAM="$<TARGET_FILE:movant_program>")
target_compile_options(movant_test_suite PRIVATE -O0)

add_executable(movant_tests)
movant_add_folders(movant_tests mathematics kernels)
movant_add_folders(movant_tests product schemes files cli)
movant_add_unit(movant_tests product backend/real_targets.cpp)
target_link_libraries(movant_tests PRIVATE ${MOVANT_CORE} movant_cuda movant_test_suite)
target_include_directories(movant_tests SYSTEM PRIVATE ${MOVANT_XSIMD_INCLUDE})
target_compile_options(movant_tests PRIVATE -Og)
target_compile_definitions(movant_tests PRIVATE
  MOVANT_PROGRAM="$<TARGET_FILE:movant_program>" MOVANT_MPIEXEC="$<$<BOOL:${MOVANT_HAS_MPI}>:${MPIEXEC_EXECUTABLE}>")
add_dependencies(movant_tests movant_program)
gtest_discover_tests(movant_tests TEST_FILTER -Gpu/* DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES LABELS cpu)
gtest_discover_tests(movant_tests TEST_FILTER Gpu/* DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES LABELS gpu)

if(MOVANT_HAS_CUDA)
  add_subdirectory(cuda_on_host)
  add_test(NAME Package.TheFusedKernelDoesNotSpill COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/package/no_spills.sh)
  set_tests_properties(Package.TheFusedKernelDoesNotSpill PROPERTIES ENVIRONMENT CUDACXX=${CMAKE_CUDA_COMPILER})
else()
  add_test(NAME CudaOnHost.NeedsTheToolkit COMMAND false)
  set_tests_properties(CudaOnHost.NeedsTheToolkit PROPERTIES LABELS cuda-on-host SKIP_RETURN_CODE 1)
endif()

add_test(NAME Package.InstalledCopiesRunTheMainJob
         COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/package/install.sh ${PROJECT_BINARY_DIR})
if(TARGET movant_lanes_avx2)
  add_test(NAME Package.WideCodeStaysBehindTheDispatch
           COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/package/wide_symbols.sh
                   $<TARGET_OBJECTS:movant_lanes_avx2> $<TARGET_OBJECTS:movant_lanes_avx512>)
endif()
