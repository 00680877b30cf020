# The programs that read meshes for the library, which looks for them in its own folder.
find_package(assimp REQUIRED)

add_library(ompl_bimanual_serve OBJECT Serve.cpp ../../base/Errors.cpp ../files/Files.cpp ../files/OtherFormats.cpp)
bimanual_configure(ompl_bimanual_serve)
target_include_directories(ompl_bimanual_serve PUBLIC ${PROJECT_SOURCE_DIR} ../../include)
target_link_libraries(ompl_bimanual_serve PUBLIC Boost::headers fmt::fmt Iconv::Iconv simdjson::simdjson)

function(bimanual_add_reader target)
  add_executable(${target} ${ARGN})
  bimanual_configure(${target})
  set_target_properties(${target} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  target_link_libraries(${target} PRIVATE ompl_bimanual_serve)
  add_dependencies(ompl_bimanual ${target})
  set_property(TARGET ompl_bimanual APPEND PROPERTY BIMANUAL_READERS ${target})
endfunction()

bimanual_add_reader(ompl_bimanual_read_mesh ReadMesh.cpp MeshBytes.cpp ../meshes/PlyHeader.cpp)
target_link_libraries(ompl_bimanual_read_mesh PRIVATE assimp::assimp)

option(BIMANUAL_BUILD_STEP "Build the program that reads STEP files, if OpenCASCADE is found" ON)
if(NOT BIMANUAL_BUILD_STEP)
  return()
endif()
# Found piece by piece: OpenCASCADE's own CMake package changes the compiler's flags, and on Debian asks for parts that
# need not be installed.
find_path(OCCT_INCLUDE_DIR STEPCAFControl_Reader.hxx PATH_SUFFIXES opencascade)
find_library(OCCT_STEP_LIBRARY NAMES TKDESTEP TKXDESTEP)
if(NOT OCCT_INCLUDE_DIR OR NOT OCCT_STEP_LIBRARY)
  message(STATUS "OpenCASCADE was not found, so STEP files will be refused")
  return()
endif()
set(toolkits TKernel TKMath TKG3d TKGeomBase TKBRep TKTopAlgo TKShHealing TKMesh TKXSBase TKLCAF TKXCAF)
# Version 7.8 merges these into TKDESTEP.
if(OCCT_STEP_LIBRARY MATCHES TKXDESTEP)
  list(APPEND toolkits TKSTEP TKSTEPBase)
endif()

bimanual_add_reader(ompl_bimanual_read_step ReadStep.cpp)
target_include_directories(ompl_bimanual_read_step SYSTEM PRIVATE ${OCCT_INCLUDE_DIR})
target_link_libraries(ompl_bimanual_read_step PRIVATE ${OCCT_STEP_LIBRARY})
foreach(toolkit IN LISTS toolkits)
  find_library(OCCT_${toolkit} ${toolkit} REQUIRED)
  target_link_libraries(ompl_bimanual_read_step PRIVATE ${OCCT_${toolkit}})
endforeach()
