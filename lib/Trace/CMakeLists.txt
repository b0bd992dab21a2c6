find_package(ZLIB REQUIRED)
find_package(LibLZMA REQUIRED)
find_library(CARL_ZSTD_LIBRARY zstd REQUIRED)

carl_add_library(CarlTrace
  ByteSource.cpp
  CallList.cpp
  Compress.cpp
  Decompress.cpp
  LineReader.cpp
  LiveRun.cpp
  Mix.cpp
  Thinning.cpp
  Threads.cpp
  TraceFile.cpp
  TraceReader.cpp
  Execution/CallStack.cpp
  Execution/LoadedCode.cpp
  Execution/Execution.cpp
  Formats/DineroTrace.cpp
  Formats/Formats.cpp
  Formats/LackeyTrace.cpp
  Formats/NativeTrace.cpp
  Formats/ObjectTrace.cpp
  Formats/RecordTraces.cpp
  Formats/Text/TextColumns.cpp
  Formats/Text/TextGuess.cpp
  Formats/Text/TextLogs.cpp
  Formats/TextTrace.cpp
  LINK CarlProfile ZLIB::ZLIB LibLZMA::LibLZMA
    ${CARL_ZSTD_LIBRARY})
target_include_directories(CarlTrace PRIVATE .)
