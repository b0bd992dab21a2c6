carl_add_library(CarlTable
  Binary.cpp
  Disassembler.cpp
  LeaseTable.cpp
  Verification.cpp
  LINK CarlLease CarlSupport)
