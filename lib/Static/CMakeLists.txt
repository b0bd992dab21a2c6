carl_add_library(CarlStatic
  Expressions.cpp
  ReuseFinder.cpp
  Sampler.cpp
  LINK CarlProfile)
