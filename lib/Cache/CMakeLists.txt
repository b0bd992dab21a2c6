carl_add_library(CarlCache
  Curves.cpp
  LeaseCache.cpp
  LeaseSchedule.cpp
  LineKeys.cpp
  LRU.cpp
  MRU.cpp
  OPT.cpp
  PLRU.cpp
  RandomCache.cpp
  ReuseTimes.cpp
  SRRIP.cpp
  Stacks.cpp
  Timeline.cpp
  Touches.cpp
  VariableLeaseCache.cpp
  LINK CarlLease CarlTrace)
