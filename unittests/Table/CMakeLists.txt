carl_add_unittest(CarlTableTests LeaseTableTest.cpp LINK CarlTable)
