add_library(carl_rt STATIC
  Access.c
  Cells.c
  Module.c
  Output.c
  Process.c
  ProfileWriter.c
  Shadow.c
  System.c
  Thread.c)
target_include_directories(carl_rt PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(carl_rt PRIVATE _GNU_SOURCE)
target_link_libraries(carl_rt PRIVATE $<BUILD_INTERFACE:CarlWarnings>)
set_target_properties(carl_rt PROPERTIES C_VISIBILITY_PRESET hidden)
