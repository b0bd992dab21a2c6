carl_add_unittest(CarlDriverTests BuildTest.cpp MachineTest.cpp RunTest.cpp
  LINK CarlDriver)

add_executable(print-events PrintEvents.cpp)
target_link_libraries(print-events PRIVATE CarlDriver LLVM)
set_target_properties(print-events PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/unittests)
