# Finds the libraries, each through its own package files, and decides how they are linked.
#
# A recursive build starts the program hundreds of times, and a static one starts fastest. So each
# library is taken as an archive where one is installed, and if all are, so are those of the system.
# This sets `is_static`, and makes the targets `mk2ninja_re2` and `mk2ninja_xxhash`.

include(CheckCXXSourceCompiles)

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
# Of these two, only the headers are used.
find_package(fmt 9 CONFIG REQUIRED)
pkg_check_modules(XXHASH REQUIRED libxxhash)
add_library(mk2ninja_xxhash INTERFACE)
target_include_directories(mk2ninja_xxhash SYSTEM INTERFACE ${XXHASH_INCLUDE_DIRS})

set(without_archive)

# The other libraries that pkg-config names are part of the runtime.
function(link_re2_through_pkg_config)
  pkg_check_modules(RE2 REQUIRED IMPORTED_TARGET re2)
  set(archives ${RE2_STATIC_LIBRARIES})
  list(FILTER archives INCLUDE REGEX "^(re2|absl_|icu)")
  list(REMOVE_DUPLICATES archives)
  set(others ${RE2_STATIC_LIBRARIES})
  list(REMOVE_ITEM others ${archives})
  list(TRANSFORM archives REPLACE "(.+)" "${RE2_LIBDIR}/lib\\1.a")
  foreach(archive IN LISTS archives)
    if(NOT MK2NINJA_STATIC OR NOT EXISTS "${archive}")
      target_link_libraries(mk2ninja_re2 INTERFACE PkgConfig::RE2)
      set(without_archive ${without_archive} re2 PARENT_SCOPE)
      return()
    endif()
  endforeach()
  target_include_directories(mk2ninja_re2 SYSTEM INTERFACE ${RE2_INCLUDE_DIRS})
  target_link_libraries(mk2ninja_re2 INTERFACE
    -Wl,--start-group ${archives} -Wl,--end-group ${others} Threads::Threads)
endfunction()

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

# Since 2023 re2 needs some sixty libraries of Abseil, which only its package files know. Those for
# CMake come first, since pkg-config can take a minute over so many. But they name only one kind of
# library, and Debian does not have them.
find_package(re2 CONFIG QUIET)
if(TARGET re2::re2)
  get_target_property(re2_file re2::re2 LOCATION)
  cmake_path(REPLACE_FILENAME re2_file libre2.a OUTPUT_VARIABLE re2_archive)
endif()
add_library(mk2ninja_re2 INTERFACE)
if(TARGET re2::re2 AND NOT (MK2NINJA_STATIC AND EXISTS "${re2_archive}"))
  list(APPEND without_archive re2)
  target_link_libraries(mk2ninja_re2 INTERFACE re2::re2)
else()
  link_re2_through_pkg_config()
endif()

# The shared libraries of another prefix, such as conda's, may need a newer C++ runtime than the
# compiler has. They bring it along, and the program finds it beside them.
if(without_archive)
  add_link_options(LINKER:--allow-shlib-undefined)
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
