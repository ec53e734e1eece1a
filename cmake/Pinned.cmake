# The releases that stand in for libraries that are missing or too old. For a machine that is
# offline, fetch them all elsewhere, and copy the folder:
#     cmake -DMOVANT_SOURCES=FOLDER -P cmake/Pinned.cmake

# Each has its version, repository and commit.
set(MOVANT_PINNED benchmark BoostMath CLI11 Eigen3 fmt GTest nlohmann_json Random123 simdjson tomlplusplus xsimd)
set(MOVANT_PIN_benchmark 1.8.3 https://github.com/google/benchmark 344117638c8ff7e239044fd0fa7085839fc03021)
set(MOVANT_PIN_BoostMath 1.83.0 https://github.com/boostorg/math 1a7be5d895d266a870af7a6ed258e5bcf9838277)
set(MOVANT_PIN_CLI11 2.4.2 https://github.com/CLIUtils/CLI11 6c7b07a878ad834957b98d0f9ce1dbe0cb204fc9)
set(MOVANT_PIN_Eigen3 3.4.0 https://gitlab.com/libeigen/eigen.git 3147391d946bb4b6c68edd901f2add6ac1f31f8c)
set(MOVANT_PIN_fmt 10.2.1 https://github.com/fmtlib/fmt e69e5f977d458f2650bb346dadf2ad30c5320281)
set(MOVANT_PIN_GTest 1.14.0 https://github.com/google/googletest f8d7d77c06936315286eb55f8de22cd23c188571)
set(MOVANT_PIN_nlohmann_json 3.11.3 https://github.com/nlohmann/json 9cca280a4d0ccf0c08f47a99aa71d1b0e52f8d03)
set(MOVANT_PIN_Random123 1.14.0 https://github.com/DEShawResearch/random123 726a093cd9a73f3ec3c8d7a70ff10ed8efec8d13)
set(MOVANT_PIN_simdjson 3.12.3 https://github.com/simdjson/simdjson 7382dc2be88e53fbc35cb50369b831855656f0fd)
set(MOVANT_PIN_tomlplusplus 3.4.0 https://github.com/marzer/tomlplusplus 30172438cee64926dc41fdd9c11fb3ba5b2ba9de)
set(MOVANT_PIN_xsimd 13.2.0 https://github.com/xtensor-stack/xsimd 1f8dd9c8e162968d9b4ff0251c56d431b8777f36)

# Sets `result` to the folder of the pinned release, which it downloads if that is absent.
# FetchContent would clone the whole history to reach a commit, once for each build folder.
function(movant_fetch name result)
  list(POP_FRONT MOVANT_PIN_${name} version repository commit)
  get_filename_component(folder "${MOVANT_SOURCES}/${name}-${version}" ABSOLUTE)
  set(${result} "${folder}" PARENT_SCOPE)
  if(EXISTS "${folder}")
    return()
  endif()

  set(remedy
    "Install ${name} ${version}. Or run `cmake -DMOVANT_SOURCES=FOLDER -P cmake/Pinned.cmake` on a "
    "machine that is online, copy FOLDER here, and name it in the environment variable MOVANT_SOURCES.")
  if(DEFINED MOVANT_FETCH AND NOT MOVANT_FETCH)
    message(FATAL_ERROR "movant: ${name} is missing or too old, and MOVANT_FETCH is OFF. " ${remedy})
  endif()
  message(STATUS "movant: fetching ${name} ${version}")
  set(partial "${folder}.partial")
  file(REMOVE_RECURSE "${partial}")
  file(MAKE_DIRECTORY "${partial}")
  foreach(arguments "init" "fetch;--depth=1;${repository};${commit}" "checkout;${commit}")
    execute_process(COMMAND git ${arguments} WORKING_DIRECTORY "${partial}" TIMEOUT 300
                    RESULT_VARIABLE status OUTPUT_QUIET ERROR_VARIABLE cause)
    if(NOT status EQUAL 0)
      file(REMOVE_RECURSE "${partial}")
      message(FATAL_ERROR "movant: git cannot fetch ${name} from ${repository} (${status}): ${cause}\n" ${remedy})
    endif()
  endforeach()
  file(REMOVE_RECURSE "${partial}/.git")
  file(RENAME "${partial}" "${folder}")
endfunction()

if(CMAKE_SCRIPT_MODE_FILE STREQUAL CMAKE_CURRENT_LIST_FILE)
  if(NOT MOVANT_SOURCES)
    message(FATAL_ERROR "Usage: cmake -DMOVANT_SOURCES=FOLDER -P cmake/Pinned.cmake")
  endif()
  foreach(name IN LISTS MOVANT_PINNED)
    movant_fetch(${name} folder)
  endforeach()
endif()
