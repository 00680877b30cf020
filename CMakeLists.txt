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
endif()
# In one folder, since the library and our programs each look beside themselves for the readers of meshes.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# The settings that every target of this project shares.
function(bimanual_configure target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno
                         # GCC takes the sources of a unity build for headers.
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>
                         $<$<BOOL:${BIMANUAL_WARNINGS_AS_ERRORS}>:-Werror>)
  set_target_properties(${target} PROPERTIES CXX_STANDARD 20 CXX_EXTENSIONS OFF UNITY_BUILD ${BIMANUAL_UNITY_BUILD}
                                             UNITY_BUILD_MODE GROUP)
endfunction()

# The same for a shared library.
function(bimanual_configure_library target)
  set_target_properties(${target} PROPERTIES VERSION ${PROJECT_VERSION}
                                             SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS ${PROJECT_SOURCE_DIR}/scripts/cmake/exports.map)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  target_link_options(${target} PRIVATE LINKER:-Bsymbolic-functions LINKER:--as-needed
                      LINKER:--version-script=${PROJECT_SOURCE_DIR}/scripts/cmake/exports.map)
endfunction()

# Adds the sources of some folders. Each compiles as one unit, since parsing Eigen takes most of a file's time.
function(bimanual_add_folders target)
  foreach(folder IN LISTS ARGN)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    target_sources(${target} PRIVATE ${sources})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# The folders of ompl_bimanual/. Each includes only the public headers and the folders before it.
set(BIMANUAL_FOLDERS base model validity motion trajectory planning io apps)

include(scripts/cmake/Ompl.cmake)
add_subdirectory(ompl_bimanual)

if(BIMANUAL_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()

if(BIMANUAL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
