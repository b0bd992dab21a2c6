carl_add_library(CarlTable
  ELFReader.cpp
  LeaseTable.cpp
  LINK CarlLease CarlSupport)
