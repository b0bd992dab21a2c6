carl_add_unittest(CarlLoopModelTests
  ExpressionsTest.cpp
  PlanTest.cpp
  SamplerTest.cpp
  LINK CarlLoopModel)
target_include_directories(CarlLoopModelTests PRIVATE ${PROJECT_SOURCE_DIR}/runtime)
