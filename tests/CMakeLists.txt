find_package(Catch2 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(BIMANUAL_MINIZIP REQUIRED IMPORTED_TARGET minizip)
# The independent references.
find_package(orocos_kdl REQUIRED)
find_library(GLPK_LIBRARY glpk REQUIRED)

add_executable(bimanual_tests main.cpp)
bimanual_configure(bimanual_tests)
bimanual_add_folders(bimanual_tests support ${BIMANUAL_FOLDERS} planning/certificate planning/query)
target_compile_options(bimanual_tests PRIVATE -O1)
target_compile_definitions(bimanual_tests PRIVATE BIMANUAL_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                  BIMANUAL_PROGRAM="$<TARGET_FILE:bimanual>")
if(NOT TARGET ompl::ompl)
  # OMPL comes before KDL: Debian built them with different versions of Eigen, and OMPL must get its own SVD.
  list(GET OMPL_LIBRARIES 0 ompl_library)
  target_link_options(bimanual_tests PRIVATE LINKER:--no-as-needed ${ompl_library})
endif()
target_link_libraries(
  bimanual_tests PRIVATE ompl_bimanual_whole Catch2::Catch2 fmt::fmt nlohmann_json::nlohmann_json TBB::tbb
                         ${orocos_kdl_LIBRARIES} ${GLPK_LIBRARY} urdfdom_model PkgConfig::BIMANUAL_MINIZIP)
if(TARGET ompl_bimanual_read_step)
  target_compile_definitions(bimanual_tests PRIVATE BIMANUAL_HAS_STEP)
endif()
add_dependencies(bimanual_tests bimanual)

# Catch2 3 fails by itself if no test matches.
if(Catch2_VERSION VERSION_LESS 3)
  set(require_tests --warn NoTests)
endif()
foreach(tag IN LISTS BIMANUAL_FOLDERS ITEMS certificate query fuzz)
  add_test(NAME ${tag} COMMAND bimanual_tests "[${tag}]~[shared]" ${require_tests})
  set_tests_properties(${tag} PROPERTIES LABELS unit TIMEOUT 3000)
endforeach()
add_test(NAME shared COMMAND bimanual_tests "[shared]" ${require_tests})
set_tests_properties(shared PROPERTIES LABELS unit TIMEOUT 3000 SKIP_RETURN_CODE 254)
if(TARGET sweep)
  add_test(NAME sweep COMMAND sweep --queries 20 --least-solved 0.95 ${PROJECT_SOURCE_DIR}/models/side_frame.yaml
                              ${PROJECT_SOURCE_DIR}/models/stool_two_tables.yaml)
  add_test(NAME sweep_certified COMMAND sweep --queries 20 --least-solved 0.95 --route certified ${PROJECT_SOURCE_DIR}/models/side_frame.yaml)
endif()
add_test(NAME embedding COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/embedding/run ${PROJECT_BINARY_DIR})
set(pytest ${PROJECT_SOURCE_DIR}/scripts/python -m pytest -q -p no:cacheprovider)
add_test(NAME tools COMMAND ${pytest} ${CMAKE_CURRENT_SOURCE_DIR}/tools)
set_tests_properties(tools PROPERTIES ENVIRONMENT BIMANUAL=$<TARGET_FILE:bimanual>)
if(BIMANUAL_BUILD_PYTHON)
  add_test(NAME python COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/python/run ${PROJECT_BINARY_DIR})
endif()
add_test(NAME layers COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}/ompl_bimanual "-DLAYERS=${BIMANUAL_FOLDERS}" -P
                             ${CMAKE_CURRENT_SOURCE_DIR}/Layers.cmake)
