# The code that a scaled program runs is also compiled for this machine.
set(engine ${PROJECT_SOURCE_DIR}/runtime/scaled)
add_library(CarlEngine OBJECT
  ${engine}/Assign.c ${engine}/Items.c ${engine}/Measure.c)
target_include_directories(CarlEngine PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(CarlEngine PRIVATE CarlWarnings)

carl_add_library(CarlLoopModel
  Scaled/Classes.cpp
  Scaled/Formula.cpp
  Scaled/Plan.cpp
  Scaled/Planner.cpp
  Scaled/ScaledFunctions.cpp
  Scaled/Shape.cpp
  Scaled/Streams.cpp
  Scaled/Trials.cpp
  Static/Expressions.cpp
  Static/Model.cpp
  Static/ReuseFinder.cpp
  Static/Sampler.cpp
  $<TARGET_OBJECTS:CarlEngine>
  LINK CarlLease)
target_include_directories(CarlLoopModel PRIVATE ${PROJECT_SOURCE_DIR}/runtime)
