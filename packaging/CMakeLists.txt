# What `cmake --install` installs, and the packages that `cpack` makes of it.

# Both completions get a copy of the function that they share, so that each works wherever it is put.
file(READ list-targets.sh LIST_TARGETS)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS list-targets.sh)

add_executable(fill-in-options fill_in_options.cpp)
target_link_libraries(fill-in-options PRIVATE mk2ninja_cli)
foreach(file mk2ninja.1 mk2ninja.bash mk2ninja.zsh)
  configure_file(${file}.in ${file}.template @ONLY)
  add_custom_command(OUTPUT ${file} COMMAND fill-in-options ${file}.template ${file}
    DEPENDS fill-in-options "${CMAKE_CURRENT_BINARY_DIR}/${file}.template")
endforeach()
add_custom_target(manual ALL DEPENDS mk2ninja.1 mk2ninja.bash mk2ninja.zsh)

# Installing a link copies it as it is, so it stays relative and goes under DESTDIR.
set(links "${CMAKE_CURRENT_BINARY_DIR}/links")
file(MAKE_DIRECTORY "${links}")
file(CREATE_LINK mk2ninja "${links}/mk2ninja-make" SYMBOLIC)
file(CREATE_LINK mk2ninja.1 "${links}/mk2ninja-make.1" SYMBOLIC)

install(TARGETS mk2ninja DESTINATION bin)
install(FILES "${links}/mk2ninja-make" DESTINATION bin)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/mk2ninja.1" "${links}/mk2ninja-make.1"
  DESTINATION share/man/man1)
# Bash loads a completion by the name of the command.
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/mk2ninja.bash"
  DESTINATION share/bash-completion/completions RENAME mk2ninja)
install(FILES "${links}/mk2ninja-make" DESTINATION share/bash-completion/completions)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/mk2ninja.zsh"
  DESTINATION share/zsh/vendor-completions RENAME _mk2ninja)

# Only a static program runs wherever its tarball is unpacked.
if(is_static)
  set(CPACK_GENERATOR DEB TGZ)
else()
  set(CPACK_GENERATOR DEB)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
endif()
set(CPACK_PACKAGE_FILE_NAME "mk2ninja-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR}")
set(CPACK_PACKAGE_CONTACT "mk2ninja maintainers")
set(CPACK_PACKAGE_DESCRIPTION
  "mk2ninja writes a build.ninja that keeps itself up to date as the makefiles
change. What Ninja cannot express goes to its own executor, which also works
alone as mk2ninja-make, in place of GNU make 4.4.1.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "ninja-build (>= 1.10)")

include(CPack)
