# Without libFuzzer the sources are still compiled, so that they keep working and clang-tidy knows
# their flags.
foreach(target fuzz_makefile fuzz_depfile fuzz_snapshot)
  if(MK2NINJA_FUZZ)
    add_executable(${target} ${target}.cpp)
    target_link_libraries(${target} PRIVATE mk2ninja_fuzz_sandbox)
    target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${target} OBJECT ${target}.cpp)
  endif()
  target_link_libraries(${target} PRIVATE mk2ninja_test_support)
endforeach()

add_library(mk2ninja_fuzz_sandbox OBJECT sandbox.cpp)
target_link_libraries(mk2ninja_fuzz_sandbox PUBLIC mk2ninja_test_support)
target_link_options(mk2ninja_fuzz_sandbox INTERFACE LINKER:--wrap=open)
