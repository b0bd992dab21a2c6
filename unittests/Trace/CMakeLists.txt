carl_add_unittest(CarlTraceTests TextTraceTest.cpp LINK CarlTrace)
