//===- DineroTrace.cpp - Dinero's din format ------------------------------===//
//
// Each row is a label and a hex address, and the rest of it is ignored. Only
// labels 0 (read) and 1 (write) are data accesses. With no PC, all reads are
// one site and all writes another.
//
//===----------------------------------------------------------------------===//

#include "Formats.h"
#include "LineTrace.h"

using namespace llvm;
using namespace carl;

namespace {

class DineroReader final : public LineTrace {
public:
  using LineTrace::LineTrace;

private:
  Error readFields(std::vector<Access> &Batch) override {
    if (std::exchange(IsFirst, false) && all_of(Fields, isColumnName))
      return Error::success();
    constexpr unsigned WriteLabel = 1, LastLabel = 5;
    unsigned Label;
    uint64_t Address;
    if (Fields.size() < 2 || Fields[0].getAsInteger(10, Label) ||
        Label > LastLabel || !parseHex(Fields[1], Address))
      return Lines.error("not a din row; write a label from 0 to 5 and a hex "
                         "address");
    if (Label <= WriteLabel)
      append(Batch, /*PC=*/Label, Address, 1, Label == WriteLabel);
    return Error::success();
  }

  bool IsFirst = true;
};

} // namespace

Expected<std::unique_ptr<TraceReader>>
carl::openDineroTrace(std::unique_ptr<ByteSource> Bytes,
                      const TraceOptions &Options) {
  return openLineTrace<DineroReader>(std::move(Bytes), Options);
}
