carl_add_library(CarlProfile
  Catalog.cpp
  CatalogEncoding.cpp
  CatalogMerger.cpp
  CatalogSections.cpp
  Cells.cpp
  Histogram.cpp
  IntervalSummary.cpp
  Names.cpp
  Profile.cpp
  ProfileBuilder.cpp
  ProfileFile.cpp
  SiteAlignment.cpp
  LINK CarlSupport)
