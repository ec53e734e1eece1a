if(NOT MOVANT_HAS_CUDA)
  add_library(movant_cuda OBJECT no_devices.cpp)
  target_link_libraries(movant_cuda PRIVATE movant_flags)
  return()
endif()

set(sources
  teams.cu solver_single.cu solver_double.cu compaction.cu library_steps.cu record_steps.cu
  cuda_engine.cpp devices.cpp libraries.cpp library_route.cpp runtime.cpp team_route.cpp)
set(MOVANT_CUDA_SOURCES ${sources} PARENT_SCOPE)
add_library(movant_cuda OBJECT ${sources})
list(FILTER sources INCLUDE REGEX "\\.cpp$")
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP movant_cuda_host)
set_target_properties(movant_cuda PROPERTIES UNITY_BUILD ${MOVANT_UNITY} UNITY_BUILD_MODE GROUP)
set_target_properties(movant_cuda PROPERTIES CUDA_RUNTIME_LIBRARY None)
target_link_libraries(movant_cuda PRIVATE movant_flags fmt::fmt CUDA::cudart_static ${CMAKE_DL_LIBS})

# For a card with no machine code, the driver compiles the PTX. Runs say so.
function(movant_architectures_but suffix result)
  set(listed ${CMAKE_CUDA_ARCHITECTURES})
  list(TRANSFORM listed REPLACE "^all.*" "${MOVANT_NVCC_KNOWS}")
  list(TRANSFORM listed REPLACE "^native$" "${MOVANT_CARD_ARCHITECTURES}")
  list(FILTER listed EXCLUDE REGEX ${suffix})
  string(REGEX MATCHALL "[0-9]+" listed "${listed}")
  list(JOIN listed "," listed)
  set(${result} "${listed}" PARENT_SCOPE)
endfunction()
movant_architectures_but(virtual machine_code)
movant_architectures_but(real ptx)
set(MOVANT_PTX_ARCHITECTURES "${ptx}" PARENT_SCOPE)
target_compile_definitions(movant_cuda PRIVATE
  "$<$<COMPILE_LANGUAGE:CXX>:MOVANT_CUDA_LIBRARIES=\"${CUDAToolkit_LIBRARY_DIR}\">"
  "$<$<COMPILE_LANGUAGE:CXX>:MOVANT_MACHINE_CODE=${machine_code};MOVANT_PTX=${ptx}>")
