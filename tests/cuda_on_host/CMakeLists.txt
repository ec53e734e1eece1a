# The real CUDA sources as plain C++, against the stand-in, under AddressSanitizer and UBSan.
function(movant_add_stand_in target)
  add_library(${target} SHARED)
  movant_add_unit(${target} all ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/libraries.cpp ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/runtime.cpp)
  target_include_directories(${target} SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})
  target_compile_options(${target} PRIVATE -Og)
  target_link_libraries(${target} PUBLIC movant_flags PRIVATE ${MOVANT_LAPACKE_LIBRARY} ${MOVANT_BLAS_LIBRARY})
  set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET default)
endfunction()

movant_add_stand_in(movant_stand_in)
target_compile_options(movant_stand_in PUBLIC
  -UNDEBUG -fsanitize=address,undefined -fno-sanitize=null,vptr -fno-sanitize-recover=all
  $<$<CXX_COMPILER_ID:GNU>:--param=asan-instrumentation-with-call-threshold=0>)
target_compile_options(movant_stand_in INTERFACE -O1)
target_link_options(movant_stand_in PUBLIC -fsanitize=address,undefined)
target_include_directories(movant_stand_in INTERFACE include)
list(TRANSFORM CUDAToolkit_INCLUDE_DIRS APPEND /cccl OUTPUT_VARIABLE thrust_folders)
target_include_directories(movant_stand_in SYSTEM INTERFACE ${thrust_folders})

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
movant_add_unit(movant_cuda_on_host_tests tests ${backend} device_test.cpp routes_test.cpp stand_in_test.cpp)
target_compile_definitions(movant_cuda_on_host_tests PRIVATE
  THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_CPP MOVANT_CUDA_LIBRARIES="${CMAKE_CURRENT_BINARY_DIR}"
  MOVANT_MACHINE_CODE=86 MOVANT_PTX=75)
target_link_libraries(movant_cuda_on_host_tests PRIVATE
  ${MOVANT_CORE} movant_test_suite movant_stand_in ${CMAKE_DL_LIBS})
gtest_discover_tests(movant_cuda_on_host_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES LABELS cuda-on-host ENVIRONMENT OPENBLAS_NUM_THREADS=1)
