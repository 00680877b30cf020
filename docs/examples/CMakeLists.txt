# A project of its own. Point CMAKE_PREFIX_PATH at an installed ompl_bimanual, and run each program on `models/`.
cmake_minimum_required(VERSION 3.22)
project(ompl_bimanual_examples LANGUAGES CXX)

if(NOT TARGET ompl_bimanual::ompl_bimanual)
  find_package(ompl_bimanual REQUIRED)
endif()

foreach(example IN ITEMS simple_setup scene_in_code stock_planners keep_level own_grasps_and_solver)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE ompl_bimanual::ompl_bimanual)
endforeach()
