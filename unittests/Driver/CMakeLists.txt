carl_add_unittest(CarlDriverTests BuildTest.cpp RunTest.cpp LINK CarlDriver)
