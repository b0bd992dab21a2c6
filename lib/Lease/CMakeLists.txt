carl_add_library(CarlLease
  Allocator.cpp
  Assignment.cpp
  Board.cpp
  Budgets.cpp
  CARL.cpp
  FUL.cpp
  LeaseBook.cpp
  LeaseFile.cpp
  Prediction.cpp
  PRL.cpp
  SHEL.cpp
  LINK CarlProfile nlohmann_json::nlohmann_json)
