carl_add_unittest(CarlAnalysisTests DriverTest.cpp LiveTest.cpp PeakSizesTest.cpp
  SearchTest.cpp LINK CarlAnalysis)
target_include_directories(CarlAnalysisTests PRIVATE ${PROJECT_SOURCE_DIR}/lib/Analysis)
