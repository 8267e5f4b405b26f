# Comparisons with GNU make: one test for each scenario file, and short property tests.

set(python "${Python3_EXECUTABLE}" -B)

file(GLOB scenario_files CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/scenarios/*.txt")
foreach(scenario_file IN LISTS scenario_files)
  get_filename_component(name "${scenario_file}" NAME_WE)
  add_test(
    NAME "scenarios.${name}"
    COMMAND ${python} "${CMAKE_CURRENT_SOURCE_DIR}/run-scenarios"
            --mk2ninja "$<TARGET_FILE:mk2ninja>" "${scenario_file}")
endforeach()

add_test(
  NAME scenarios-with-cache
  COMMAND "${CMAKE_COMMAND}" -E env MK2NINJA_CACHE=on ${python} "${CMAKE_CURRENT_SOURCE_DIR}/run-scenarios"
          --mk2ninja "$<TARGET_FILE:mk2ninja>" ${scenario_files})

add_test(
  NAME property
  COMMAND ${python} "${CMAKE_CURRENT_SOURCE_DIR}/property-test"
          --mk2ninja "$<TARGET_FILE:mk2ninja>" --seeds 60)

add_test(
  NAME hidden-inputs
  COMMAND ${python} "${CMAKE_CURRENT_SOURCE_DIR}/property-test"
          --mk2ninja "$<TARGET_FILE:mk2ninja>" --generator hidden-inputs --seeds 40)

add_test(
  NAME cache
  COMMAND ${python} "${CMAKE_CURRENT_SOURCE_DIR}/property-test"
          --mk2ninja "$<TARGET_FILE:mk2ninja>" --generator cache --seeds 40)

add_test(
  NAME language
  COMMAND ${python} "${CMAKE_CURRENT_SOURCE_DIR}/property-test"
          --mk2ninja "$<TARGET_FILE:mk2ninja>" --generator language --seeds 200)

add_test(
  NAME races
  COMMAND ${python} "${CMAKE_CURRENT_SOURCE_DIR}/race-test"
          --mk2ninja "$<TARGET_FILE:mk2ninja>" --seeds 60)

add_executable(describe-command describe_command.cpp)
target_link_libraries(describe-command PRIVATE mk2ninja_compdb)
add_test(
  NAME tools
  COMMAND ${python} "${CMAKE_CURRENT_SOURCE_DIR}/tool-test"
          --mk2ninja "$<TARGET_FILE:mk2ninja>" --describe "$<TARGET_FILE:describe-command>" --seeds 100)

add_test(
  NAME example
  COMMAND ${python} "${CMAKE_CURRENT_SOURCE_DIR}/compare-tree"
          --mk2ninja "$<TARGET_FILE:mk2ninja>" --runs 1
          --touch src/count.c --touch src/report.h --goal check --goal clean
          "${CMAKE_CURRENT_SOURCE_DIR}/../examples/wordcount")

# A day renames its tree, so it gets a copy. The objects must be make's; the times are not checked.
add_test(
  NAME workday
  COMMAND sh -ec "rm -rf day; cp -r \"$0\" day; \"$@\" day" "${CMAKE_CURRENT_SOURCE_DIR}/../examples/wordcount"
          ${python} "${CMAKE_CURRENT_SOURCE_DIR}/workday" --mk2ninja "$<TARGET_FILE:mk2ninja>"
          --source src/count.c src/main.c src/report.c --header src/report.h --tools make,ninja,run,ninja+cache)

add_test(
  NAME replay-timeline
  COMMAND sh -ec "rm -rf replay; cp -r \"$0\" replay; mkdir replay/.mk2ninja; \"$1\" --run -C replay --timeline replay.json
                  shift; \"$@\" replay.json --runs 1; \"$@\" replay.json --picture replay.svg wordcount"
          "${CMAKE_CURRENT_SOURCE_DIR}/../examples/wordcount" "$<TARGET_FILE:mk2ninja>"
          ${python} "${CMAKE_CURRENT_SOURCE_DIR}/replay-timeline" --mk2ninja "$<TARGET_FILE:mk2ninja>")

get_directory_property(tests TESTS)
set_tests_properties(${tests} PROPERTIES TIMEOUT 900)
