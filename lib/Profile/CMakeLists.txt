carl_add_library(CarlProfile
  Builder/IntervalSummary.cpp
  Builder/ProfileBuilder.cpp
  Catalog.cpp
  CatalogEncoding.cpp
  CatalogMerger.cpp
  CatalogSections.cpp
  Cells.cpp
  Histogram.cpp
  Names.cpp
  Profile.cpp
  ProfileFile.cpp
  SiteAlignment.cpp
  LINK CarlSupport)
