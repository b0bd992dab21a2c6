# The plugin links this, so it calls nothing in CarlTable or CarlTrace.
carl_add_library(CarlReport
  Describe.cpp
  Dump.cpp
  JSON.cpp
  SiteReport.cpp
  TextTable.cpp
  LINK CarlLease CarlProfile nlohmann_json::nlohmann_json)
