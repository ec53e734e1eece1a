# Assembles the PTX in the real objects for sm_89, as a driver would, and disassembles the result.
# Where the tools allow, it makes these targets and sets these variables:
#   movant_machine_code   MOVANT_PTXAS_REPORTS   each kernel's registers and spills
#   movant_listing        MOVANT_LISTING         what the model executes
set(MOVANT_WANTS_DISASSEMBLER OFF CACHE INTERNAL "For scripts/install-disassembler.sh")
string(REPLACE "," ";" early_enough "${MOVANT_PTX_ARCHITECTURES}")
list(FILTER early_enough INCLUDE REGEX "^[0-8][0-9]$")
find_program(python python3 NO_CACHE)
find_program(ptxas ptxas HINTS ${CUDAToolkit_BIN_DIR} NO_CACHE)
if(NOT (early_enough AND python AND ptxas AND 89 IN_LIST MOVANT_NVCC_KNOWS))
  return()
endif()

set(script ${PROJECT_SOURCE_DIR}/scripts/machine_code.py)
set(folder ${PROJECT_BINARY_DIR}/tests/machine-code)
file(MAKE_DIRECTORY ${folder})
set(names ${MOVANT_CUDA_SOURCES})
list(FILTER names INCLUDE REGEX "\\.cu$")
list(TRANSFORM names REPLACE "^(.*/)?(.*)\\.cu$" "\\2")

foreach(name IN LISTS names)
  set(object "$<FILTER:$<TARGET_OBJECTS:movant_cuda>,INCLUDE,/${name}[.]cu[.]o$>")
  add_custom_command(OUTPUT ${folder}/${name}.ptx DEPENDS ${object} ${script} VERBATIM
    COMMAND ${python} ${script} extract ${object} ${folder}/${name}.ptx)
  add_custom_command(OUTPUT ${folder}/${name}.cubin ${folder}/${name}.report DEPENDS ${folder}/${name}.ptx
    WORKING_DIRECTORY ${folder} VERBATIM COMMENT "Assembling ${name}.cu for sm_89"
    COMMAND sh -c "\"$0\" -arch=sm_89 --fmad=false -v -o $1.cubin $1.ptx 2> $1.report || ! cat $1.report"
            ${ptxas} ${name})
  list(APPEND MOVANT_PTXAS_REPORTS ${folder}/${name}.report)
endforeach()
add_custom_target(movant_machine_code ALL DEPENDS ${MOVANT_PTXAS_REPORTS})
add_dependencies(movant_machine_code movant_cuda)

# cuobjdump cannot disassemble without nvdisasm.
foreach(tools ${CUDAToolkit_BIN_DIR} ${PROJECT_BINARY_DIR}/disassembler/nvidia/cu13/bin)
  if(EXISTS ${tools}/cuobjdump AND EXISTS ${tools}/nvdisasm)
    set(cuobjdump ${tools}/cuobjdump)
    break()
  endif()
endforeach()
if(NOT cuobjdump)
  set(MOVANT_WANTS_DISASSEMBLER ON CACHE INTERNAL "For scripts/install-disassembler.sh")
  return()
endif()

foreach(name IN LISTS names)
  set(inputs ${folder}/${name}.cubin ${folder}/${name}.report)
  add_custom_command(OUTPUT ${folder}/${name}.listing DEPENDS ${inputs} ${script} VERBATIM
    COMMAND ${python} ${script} list ${cuobjdump} ${inputs} ${folder}/${name}.listing)
  list(APPEND listings ${folder}/${name}.listing)
endforeach()
set(MOVANT_LISTING ${folder}/listing.txt)
add_custom_command(OUTPUT ${MOVANT_LISTING} DEPENDS ${listings} VERBATIM
  COMMAND sh -c "cat \"$@\" > \"$0\"" ${MOVANT_LISTING} ${listings})
add_custom_target(movant_listing DEPENDS ${MOVANT_LISTING})
add_dependencies(movant_listing movant_machine_code)
