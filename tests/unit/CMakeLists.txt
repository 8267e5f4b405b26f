find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

# The fuzz targets use this too, so it does not depend on GoogleTest.
add_library(mk2ninja_test_support STATIC support.cpp fake_host.cpp)
target_include_directories(mk2ninja_test_support PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/src")
target_link_libraries(mk2ninja_test_support PUBLIC mk2ninja_compdb)

file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(unit_tests ${sources})
target_link_libraries(unit_tests PRIVATE mk2ninja_test_support mk2ninja_cli GTest::gtest_main)
include(kernel_calls.cmake)
target_include_directories(unit_tests PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
# Optimising the tests takes far longer than running them.
target_compile_options(unit_tests PRIVATE -O0)
gtest_discover_tests(unit_tests TEST_PREFIX unit. DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 60)
