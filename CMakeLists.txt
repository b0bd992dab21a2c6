cmake_minimum_required(VERSION 3.25)
project(Carl VERSION 0.3.0 LANGUAGES C CXX
  DESCRIPTION "The compiler for lease caches")

option(CARL_BUILD_TESTS "Build Carl's tests" ${PROJECT_IS_TOP_LEVEL})
option(CARL_PLUGIN_ASSERTS
  "Build the passes with asserts, statistics and debug output"
  ${CARL_BUILD_TESTS})
option(CARL_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

find_package(LLVM 22.1 REQUIRED CONFIG HINTS /usr/lib/llvm-22)
find_package(nlohmann_json 3.11 REQUIRED)

include(cmake/AddCarl.cmake)

add_subdirectory(lib)
add_subdirectory(passes)
add_subdirectory(runtime)
add_subdirectory(tools/carl)
add_subdirectory(champsim)

include(cmake/Install.cmake)
include(cmake/CarlFunctions.cmake)

if(CARL_BUILD_TESTS)
  if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    add_subdirectory(tools/carl-fuzz)
  endif()
  enable_testing()
  add_subdirectory(unittests)
  add_subdirectory(test)
endif()
