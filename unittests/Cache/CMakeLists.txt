carl_add_unittest(CacheTests CacheTest.cpp PredictiveTest.cpp SchemeTest.cpp
  LINK CarlCache)
