# A test for each file, so that one that lacks its library shows as skipped.
file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
set(tests Python.Ruff Python.Format Python.Mypy)
foreach(file IN LISTS files)
  add_test(NAME Python.${file} COMMAND ${Python_EXECUTABLE} -m pytest -q -p no:cacheprovider tests/python/${file})
  set_tests_properties(Python.${file} PROPERTIES SKIP_RETURN_CODE 5)
  list(APPEND tests Python.${file})
endforeach()
add_test(NAME Python.Ruff COMMAND ${Python_EXECUTABLE} -m ruff check .)
add_test(NAME Python.Format COMMAND ${Python_EXECUTABLE} -m ruff format --check --exclude *.md .)
add_test(NAME Python.Mypy COMMAND ${Python_EXECUTABLE} -m mypy)
set_tests_properties(${tests} PROPERTIES LABELS python WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;MOVANT_PROGRAM=$<TARGET_FILE:movant_program>;MPLBACKEND=Agg")
