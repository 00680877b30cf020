include(${CMAKE_CURRENT_LIST_DIR}/Ompl.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/ompl_bimanualTargets.cmake)
