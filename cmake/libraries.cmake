# Finds the libraries, each through its own package files, and decides how they are linked.
#
# A recursive build starts the program hundreds of times, and a static one starts fastest. So each
# library is taken as an archive where one is installed, and if all are, so are those of the system.
# This sets `is_static`, and makes the targets `re2` and `xxhash`.

include(CheckCXXSourceCompiles)

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
# Of these three, only the headers are used.
find_package(fmt 9 CONFIG REQUIRED)
find_package(nlohmann_json 3.11 CONFIG REQUIRED)
pkg_check_modules(XXHASH REQUIRED libxxhash)
add_library(xxhash INTERFACE)
target_include_directories(xxhash SYSTEM INTERFACE ${XXHASH_INCLUDE_DIRS})

set(without_archive)

# Boost makes its target only if it has the kind of library that was asked for.
if(MK2NINJA_STATIC)
  set(Boost_USE_STATIC_LIBS ON)
  find_package(Boost 1.74 CONFIG QUIET COMPONENTS program_options)
endif()
if(NOT TARGET Boost::program_options)
  list(APPEND without_archive Boost.Program_options)
  set(Boost_USE_STATIC_LIBS OFF)
  find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS program_options)
endif()

# Since 2023 re2 needs some sixty libraries of Abseil, which only its package file knows.
pkg_check_modules(RE2 REQUIRED IMPORTED_TARGET re2)
set(archives ${RE2_STATIC_LIBRARIES})
list(FILTER archives INCLUDE REGEX "^(re2|absl_|icu)")
list(REMOVE_DUPLICATES archives)
set(others ${RE2_STATIC_LIBRARIES})
list(REMOVE_ITEM others ${archives})
list(TRANSFORM archives REPLACE "(.+)" "${RE2_LIBDIR}/lib\\1.a")
foreach(archive IN LISTS archives)
  if(NOT MK2NINJA_STATIC OR NOT EXISTS "${archive}")
    list(APPEND without_archive re2)
    break()
  endif()
endforeach()
add_library(re2 INTERFACE)
if("re2" IN_LIST without_archive)
  target_link_libraries(re2 INTERFACE PkgConfig::RE2)
else()
  target_include_directories(re2 SYSTEM INTERFACE ${RE2_INCLUDE_DIRS})
  target_link_libraries(re2 INTERFACE
    -Wl,--start-group ${archives} -Wl,--end-group ${others} ${RE2_STATIC_LDFLAGS_OTHER} Threads::Threads)
endif()

set(CMAKE_REQUIRED_LINK_OPTIONS -static)
check_cxx_source_compiles("#include <thread>\nint main() { std::thread([] {}).join(); }" HAS_STATIC_RUNTIME)
unset(CMAKE_REQUIRED_LINK_OPTIONS)
if(NOT HAS_STATIC_RUNTIME)
  list(APPEND without_archive "the C and C++ runtime")
endif()

list(JOIN without_archive ", " without_archive)
set(is_static OFF)
if(NOT MK2NINJA_STATIC OR MK2NINJA_SANITIZE OR MK2NINJA_FUZZ)
  message(STATUS "mk2ninja will use shared libraries")
elseif(NOT without_archive)
  set(is_static ON)
  message(STATUS "mk2ninja will be a static program")
elseif(MK2NINJA_STATIC STREQUAL "AUTO")
  message(STATUS "mk2ninja will use shared libraries for want of archives: ${without_archive}")
else()
  message(FATAL_ERROR "MK2NINJA_STATIC is on, but there is no static library of: ${without_archive}")
endif()
