//===- ObjectTrace.cpp - libCacheSim's txt format -------------------------===//
//
// Each row is the decimal number of an object, and each object is one block.
//
//===----------------------------------------------------------------------===//

#include "Formats.h"
#include "carl/Trace/LineTrace.h"

using namespace llvm;
using namespace carl;

namespace {

class ObjectReader final : public LineTrace {
public:
  using LineTrace::LineTrace;

private:
  Error readFields(AccessList &Batch) override {
    if (catalog().Sites.empty() && isHeading(Fields))
      return Error::success();
    uint64_t Object;
    if (Fields.size() != 1 || Fields[0].getAsInteger(10, Object))
      return Lines.error("not an object; write one decimal number on every "
                         "line, or give --format text");
    Batch.push_back({Object, siteAt(0, SiteKind::Load), 0, false});
    return Error::success();
  }
};

} // namespace

Expected<std::unique_ptr<TraceReader>>
carl::openObjectTrace(std::unique_ptr<ByteSource> Bytes,
                      const TraceOptions &Options) {
  return openLineTrace<ObjectReader>(std::move(Bytes), Options);
}
