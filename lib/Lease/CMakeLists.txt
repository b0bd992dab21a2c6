carl_add_library(CarlLease
  Allocator.cpp
  Assignment.cpp
  CARL.cpp
  FUL.cpp
  LeaseBook.cpp
  LeaseFile.cpp
  Prediction.cpp
  PRL.cpp
  LINK CarlProfile nlohmann_json::nlohmann_json)
