if(NOT MOVANT_LAPACKE_LIBRARY)
  message(STATUS "movant: without the benchmarks, which need LAPACKE (apt install liblapacke-dev)")
  return()
endif()

# Single kernels are compiled for this machine's widest instruction set.
add_library(movant_bench_lanes OBJECT)
movant_add_unit(movant_bench_lanes lanes kernels.cpp peak.cpp special_forms.cpp)
target_link_libraries(movant_bench_lanes PRIVATE movant_flags movant::xsimd benchmark::benchmark)
target_compile_options(movant_bench_lanes PRIVATE -march=native -Wno-uninitialized $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)

add_executable(movant_bench)
movant_add_unit(movant_bench plain counterparts.cpp host_work.cpp operations.cpp scaling.cpp)
target_link_libraries(movant_bench PRIVATE
  ${MOVANT_CORE} movant_cuda movant_reference_checks movant_bench_lanes benchmark::benchmark_main ${MOVANT_LAPACKE_LIBRARY})
target_compile_options(movant_bench PRIVATE -O2)
