find_package(Boost 1.74 REQUIRED CONFIG)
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
bimanual_add_folders(
  ompl_bimanual
  base base/geometry
  model/bodies model/kinematics model/object model/robot model/scene model/tools
  validity validity/collision validity/equilibrium validity/replay
  motion/chain motion/holds motion/transit
  trajectory trajectory/optimiser
  planning/certificate planning/job planning/planners planning/query planning/spaces planning/verdicts
  io/certificates io/files io/meshes io/plans io/robots io/scenes)
# Highway includes the kernels again for each instruction set, and Qhull's macros must not leak.
set_source_files_properties(base/geometry/Hull.cpp model/bodies/BoxPack.cpp model/kinematics/ClosedFormLanes.cpp
                            model/kinematics/ToolLanes.cpp validity/collision/LaneSweep.cpp
                            validity/equilibrium/RatioTest.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
bimanual_configure(ompl_bimanual)
bimanual_configure_library(ompl_bimanual)
set_target_properties(ompl_bimanual PROPERTIES EXPORT_NAME core)
target_compile_features(ompl_bimanual PUBLIC cxx_std_20)
target_include_directories(ompl_bimanual PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                                $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
set(private_libraries Boost::headers fcl fmt::fmt hwy::hwy Iconv::Iconv nlohmann_json::nlohmann_json simdjson::simdjson
                      TBB::tbb ${yaml} PkgConfig::BIMANUAL_SYSTEM ${CMAKE_DL_LIBS})
target_link_libraries(ompl_bimanual PUBLIC ompl_bimanual::ompl PRIVATE ${private_libraries})

add_subdirectory(io/readers)
add_subdirectory(apps)

if(BIMANUAL_INSTALL)
  include(${PROJECT_SOURCE_DIR}/scripts/cmake/Install.cmake)
endif()
