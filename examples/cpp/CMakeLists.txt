cmake_minimum_required(VERSION 3.22)
project(compare CXX)

set(MOVANT_GIT "" CACHE STRING "A git URL to build movant from, in place of an installed copy")
if(MOVANT_GIT)
  include(FetchContent)
  FetchContent_Declare(movant GIT_REPOSITORY ${MOVANT_GIT} GIT_TAG origin/main)
  FetchContent_MakeAvailable(movant)
else()
  find_package(movant REQUIRED)
endif()

add_executable(compare compare.cpp)
target_link_libraries(compare PRIVATE movant::movant)
