//===- DineroTrace.cpp - Dinero's din format ------------------------------===//
//
// Each row is a label and a hex address, and the rest of it is ignored. With no
// PC, all reads are one site and all writes another.
//
// Labels 0 and 3 read, 1 writes, and 2, a fetch, is skipped. Labels 4 and 5 are
// refused, as the simulators cannot write back or invalidate a block on demand.
//
//===----------------------------------------------------------------------===//

#include "Formats.h"
#include "carl/Trace/LineTrace.h"

using namespace llvm;
using namespace carl;

namespace {

class DineroReader final : public LineTrace {
public:
  using LineTrace::LineTrace;

private:
  Error readFields(AccessList &Batch) override {
    if (!HasRows && isHeading(Fields))
      return Error::success();
    HasRows = true;
    enum { Read, Write, Fetch, Miscellaneous, CopyBack, Invalidate };
    unsigned Label;
    uint64_t Address;
    if (Fields.size() < 2 || Fields[0].getAsInteger(10, Label) ||
        Label > Invalidate || hasEmptyCell(ArrayRef(Fields).take_front(2)) ||
        !parseHex(Fields[1], Address))
      return Lines.error("not a din row; write a label from 0 to 5 and a hex "
                         "address");
    // To skip these would give other counts than Dinero's.
    if (Label >= CopyBack)
      return Lines.error("label " + Twine(Label) +
                         (Label == CopyBack ? " writes back" : " invalidates") +
                         " a block, which Carl's caches cannot; to simulate "
                         "the rest, remove the rows with labels 4 and 5");
    bool IsWrite = Label == Write;
    if (Label != Fetch)
      append(Batch, /*PC=*/IsWrite, Address, 1, IsWrite);
    return Error::success();
  }

  bool HasRows = false;
};

} // namespace

Expected<std::unique_ptr<TraceReader>>
carl::openDineroTrace(std::unique_ptr<ByteSource> Bytes,
                      const TraceOptions &Options) {
  return openLineTrace<DineroReader>(std::move(Bytes), Options);
}
