add_subdirectory(benchmark)

# The shared libraries export only what is public. Our own programs and tests use more, so they link the same objects
# in. None of those is exported from a program, for the reason that exports.map gives.
add_library(ompl_bimanual_whole STATIC EXCLUDE_FROM_ALL $<TARGET_OBJECTS:ompl_bimanual> $<TARGET_OBJECTS:ompl_bimanual_benchmark>)
add_dependencies(ompl_bimanual_whole ompl_bimanual_benchmark)
set_target_properties(ompl_bimanual_whole PROPERTIES LINKER_LANGUAGE CXX)
target_include_directories(ompl_bimanual_whole PUBLIC ${PROJECT_SOURCE_DIR}/ompl_bimanual/include ${PROJECT_SOURCE_DIR})
target_link_libraries(ompl_bimanual_whole PUBLIC ompl_bimanual::ompl PRIVATE ${private_libraries})
target_link_options(ompl_bimanual_whole INTERFACE LINKER:--exclude-libs,ALL LINKER:--as-needed)

option(BIMANUAL_BUILD_VIEWER "Build the viewer, which embeds three.js" ${PROJECT_IS_TOP_LEVEL})
if(BIMANUAL_BUILD_VIEWER)
  add_library(ompl_bimanual_viewer STATIC)
  bimanual_add_folders(ompl_bimanual_viewer viewer)
  bimanual_configure(ompl_bimanual_viewer)
  set_target_properties(ompl_bimanual_viewer PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(ompl_bimanual_viewer PUBLIC ompl_bimanual_whole
                        PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json)
  include(viewer/WebFiles.cmake)
  bimanual_embed_web_files(ompl_bimanual_viewer)
endif()

if(BIMANUAL_BUILD_PROGRAM OR BIMANUAL_BUILD_PYTHON)
  add_library(ompl_bimanual_init STATIC)
  bimanual_add_folders(ompl_bimanual_init init)
  bimanual_configure(ompl_bimanual_init)
  set_target_properties(ompl_bimanual_init PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(ompl_bimanual_init PUBLIC ompl_bimanual_whole
                        PRIVATE fmt::fmt nlohmann_json::nlohmann_json TBB::tbb PkgConfig::BIMANUAL_SYSTEM)
endif()

if(BIMANUAL_BUILD_PROGRAM)
  find_package(CLI11 REQUIRED)
  add_executable(bimanual)
  bimanual_add_folders(bimanual cli)
  bimanual_configure(bimanual)
  include(${PROJECT_SOURCE_DIR}/scripts/cmake/Sender.cmake)
  target_compile_definitions(bimanual PRIVATE BIMANUAL_VERSION="${PROJECT_VERSION}")
  target_link_libraries(bimanual PRIVATE ompl_bimanual_init CLI11::CLI11 fmt::fmt
                                         nlohmann_json::nlohmann_json TBB::tbb)
  if(BIMANUAL_BUILD_VIEWER)
    target_compile_definitions(bimanual PRIVATE BIMANUAL_HAS_VIEWER)
    target_link_libraries(bimanual PRIVATE ompl_bimanual_viewer)
  endif()
endif()

if(BIMANUAL_BUILD_PYTHON)
  add_subdirectory(python)
endif()
