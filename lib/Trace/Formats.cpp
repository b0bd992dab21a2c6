//===- Formats.cpp - The table of trace formats ---------------------------===//

#include "Formats.h"
#include "carl/Support/CacheGeometry.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

static constexpr TraceFormat Formats[] = {
    {"carl", "carltrace", "a .carltrace file", openNativeTrace},
    {"text", "txt", "ADDRESS or PC ADDRESS on each line, in hex",
     openTextTrace},
    {"lackey", "valgrind", "valgrind --tool=lackey --trace-mem=yes",
     openLackeyTrace},
    {"champsim", "champsimtrace", "ChampSim's 64-byte instructions",
     openChampSimTrace},
    {"oracle", "oracleGeneral", "libCacheSim's oracleGeneral", openOracleTrace},
    {"dinero", "din", "Dinero's din", openDineroTrace},
    {"samples", "clamsamples", "the lease-cache FPGA's samples", nullptr, true},
    {"clam-trace", "clamtrace", "the same columns for every access",
     openBoardTrace, true},
};

ArrayRef<TraceFormat> carl::traceFormats() { return Formats; }

const TraceFormat *carl::findTraceFormat(StringRef Name) {
  std::string Joined = join(split(Name, '-'), "");
  for (const TraceFormat &Format : Formats)
    if (Format.Name.equals_insensitive(Name) ||
        Format.Alias.equals_insensitive(Joined))
      return &Format;
  return nullptr;
}

Expected<std::unique_ptr<TraceReader>>
carl::openTrace(std::unique_ptr<ByteSource> Bytes, StringRef Format,
                const TraceOptions &Options) {
  const TraceFormat *Found = findTraceFormat(Format);
  if (!Found) {
    auto Names = map_range(Formats, [](auto &Known) { return Known.Name; });
    return fileError(Bytes->name(), "unknown trace format '" + Format +
                                        "'; use one of: " + join(Names, ", "));
  }
  if (Error E = CacheGeometry::create("", 1, Options.lineSizeOrDefault(), 0)
                    .takeError())
    return std::move(E);
  if (!Found->Open)
    return fileError(Bytes->name(), "does not list each access; give a trace");
  return Found->Open(std::move(Bytes), Options);
}
