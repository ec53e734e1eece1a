# The CPU kernels as a debug build has them: they stop at an index out of bounds or a stale value.
get_target_property(sources movant_kernels SOURCES)
list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/kernels/)
set(others ${MOVANT_CORE})
list(REMOVE_ITEM others ${MOVANT_CPU_TARGETS})

add_executable(movant_checked_tests ${PROJECT_SOURCE_DIR}/kernels/cpu/lanes.cpp)
movant_add_unit(movant_checked_tests all ${sources} checks_test.cpp)
target_link_libraries(movant_checked_tests PRIVATE ${others} movant_cuda movant_test_suite movant::xsimd)
target_compile_options(movant_checked_tests PRIVATE -UNDEBUG -O1)
gtest_discover_tests(movant_checked_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES LABELS checked)
