carl_add_unittest(CarlLeaseTests
  BudgetTest.cpp
  LeaseFileTest.cpp
  PolicyTest.cpp
  LINK CarlLease)
