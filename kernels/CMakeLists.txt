add_library(movant_kernels OBJECT)
movant_add_unit(movant_kernels all layout.cpp record.cpp cpu/cpu_engine.cpp)
target_link_libraries(movant_kernels PRIVATE movant_flags)
set(MOVANT_CPU_TARGETS movant_kernels)

# The lanes are compiled once for each instruction set, and one is chosen at run time.
macro(movant_add_lanes name)
  add_library(movant_lanes_${name} OBJECT cpu/lanes.cpp)
  target_link_libraries(movant_lanes_${name} PRIVATE movant_flags)
  target_include_directories(movant_lanes_${name} SYSTEM PRIVATE ${MOVANT_XSIMD_INCLUDE})
  target_compile_options(movant_lanes_${name} PRIVATE -Wdouble-promotion ${ARGN})
  list(APPEND MOVANT_CPU_TARGETS movant_lanes_${name})
endmacro()

movant_add_lanes(baseline -O2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # It pays to interleave the chains of multiply-adds before registers are allocated.
  set(interleave "$<$<CXX_COMPILER_ID:GNU>:-fschedule-insns;-fsched-pressure>")
  movant_add_lanes(avx2 -DMOVANT_SET_AVX2 -mavx2 -mfma -mtune=skylake "${interleave}")
  # GCC 12 warns about its own AVX-512 headers.
  movant_add_lanes(avx512 -DMOVANT_SET_AVX512 -mavx512f -mavx512dq -mfma -mtune=skylake-avx512
                   -mprefer-vector-width=512 "${interleave}"
                   "$<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized;-Wno-maybe-uninitialized>")
endif()
set(MOVANT_CPU_TARGETS ${MOVANT_CPU_TARGETS} PARENT_SCOPE)

add_subdirectory(cuda)
set(MOVANT_CUDA_SOURCES ${MOVANT_CUDA_SOURCES} PARENT_SCOPE)
