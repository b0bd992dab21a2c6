//===- Formats.cpp - The table of trace formats ---------------------------===//

#include "Formats.h"
#include "carl/Support/CacheGeometry.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

static constexpr TraceFormat Formats[] = {
    {"text", "ADDRESS or PC ADDRESS on each line, in hex", openTextTrace},
};

ArrayRef<TraceFormat> carl::traceFormats() { return Formats; }

const TraceFormat *carl::findTraceFormat(StringRef Name) {
  for (const TraceFormat &Format : Formats)
    if (Format.Name.equals_insensitive(Name))
      return &Format;
  return nullptr;
}

Expected<std::unique_ptr<TraceReader>>
carl::openTrace(StringRef Path, StringRef Format, uint32_t LineSize) {
  const TraceFormat *Found = findTraceFormat(Format);
  if (!Found) {
    auto Names = map_range(Formats, [](auto &Known) { return Known.Name; });
    return fileError(Path, "unknown trace format '" + Format +
                               "'; use one of: " + join(Names, ", "));
  }
  if (Error E = CacheGeometry::create("", 1, LineSize, 0).takeError())
    return std::move(E);
  Expected<std::unique_ptr<ByteSource>> Bytes = openBytes(Path);
  if (!Bytes)
    return Bytes.takeError();
  return Found->Open(std::move(*Bytes), LineSize);
}
