add_library(movant_kernels OBJECT)
movant_add_unit(movant_kernels all data/record.cpp data/operations.cpp cpu/cpu_engine.cpp cuda/workload.cpp)
target_link_libraries(movant_kernels PRIVATE movant_flags)
set(MOVANT_CPU_TARGETS movant_kernels)

# The lanes are compiled once for each instruction set, and one is chosen at run time.
macro(movant_add_lanes name)
  add_library(movant_lanes_${name} OBJECT cpu/lanes.cpp)
  target_link_libraries(movant_lanes_${name} PRIVATE movant_flags movant::xsimd)
  # Without the alignment, a change to one kernel moves the others, and their speed by 2%.
  target_compile_options(movant_lanes_${name} PRIVATE -Wdouble-promotion -falign-functions=64 ${ARGN})
  list(APPEND MOVANT_CPU_TARGETS movant_lanes_${name})
endmacro()

# A native build has this CPU's fastest set, and the baseline, so that it still runs on any other.
# The tests add the sets in between.
set(wide_sets "")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(wide_sets avx512 avx2)
  if(MOVANT_INSTRUCTION_SETS STREQUAL "native" AND NOT CMAKE_CROSSCOMPILING)
    file(STRINGS /proc/cpuinfo features REGEX "^flags" LIMIT_COUNT 1)
    if(NOT features MATCHES " avx2")
      set(wide_sets "")
    elseif(NOT features MATCHES " avx512dq")
      set(wide_sets avx2)
    elseif(NOT MOVANT_TESTS)
      set(wide_sets avx512)
    endif()
  endif()
endif()

movant_add_lanes(baseline -O2)
# It pays to interleave the chains of multiply-adds before registers are allocated.
set(interleave "$<$<CXX_COMPILER_ID:GNU>:-fschedule-insns;-fsched-pressure>")
if(avx2 IN_LIST wide_sets)
  movant_add_lanes(avx2 -DMOVANT_SET_AVX2 -mavx2 -mfma -mtune=skylake "${interleave}")
  target_compile_definitions(movant_kernels PRIVATE MOVANT_WITH_AVX2)
endif()
if(avx512 IN_LIST wide_sets)
  # GCC 12 warns about its own AVX-512 headers.
  movant_add_lanes(avx512 -DMOVANT_SET_AVX512 -mavx512f -mavx512cd -mavx512dq -mfma -mtune=skylake-avx512
                   -mprefer-vector-width=512 "${interleave}"
                   "$<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized;-Wno-maybe-uninitialized>")
  target_compile_definitions(movant_kernels PRIVATE MOVANT_WITH_AVX512)
endif()
set(MOVANT_CPU_TARGETS ${MOVANT_CPU_TARGETS} PARENT_SCOPE)

add_subdirectory(cuda)
set(MOVANT_PTX_ARCHITECTURES "${MOVANT_PTX_ARCHITECTURES}" PARENT_SCOPE)
set(MOVANT_CUDA_SOURCES ${MOVANT_CUDA_SOURCES} PARENT_SCOPE)
