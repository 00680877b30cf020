cmake_minimum_required(VERSION 3.22)
project(ompl_bimanual VERSION 0.1.0 DESCRIPTION "Certified two-arm manipulation planning for OMPL" LANGUAGES C CXX)

option(BIMANUAL_BUILD_PROGRAM "Build the bimanual program" ${PROJECT_IS_TOP_LEVEL})
option(BIMANUAL_INSTALL "Add the install and package rules" ${PROJECT_IS_TOP_LEVEL})
option(BIMANUAL_BUILD_PYTHON "Build the Python package" OFF)
option(BIMANUAL_BUILD_TESTS "Build the tests" OFF)
option(BIMANUAL_BUILD_BENCHMARKS "Build the programs in benchmarks/" OFF)
option(BIMANUAL_UNITY_BUILD "Compile each folder as one unit" ON)
option(BIMANUAL_WARNINGS_AS_ERRORS "Fail on a compiler warning" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()

# The settings that every target of this project shares.
function(bimanual_configure target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno
                         # GCC takes the sources of a unity build for headers.
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>
                         $<$<BOOL:${BIMANUAL_WARNINGS_AS_ERRORS}>:-Werror>)
  set_target_properties(${target} PROPERTIES CXX_STANDARD 20 CXX_EXTENSIONS OFF UNITY_BUILD ${BIMANUAL_UNITY_BUILD}
                                             UNITY_BUILD_MODE GROUP)
endfunction()

# Adds the sources of a folder. They compile as one unit, since parsing Eigen takes most of each file's time.
# A third argument names a unit that several folders share.
function(bimanual_add_folder target folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  target_sources(${target} PRIVATE ${sources})
  list(GET ARGV -1 group)
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
endfunction()

# From the bottom up: a layer includes only those before it.
set(BIMANUAL_LAYERS util geometry robot scene collision grasping placement cell holds chain spaces
                    trajectory timing export transit verdicts planners certificate manipulation layout benchmark)

include(ompl_bimanual/cmake/Ompl.cmake)
add_subdirectory(ompl_bimanual)

if(BIMANUAL_BUILD_PYTHON)
  add_subdirectory(ompl_bimanual/python)
endif()

if(BIMANUAL_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()

if(BIMANUAL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
