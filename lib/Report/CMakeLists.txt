# The plugin links this, so it calls nothing above CarlLease.
carl_add_library(CarlReport
  Describe.cpp
  Dump.cpp
  JSON.cpp
  SiteReport.cpp
  TextTable.cpp
  LINK CarlLease CarlProfile nlohmann_json::nlohmann_json)

carl_add_library(CarlResults
  Results.cpp
  LINK CarlReport CarlTune)
