carl_add_unittest(CarlDriverTests BuildTest.cpp MachineTest.cpp RunTest.cpp
  LINK CarlDriver)
