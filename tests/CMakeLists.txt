include(GoogleTest)

# A layer that cannot be built here shows as skipped.
function(movant_skip_layer label name)
  add_test(NAME ${name} COMMAND false)
  set_tests_properties(${name} PROPERTIES LABELS ${label} SKIP_RETURN_CODE 1)
endfunction()

add_library(movant_test_support STATIC)
movant_add_unit(movant_test_support all support/scratch.cpp support/studies.cpp support/process.cpp)
target_link_libraries(movant_test_support PUBLIC
  movant_host_flags Eigen3::Eigen GTest::gmock_main)
target_compile_definitions(movant_test_support PRIVATE
  MOVANT_SOURCE="${PROJECT_SOURCE_DIR}" MOVANT_PROGRAM="$<TARGET_FILE:movant_program>")
target_compile_options(movant_test_support PRIVATE -O0)
add_dependencies(movant_test_support movant_program)

# It runs on the real backends and on the stand-in.
add_library(movant_test_suite OBJECT backend/suite.cpp)
target_link_libraries(movant_test_suite PUBLIC movant_test_support)
target_compile_options(movant_test_suite PRIVATE -O0)

add_executable(movant_tests)
movant_add_folders(movant_tests mathematics kernels)
movant_add_folders(movant_tests schemes schemes)
movant_add_folders(movant_tests product files cli)
movant_add_unit(movant_tests product backend/real_targets.cpp)
target_link_libraries(movant_tests PRIVATE ${MOVANT_CORE} movant_cuda movant_reference_checks movant_test_suite movant::xsimd)
target_compile_options(movant_tests PRIVATE -Og)
target_compile_definitions(movant_tests PRIVATE
  MOVANT_MPIEXEC="$<$<BOOL:${MOVANT_HAS_MPI}>:${MPIEXEC_EXECUTABLE}>")
gtest_discover_tests(movant_tests TEST_FILTER -Gpu/* DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES LABELS cpu)
gtest_discover_tests(movant_tests TEST_FILTER Gpu/* DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES LABELS gpu)

add_subdirectory(threads)
add_subdirectory(checked)

if(MOVANT_HAS_CUDA AND MOVANT_LAPACKE_LIBRARY AND MOVANT_BLAS_LIBRARY)
  add_subdirectory(cuda_on_host)
else()
  movant_skip_layer(cuda-on-host CudaOnHost.NeedsTheToolkitLapackeAndBlas)
endif()
if(TARGET movant_stand_in AND MOVANT_PTX_ARCHITECTURES)
  add_subdirectory(ptx)
else()
  movant_skip_layer(ptx Ptx.NeedsTheStandInAndABuildWithPtx)
endif()
include(gpu_model/MachineCode.cmake)
if(TARGET movant_ptx AND TARGET movant_listing)
  add_subdirectory(gpu_model)
else()
  movant_skip_layer(machine-code MachineCode.NeedsThePtxLayerAndADisassembler)
endif()

if(MOVANT_PYTHON)
  add_subdirectory(python)
else()
  movant_skip_layer(python Python.NeedsItsHeadersAndVenv)
endif()

set(package ${CMAKE_CURRENT_SOURCE_DIR}/package)
if(TARGET movant_machine_code)
  add_test(NAME Package.TheTeamsKernelsDoNotSpill COMMAND bash ${package}/no_spills.sh ${MOVANT_PTXAS_REPORTS})
  set_tests_properties(Package.TheTeamsKernelsDoNotSpill PROPERTIES LABELS machine-code)
else()
  movant_skip_layer(machine-code Package.TheTeamsKernelsDoNotSpill)
endif()
add_test(NAME Package.InstalledCopiesRunTheMainJob COMMAND bash ${package}/install.sh ${PROJECT_BINARY_DIR})
add_test(NAME Package.CudaIsChosenOrItsAbsenceExplained
         COMMAND ${CMAKE_COMMAND} -DSCRATCH=${CMAKE_CURRENT_BINARY_DIR}/mock-tools -P ${package}/choose_cuda.cmake)
add_test(NAME Package.FoldersUseOnlyTheLayersBelowThem COMMAND bash ${package}/layers.sh)
add_test(NAME Package.PinnedReleasesAreFetchedOrReused COMMAND bash ${package}/fetch.sh)
set(wide_objects ${MOVANT_CPU_TARGETS})
list(FILTER wide_objects INCLUDE REGEX avx)
list(TRANSFORM wide_objects REPLACE ".+" "$<TARGET_OBJECTS:\\0>")
if(wide_objects)
  add_test(NAME Package.WideCodeStaysBehindTheDispatch COMMAND bash ${package}/wide_symbols.sh ${wide_objects})
endif()
