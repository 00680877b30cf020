find_package(Boost 1.74 REQUIRED CONFIG)
find_package(assimp REQUIRED)
find_package(fcl REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(Iconv REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(simdjson REQUIRED)
find_package(TBB REQUIRED)
find_package(yaml-cpp REQUIRED)
# Its target has a namespace from version 0.8.
set(yaml $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
find_package(PkgConfig REQUIRED)
pkg_check_modules(BIMANUAL_SYSTEM REQUIRED IMPORTED_TARGET libxxhash minizip qhull_r tinyxml2 urdfdom)

# Shared, so that a program which uses it needs none of the packages above.
add_library(ompl_bimanual SHARED)
add_library(ompl_bimanual::ompl_bimanual ALIAS ompl_bimanual)
# Small folders share a unit with a neighbour.
set(unit_of_placement cell)
set(unit_of_layout benchmark)
set(unit_of_holds chain)
set(unit_of_export trajectory)
set(unit_of_verdicts planners)
foreach(layer IN LISTS BIMANUAL_LAYERS)
  bimanual_add_folder(ompl_bimanual ${layer} ${unit_of_${layer}})
endforeach()
# Highway includes the kernels again for each instruction set, Qhull's macros must not leak, and OMPL's
# planners take long to parse.
set_source_files_properties(collision/BoxPack.cpp collision/LaneSweep.cpp grasping/RatioTest.cpp
                            robot/ClosedFormLanes.cpp robot/ToolLanes.cpp geometry/Hull.cpp benchmark/StockPlanners.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
bimanual_configure(ompl_bimanual)
set_target_properties(ompl_bimanual PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_compile_features(ompl_bimanual PUBLIC cxx_std_20)
target_compile_options(ompl_bimanual PRIVATE -fno-semantic-interposition)
target_link_options(ompl_bimanual PRIVATE LINKER:-Bsymbolic-functions LINKER:--as-needed
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/cmake/exports.map)
target_include_directories(ompl_bimanual PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(
  ompl_bimanual
  PUBLIC ompl_bimanual::ompl
  PRIVATE assimp::assimp Boost::headers fcl fmt::fmt hwy::hwy Iconv::Iconv nlohmann_json::nlohmann_json simdjson::simdjson
          TBB::tbb ${yaml} PkgConfig::BIMANUAL_SYSTEM ${CMAKE_DL_LIBS})

option(BIMANUAL_BUILD_STEP "Build the plugin that reads STEP files, if OpenCASCADE is found" ON)
if(BIMANUAL_BUILD_STEP)
  add_subdirectory(step)
endif()

option(BIMANUAL_BUILD_VIEWER "Build the viewer, which embeds three.js" ${PROJECT_IS_TOP_LEVEL})
if(BIMANUAL_BUILD_VIEWER)
  add_library(ompl_bimanual_viewer STATIC)
  bimanual_add_folder(ompl_bimanual_viewer viewer)
  bimanual_configure(ompl_bimanual_viewer)
  set_target_properties(ompl_bimanual_viewer PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(ompl_bimanual_viewer PUBLIC ompl_bimanual
                        PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json)
  include(viewer/WebFiles.cmake)
  bimanual_embed_web_files(ompl_bimanual_viewer)
endif()

if(BIMANUAL_BUILD_PROGRAM)
  find_package(CLI11 REQUIRED)
  add_executable(bimanual)
  bimanual_add_folder(bimanual cli)
  bimanual_configure(bimanual)
  include(cmake/Sender.cmake)
  target_compile_definitions(bimanual PRIVATE BIMANUAL_VERSION="${PROJECT_VERSION}")
  target_link_libraries(bimanual PRIVATE ompl_bimanual CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json TBB::tbb ${yaml})
  if(BIMANUAL_BUILD_VIEWER)
    target_compile_definitions(bimanual PRIVATE BIMANUAL_HAS_VIEWER)
    target_link_libraries(bimanual PRIVATE ompl_bimanual_viewer)
  endif()
endif()

if(BIMANUAL_INSTALL)
  include(cmake/Install.cmake)
endif()
