# What the plugin needs to write a table.
carl_add_library(CarlTablePacking
  Packing/Pack.cpp
  Packing/Unpack.cpp
  LINK CarlLease)

carl_add_library(CarlTable
  Binary.cpp
  Disassembler.cpp
  Export.cpp
  Image.cpp
  LeaseTable.cpp
  LinkedFunction.cpp
  ScaledEntries.cpp
  SourceLines.cpp
  UnseenShare.cpp
  Verification.cpp
  X86.cpp
  LINK CarlBoard CarlLoopModel CarlTablePacking)
