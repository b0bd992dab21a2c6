carl_add_library(CarlTable
  Binary.cpp
  Disassembler.cpp
  LeaseTable.cpp
  LINK CarlLease CarlSupport)
