# The program, with a cycle model that executes its machine code as its GPU.
add_library(movant_gpu_model OBJECT)
movant_add_unit(movant_gpu_model all
  address_spaces.cpp bit_operations.cpp decoder.cpp float_operations.cpp integer_operations.cpp listing.cpp
  memory_operations.cpp memory_timing.cpp multiprocessor.cpp operand_parser.cpp paths.cpp pipes.cpp
  warp.cpp warp_operations.cpp)
target_link_libraries(movant_gpu_model PRIVATE movant_flags fmt::fmt)
target_compile_options(movant_gpu_model PRIVATE -O3 -march=native -frounding-math -fno-trapping-math)

movant_add_program_on_host(movant_model modelled_gpu.cpp report.cpp)
target_link_libraries(movant_model PRIVATE movant_gpu_model)
target_compile_definitions(movant_model PRIVATE MOVANT_LISTING="${MOVANT_LISTING}")
add_dependencies(movant_model movant_listing)
