include(${CMAKE_CURRENT_LIST_DIR}/CarlTargets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/CarlFunctions.cmake)
