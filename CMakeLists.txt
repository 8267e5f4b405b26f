cmake_minimum_required(VERSION 3.20...3.27)
project(mk2ninja VERSION 0.2.0 LANGUAGES CXX
  DESCRIPTION "Translates GNU makefiles to Ninja, or runs them directly")

option(BUILD_TESTING "Build the tests" ON)
option(MK2NINJA_WERROR "Treat warnings in src/ as errors" OFF)
option(MK2NINJA_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(MK2NINJA_FUZZ "Build the libFuzzer targets (needs Clang)" OFF)
set(MK2NINJA_STATIC AUTO CACHE STRING "Link statically: ON, OFF, or AUTO for where the archives exist")
set_property(CACHE MK2NINJA_STATIC PROPERTY STRINGS AUTO ON OFF)
# Most of a source's compile time goes to the standard library, which a batch of sources shares.
option(CMAKE_UNITY_BUILD "Compile the sources in batches" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The installed program still finds shared libraries that lie outside the system's folders.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
# The objects do not depend on where the checkout lies, so one cache serves all.
add_compile_options("-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=")

if(MK2NINJA_SANITIZE OR MK2NINJA_FUZZ)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1 -D_GLIBCXX_ASSERTIONS")
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()
# The tests start the program many thousand times. Most of each run would go to relocating, and to the
# leak check's scan of the 20 MB that UBSan keeps for its messages. So undefined behaviour is a trap,
# whose source line AddressSanitizer reports.
if(MK2NINJA_SANITIZE)
  add_compile_options(-fno-pie -fsanitize-undefined-trap-on-error)
  add_link_options(-no-pie "$<$<CXX_COMPILER_ID:GNU>:-static-libasan;-static-libubsan;-static-libstdc++>")
endif()
if(MK2NINJA_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

include(cmake/libraries.cmake)

add_subdirectory(src)
add_subdirectory(packaging)

if(BUILD_TESTING)
  enable_testing()
  set(Python3_FIND_UNVERSIONED_NAMES FIRST)
  find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
  add_subdirectory(tests)
  add_subdirectory(compat-suite)
endif()
