cmake_minimum_required(VERSION 3.22)
project(movant VERSION 0.3.0 LANGUAGES C CXX
        DESCRIPTION "Monte Carlo for full-duplex multi-user MIMO with movable antennas")

set(MOVANT_CUDA AUTO CACHE STRING "Build the CUDA backend: ON, OFF or AUTO")
set(MOVANT_MPI AUTO CACHE STRING "Build with MPI: ON, OFF or AUTO")
set(MOVANT_MATIO AUTO CACHE STRING "Build with matio, for .mat files: ON, OFF or AUTO")
set(MOVANT_GPUS native CACHE STRING "The GPUs to build for: native or all")
set(MOVANT_INSTRUCTION_SETS native CACHE STRING "The CPU instruction sets to build for: native or all")
set(MOVANT_FETCH AUTO CACHE STRING "Use pinned releases of the libraries: ON, OFF or AUTO")
set(MOVANT_SOURCES "" CACHE PATH "The folder of those releases; by default within the build folder")
option(MOVANT_TESTS "Build the tests" OFF)
option(MOVANT_BENCHMARKS "Build the kernel benchmarks" OFF)
option(MOVANT_PYTHON "Build the Python package; needs nanobind" OFF)
option(MOVANT_FUZZERS "Build the fuzzers; needs Clang" OFF)
option(MOVANT_WERROR "Treat warnings as errors" OFF)
option(MOVANT_UNITY "Compile the host code in a few large units, which is faster" ON)

foreach(option MOVANT_GPUS MOVANT_INSTRUCTION_SETS)
  if(NOT ${option} MATCHES "^(native|all)$")
    message(FATAL_ERROR "movant: ${option} is '${${option}}', not native or all")
  endif()
endforeach()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 11)
  message(FATAL_ERROR "movant needs GCC 11 or later, and ${CMAKE_CXX_COMPILER} is ${CMAKE_CXX_COMPILER_VERSION}. "
          "Load a newer one (`module load gcc`), name it in CXX, and remove ${CMAKE_BINARY_DIR}.")
endif()

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(cmake/Dependencies.cmake)
include(cmake/Cuda.cmake)
include(cmake/Flags.cmake)

# Ninja compiles in this order, and the last files are short, so the cores finish together.
add_subdirectory(host)
add_subdirectory(reference)
add_subdirectory(kernels)

# Everything but the GPU backend, for which the tests also have a stand-in. The baseline
# instruction set comes first, so that the linker prefers its copy of any shared inline function.
set(MOVANT_CORE movant_io movant_run movant_commands movant_reference ${MOVANT_CPU_TARGETS})

add_library(movant SHARED)
add_library(movant::movant ALIAS movant)
target_link_libraries(movant PRIVATE "$<BUILD_INTERFACE:${MOVANT_CORE};movant_cuda>")
target_include_directories(movant INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(movant INTERFACE cxx_std_17)
set_target_properties(movant PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

# The program holds the library's code, so that it can be copied to a cluster as one file.
add_executable(movant_program)
add_executable(movant::program ALIAS movant_program)
target_link_libraries(movant_program PRIVATE movant_main movant_cli ${MOVANT_CORE} movant_cuda)
set_target_properties(movant_program PROPERTIES OUTPUT_NAME movant EXPORT_NAME program)

include(cmake/Install.cmake)

if(MOVANT_PYTHON)
  add_subdirectory(python)
endif()
if(MOVANT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(MOVANT_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(MOVANT_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
