add_library(carl_rt STATIC
  Access.c
  Cells.c
  Compressor.c
  FastPath.c
  Module.c
  Output.c
  Process.c
  ProfileWriter.c
  Scope.c
  Shadow.c
  System.c
  Thread.c
  Trace.c)
target_include_directories(carl_rt PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(carl_rt PRIVATE _GNU_SOURCE)
target_link_libraries(carl_rt PRIVATE $<BUILD_INTERFACE:CarlWarnings>)
set_target_properties(carl_rt PROPERTIES C_VISIBILITY_PRESET hidden)
# One object: any reference links all of the runtime, and calls are inlined.
set_target_properties(carl_rt PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
