carl_add_library(CarlTrace
  ByteSource.cpp
  Formats.cpp
  LineReader.cpp
  TextTrace.cpp
  TraceReader.cpp
  LINK CarlProfile CarlSupport)
