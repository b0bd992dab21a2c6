carl_add_unittest(CarlProfileTests
  ProfileBuilderTest.cpp
  ProfileFileTest.cpp
  LINK CarlProfile)
