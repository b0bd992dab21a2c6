add_library(Carl MODULE
  BodyHash.cpp
  InstrumentPass.cpp
  LeasePass.cpp
  LeaseSource.cpp
  MemoryAccess.cpp
  Options.cpp
  Plugin.cpp
  RecorderCode.cpp
  Region.cpp
  ScopeHooks.cpp
  Scopes.cpp
  SiteLeases.cpp
  SiteMatcher.cpp
  Sites.cpp
  TableEmitter.cpp
  VersionCheck.cpp)
target_compile_definitions(Carl PRIVATE CARL_VERSION="${PROJECT_VERSION}")
target_link_libraries(Carl PRIVATE CarlReport CarlLease CarlProfile CarlSupport)
