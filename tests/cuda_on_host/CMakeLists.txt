# The real CUDA sources as plain C++, against the stand-in, under AddressSanitizer and UBSan.
find_library(MOVANT_BLAS_LIBRARY NAMES openblas blas REQUIRED)

add_library(movant_stand_in_flags INTERFACE)
target_link_libraries(movant_stand_in_flags INTERFACE movant_flags)
target_compile_options(movant_stand_in_flags INTERFACE
  -O1 -UNDEBUG -fsanitize=address,undefined -fno-sanitize=null,vptr -fno-sanitize-recover=all
  $<$<CXX_COMPILER_ID:GNU>:--param=asan-instrumentation-with-call-threshold=0>)
target_link_options(movant_stand_in_flags INTERFACE -fsanitize=address,undefined)
target_include_directories(movant_stand_in_flags INTERFACE include)
list(TRANSFORM CUDAToolkit_INCLUDE_DIRS APPEND /cccl OUTPUT_VARIABLE thrust_folders)
target_include_directories(movant_stand_in_flags SYSTEM INTERFACE ${CUDAToolkit_INCLUDE_DIRS} ${thrust_folders})

add_library(movant_stand_in SHARED)
movant_add_unit(movant_stand_in all libraries.cpp runtime.cpp)
target_link_libraries(movant_stand_in PUBLIC movant_stand_in_flags PRIVATE ${MOVANT_LAPACKE_LIBRARY} ${MOVANT_BLAS_LIBRARY})
set_target_properties(movant_stand_in PROPERTIES CXX_VISIBILITY_PRESET default)

# The backend opens the libraries by these names.
file(GLOB libraries RELATIVE ${CUDAToolkit_LIBRARY_DIR}
     ${CUDAToolkit_LIBRARY_DIR}/libcublas.so.* ${CUDAToolkit_LIBRARY_DIR}/libcusolver.so.*)
foreach(name IN LISTS libraries)
  file(CREATE_LINK libmovant_stand_in.so ${CMAKE_CURRENT_BINARY_DIR}/${name} SYMBOLIC)
endforeach()

add_executable(movant_cuda_on_host_tests)
list(TRANSFORM MOVANT_CUDA_SOURCES PREPEND ${PROJECT_SOURCE_DIR}/kernels/cuda/ OUTPUT_VARIABLE backend)
set_source_files_properties(${backend} PROPERTIES LANGUAGE CXX)
set(launchers ${backend})
list(FILTER launchers INCLUDE REGEX "\\.cu$")
list(FILTER backend EXCLUDE REGEX "\\.cu$")
movant_add_unit(movant_cuda_on_host_tests launchers ${launchers})
movant_add_unit(movant_cuda_on_host_tests tests ${backend} device_test.cpp stand_in_test.cpp)
target_compile_definitions(movant_cuda_on_host_tests PRIVATE
  THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_CPP MOVANT_CUDA_LIBRARIES="${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(movant_cuda_on_host_tests PRIVATE
  ${MOVANT_CORE} movant_test_suite movant_stand_in ${CMAKE_DL_LIBS})
gtest_discover_tests(movant_cuda_on_host_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES LABELS cuda-on-host ENVIRONMENT OPENBLAS_NUM_THREADS=1)
