carl_add_unittest(CacheTests CacheTest.cpp SchemeTest.cpp LINK CarlCache)
