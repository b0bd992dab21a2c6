carl_add_library(CarlSupport
  ByteReader.cpp
  CacheGeometry.cpp
  Files.cpp
  Text.cpp)
