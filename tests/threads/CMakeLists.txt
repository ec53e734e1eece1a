# The code that the threads share, under ThreadSanitizer.
get_target_property(sources movant_run SOURCES)
add_executable(movant_thread_tests)
movant_add_unit(movant_thread_tests all ${sources} threads_test.cpp)
set(others ${MOVANT_CORE})
list(REMOVE_ITEM others movant_run)
target_link_libraries(movant_thread_tests PRIVATE
  ${others} movant_cuda movant_test_support movant::BoostMath $<TARGET_NAME_IF_EXISTS:MPI::MPI_CXX>)
target_compile_options(movant_thread_tests PRIVATE -Og -fsanitize=thread)
target_link_options(movant_thread_tests PRIVATE -fsanitize=thread)
# Older sanitizers cannot start where addresses are widely randomised.
add_test(NAME Threads.DoNotRace
         COMMAND sh -c "setarch -R true && exec setarch -R \"$0\" || exec \"$0\"" $<TARGET_FILE:movant_thread_tests>)
set_tests_properties(Threads.DoNotRace PROPERTIES LABELS cpu)
