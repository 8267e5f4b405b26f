cmake_minimum_required(VERSION 3.20)
project(mk2ninja VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "Translates GNU makefiles to Ninja, or runs them directly")

option(BUILD_TESTING "Build the tests" ON)
option(MK2NINJA_WERROR "Treat warnings in src/ as errors" OFF)
option(MK2NINJA_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(MK2NINJA_FUZZ "Build the libFuzzer targets (needs Clang)" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(MK2NINJA_SANITIZE OR MK2NINJA_FUZZ)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1 -D_GLIBCXX_ASSERTIONS")
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()
if(MK2NINJA_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# Libraries are linked statically because a recursive build starts the program hundreds of times.
set(Boost_USE_STATIC_LIBS ON)
find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(Threads REQUIRED)
find_library(RE2_LIBRARY NAMES libre2.a re2 REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

add_subdirectory(src)
add_subdirectory(packaging)

if(BUILD_TESTING)
  enable_testing()
  find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
  add_subdirectory(tests)
  add_subdirectory(compat-suite)
endif()
