# The package's extension. It uses the public API and the tables of keys and columns, and enters the
# command line.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

# With nanobind's backend as a package of its own, one wheel serves every Python from 3.10 on.
nanobind_add_module(movant_python NB_SUPPRESS_WARNINGS NOMINSIZE BACKEND_MODULE nanobind_backend)
movant_add_folders(movant_python all bindings)
target_link_libraries(movant_python PRIVATE movant_host_flags movant_cli ${MOVANT_CORE} movant_cuda)
target_compile_options(movant_python PRIVATE -O1)
set_target_properties(movant_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY movant)

if(NOT SKBUILD)
  # With this folder on PYTHONPATH, the package runs from its sources.
  file(GLOB sources CONFIGURE_DEPENDS movant/*.py)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/movant)
  foreach(source IN LISTS sources)
    cmake_path(GET source FILENAME name)
    file(CREATE_LINK ${source} ${CMAKE_CURRENT_BINARY_DIR}/movant/${name} SYMBOLIC)
  endforeach()
  return()
endif()

# The wheel carries every library that a bare system lacks. RPATH, unlike RUNPATH, also finds the
# libraries that those need.
set_target_properties(movant_python PROPERTIES INSTALL_RPATH "$ORIGIN/libraries")
target_link_options(movant_python PRIVATE LINKER:--disable-new-dtags,--as-needed)
install(TARGETS movant_python LIBRARY DESTINATION movant COMPONENT python)
install(CODE [[
  file(GET_RUNTIME_DEPENDENCIES MODULES "$<TARGET_FILE:movant_python>" RESOLVED_DEPENDENCIES_VAR libraries
       PRE_EXCLUDE_REGEXES "^ld-linux" "^lib(c|m|dl|rt|pthread|resolv|gcc_s|stdc\\+\\+)\\.so")
  file(MAKE_DIRECTORY "${CMAKE_INSTALL_PREFIX}/movant/libraries")
  foreach(library IN LISTS libraries)
    cmake_path(GET library FILENAME name)
    file(COPY_FILE "${library}" "${CMAKE_INSTALL_PREFIX}/movant/libraries/${name}")
  endforeach()
]] COMPONENT python)
