set(sanitizers -g1 -O1 -UNDEBUG -fsanitize=fuzzer-no-link,address,undefined,float-cast-overflow -fno-sanitize-recover=all)
foreach(target movant_io movant_run movant_commands)
  target_compile_options(${target} PRIVATE ${sanitizers})
endforeach()

add_executable(movant_fuzz readers.cpp)
target_compile_options(movant_fuzz PRIVATE ${sanitizers})
target_link_options(movant_fuzz PRIVATE -fsanitize=fuzzer,address,undefined)
target_link_libraries(movant_fuzz PRIVATE ${MOVANT_CORE} movant_cuda)
