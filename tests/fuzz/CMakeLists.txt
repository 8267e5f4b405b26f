# Without libFuzzer, replay.cpp runs each target on its seeds, as a test.
foreach(target fuzz_makefile fuzz_depfile fuzz_snapshot fuzz_cache)
  add_executable(${target} ${target}.cpp)
  target_link_libraries(${target} PRIVATE mk2ninja_fuzz_sandbox)
  if(MK2NINJA_FUZZ)
    target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  else()
    target_link_libraries(${target} PRIVATE mk2ninja_fuzz_replay)
    add_test(NAME ${target} COMMAND ${target} "${CMAKE_CURRENT_SOURCE_DIR}/seeds/${target}")
    set_tests_properties(${target} PROPERTIES TIMEOUT 60)
  endif()
endforeach()

add_library(mk2ninja_fuzz_sandbox OBJECT sandbox.cpp)
target_link_libraries(mk2ninja_fuzz_sandbox PUBLIC mk2ninja_test_support)
target_link_options(mk2ninja_fuzz_sandbox INTERFACE LINKER:--wrap=open)

add_library(mk2ninja_fuzz_replay OBJECT replay.cpp)
target_link_libraries(mk2ninja_fuzz_replay PUBLIC mk2ninja_test_support)
