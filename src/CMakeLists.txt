add_compile_options(-Wall -Wextra -Wconversion -Wno-missing-field-initializers
  -ffunction-sections -fdata-sections)
if(MK2NINJA_WERROR)
  add_compile_options(-Werror)
endif()
# GCC limits how far inlining may grow a large unit, and a batch of sources would stop short of what
# each gets alone. That costs 5 percent when makefiles are evaluated.
if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT MK2NINJA_SANITIZE)
  add_compile_options(--param=inline-unit-growth=100)
endif()

# A layer is a folder and a library. It may use only the layers named before it.
set(below)
foreach(layer base os trace facts command make/syntax make/eval make/graph make/snapshot
    reuse exec history ui audit compdb ninja cli)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  cmake_path(GET layer FILENAME name)
  add_library(mk2ninja_${name} STATIC ${sources})
  target_link_libraries(mk2ninja_${name} PUBLIC ${below})
  set(below mk2ninja_${name})
endforeach()

target_include_directories(mk2ninja_base PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(mk2ninja_base PRIVATE mk2ninja_re2 mk2ninja_xxhash Threads::Threads)
# Debian has fmt only as a shared library.
target_link_libraries(mk2ninja_history PRIVATE fmt::fmt-header-only)
target_link_libraries(mk2ninja_ui PRIVATE fmt::fmt-header-only)
target_link_libraries(mk2ninja_ninja PRIVATE fmt::fmt-header-only)
target_link_libraries(mk2ninja_cli PRIVATE Boost::program_options)
set_source_files_properties(base/version.cpp PROPERTIES COMPILE_DEFINITIONS
  "MK2NINJA_VERSION=\"${PROJECT_VERSION}\";MK2NINJA_HOST=\"${CMAKE_SYSTEM_PROCESSOR}-pc-linux-gnu\"")
# AddressSanitizer cannot clear its marks from a stack as deep as our limits allow, and would report
# them after an exception. So the code that recurses that far has its heap checked, but not its stack.
if(MK2NINJA_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  target_compile_options(mk2ninja_eval PRIVATE --param=asan-stack=0)
  set_source_files_properties(make/graph/node.cpp make/graph/resolver.cpp exec/builder.cpp
    ninja/lower/survey.cpp PROPERTIES COMPILE_OPTIONS --param=asan-stack=0)
endif()

add_executable(mk2ninja main.cpp)
target_link_libraries(mk2ninja PRIVATE mk2ninja_cli)
# The id tells the caches of one build from those of another.
target_link_options(mk2ninja PRIVATE LINKER:--build-id LINKER:--gc-sections)
set_target_properties(mk2ninja PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(is_static)
  target_link_options(mk2ninja PRIVATE -static)
endif()
add_custom_command(TARGET mk2ninja POST_BUILD
  COMMAND ${CMAKE_COMMAND} -E create_symlink mk2ninja ${PROJECT_BINARY_DIR}/mk2ninja-make)
