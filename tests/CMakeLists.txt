add_compile_options(-Wall -Wextra -Wno-missing-field-initializers)

add_subdirectory(unit)
add_subdirectory(fuzz)

# Tests of the whole program: one for each file.
file(GLOB program_tests CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/program/test_*.py")
foreach(file IN LISTS program_tests)
  get_filename_component(name "${file}" NAME_WE)
  string(REGEX REPLACE "^test_" "program." name "${name}")
  add_test(NAME "${name}" COMMAND "${Python3_EXECUTABLE}" -B "${CMAKE_CURRENT_SOURCE_DIR}/program/run.py" "${file}")
  set_tests_properties("${name}" PROPERTIES TIMEOUT 900 ENVIRONMENT "MK2NINJA=$<TARGET_FILE:mk2ninja>")
endforeach()
