# What the plugin needs to write a table.
carl_add_library(CarlTablePacking
  Packing/Pack.cpp
  Packing/Unpack.cpp
  LINK CarlLease)

carl_add_library(CarlTable
  Binary.cpp
  Checks.cpp
  Decoding/Disassembler.cpp
  Decoding/Image.cpp
  Decoding/X86.cpp
  Export.cpp
  LeaseTable.cpp
  LinkedFunction.cpp
  ScaledEntries.cpp
  SourceLines.cpp
  UnseenShare.cpp
  Verification.cpp
  LINK CarlBoard CarlLoopModel CarlTablePacking)
