carl_add_unittest(CarlLeaseTests
  LeaseFileTest.cpp
  PolicyTest.cpp
  LINK CarlLease)
