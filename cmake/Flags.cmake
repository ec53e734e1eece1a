# What all of movant's own code is compiled with.
add_library(movant_flags INTERFACE)
target_include_directories(movant_flags INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(movant_flags INTERFACE movant::Random123)
# Philox needs none of the intrinsics, whose headers are slow to parse and break older nvcc.
target_compile_definitions(movant_flags INTERFACE R123_USE_SSE=0 R123_USE_AES_NI=0)

# Without contraction a multiply-add is fused only where it is written as one, so results do not
# depend on the compiler's choices.
set(cxx_flags -Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno)
# A new value of an enum does not compile until every switch has its case.
list(APPEND cxx_flags -Werror=switch)
# The PTX stays uncompressed, so that tests can execute the very text that the driver gets.
set(cuda_flags --fmad=false -ftz=true -Xfatbin=-compress=false -Wno-deprecated-gpu-targets
               -Xcompiler=-Wall,-Wextra,-fvisibility=hidden)
if(MOVANT_WERROR)
  list(APPEND cxx_flags -Werror)
  list(APPEND cuda_flags -Werror=all-warnings)
endif()
target_compile_options(movant_flags INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:${cxx_flags}>" "$<$<COMPILE_LANGUAGE:CUDA>:${cuda_flags}>")

# A project that fetches movant with no build type still gets a fast solver.
target_compile_options(movant_flags INTERFACE "$<$<CONFIG:>:-O3;-DNDEBUG>")

# Adds sources to a target as one unit of compilation, so that their headers are parsed once.
function(movant_add_unit target unit)
  target_sources(${target} PRIVATE ${ARGN})
  set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP ${target}_${unit})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${MOVANT_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# As that, for every .cpp file in some folders.
function(movant_add_folders target unit)
  list(TRANSFORM ARGN APPEND /*.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  movant_add_unit(${target} ${unit} ${sources})
endfunction()
