carl_add_unittest(CarlTraceTests
  ForeignTraceTest.cpp
  NativeTraceTest.cpp
  TextTraceTest.cpp
  ThinningTest.cpp
  LINK CarlTrace)
target_include_directories(CarlTraceTests PRIVATE ${PROJECT_SOURCE_DIR}/lib/Trace)
