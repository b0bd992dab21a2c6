//===- Formats.cpp - The table of trace formats ---------------------------===//

#include "Formats.h"
#include "carl/Support/CacheGeometry.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

static constexpr TraceFormat Formats[] = {
    {"carl", "carltrace", "a .carltrace file", openNativeTrace},
    {"text", "", "rows of addresses, as from Pin or DynamoRIO", openTextTrace,
     nullptr, false, /*NamesKinds=*/true},
    {"txt", "", "text, but refused if it could be objects", openTxtTrace,
     nullptr, false, /*NamesKinds=*/true},
    {"lackey", "valgrind", "valgrind --tool=lackey --trace-mem=yes",
     openLackeyTrace},
    {"champsim", "champsimtrace", "ChampSim's 64-byte instructions",
     openChampSimTrace},
    {"cloudsuite", "champsimcloudsuite", "ChampSim's 96-byte instructions",
     openCloudSuiteTrace},
    {"objects", "libcachesimtxt", "libCacheSim's txt: decimal object numbers",
     openObjectTrace},
    {"oracle", "oracleGeneral", "libCacheSim's oracleGeneral", openOracleTrace},
    {"dinero", "din", "Dinero's din", openDineroTrace},
};

ArrayRef<TraceFormat> carl::traceFormats() { return Formats; }

const TraceFormat *carl::findTraceFormat(StringRef Name,
                                         ArrayRef<TraceFormat> Among) {
  std::string Joined = join(split(Name, '-'), "");
  for (const TraceFormat &Format : Among)
    if (Format.Name.equals_insensitive(Name) ||
        (!Joined.empty() && Format.Alias.equals_insensitive(Joined)))
      return &Format;
  return nullptr;
}

Expected<std::unique_ptr<TraceReader>>
carl::openTrace(std::unique_ptr<ByteSource> Bytes, const TraceFormat &Format,
                const TraceOptions &Options) {
  if (Error E = CacheGeometry::create("", 1, Options.lineSizeOrDefault(), 0)
                    .takeError())
    return std::move(E);
  if (!Format.Open)
    return fileError(Bytes->name(), "does not list each access; give a trace");
  return Format.Open(std::move(Bytes), Options);
}
