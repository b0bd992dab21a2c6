carl_add_unittest(CacheTests CacheTest.cpp LINK CarlCache)
