if(NOT MOVANT_HAS_CUDA)
  add_library(movant_cuda OBJECT no_devices.cpp)
  target_link_libraries(movant_cuda PRIVATE movant_flags)
  return()
endif()

set(sources
  solver_single.cu solver_double.cu fused_single.cu compaction.cu library_steps.cu record_steps.cu
  cuda_engine.cpp devices.cpp libraries.cpp library_route.cpp runtime.cpp workload.cpp)
set(MOVANT_CUDA_SOURCES ${sources} PARENT_SCOPE)
add_library(movant_cuda OBJECT ${sources})
list(FILTER sources INCLUDE REGEX "\\.cpp$")
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP movant_cuda_host)
set_target_properties(movant_cuda PROPERTIES UNITY_BUILD ${MOVANT_UNITY} UNITY_BUILD_MODE GROUP)
set_target_properties(movant_cuda PROPERTIES CUDA_RUNTIME_LIBRARY None)
target_link_libraries(movant_cuda PRIVATE movant_flags fmt::fmt CUDA::cudart_static ${CMAKE_DL_LIBS})
target_compile_definitions(movant_cuda PRIVATE MOVANT_CUDA_LIBRARIES="${CUDAToolkit_LIBRARY_DIR}")
