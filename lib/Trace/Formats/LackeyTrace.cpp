//===- LackeyTrace.cpp - What valgrind --tool=lackey prints ---------------===//
//
//   ==71== Lackey, an example Valgrind tool
//   I  00109150,4        an instruction's address and size
//    L 04a5b040,8        its data: a load, a store (S) or both (M)
//
//===----------------------------------------------------------------------===//

#include "Execution.h"
#include "Formats.h"
#include "carl/Trace/LineTrace.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

namespace {

class LackeyReader final : public LineTrace {
public:
  LackeyReader(LineReader Lines, const TraceOptions &Options)
      : LineTrace(std::move(Lines), Options) {
    if (Options.Image)
      Run.emplace(Options.Image);
  }

private:
  Error readFields(AccessList &Batch) override;
  Error finish() override {
    return Run ? Run->check(name()) : Error::success();
  }
  void execute(uint64_t Address, uint64_t Size, size_t Position);

  std::optional<Execution> Run;
  uint64_t PC = 0;
};

} // namespace

void LackeyReader::execute(uint64_t Address, uint64_t Size, size_t Position) {
  PC = Run ? Run->step(Address, Size) : Address;
  if (Run)
    if (uint16_t Number = Run->scopeAt(PC))
      enterNumberedScope(Number, Position);
}

Error LackeyReader::readFields(AccessList &Batch) {
  StringRef Kind = Fields[0];
  if (Kind.starts_with("==") || Kind.starts_with("--") ||
      Kind.starts_with("**") || Kind.equals_insensitive("SB"))
    return Error::success();
  constexpr uint64_t MaxSize = 65536;
  uint64_t Address, Size;
  char Letter = toUpper(Kind.front());
  if (Fields.size() != 3 || Kind.size() != 1 ||
      !StringRef("ILSM").contains(Letter) || !parseHex(Fields[1], Address) ||
      Fields[2].getAsInteger(10, Size) || Size > MaxSize)
    return Lines.error("not a lackey row; keep the program's own output out of "
                       "the trace with valgrind's --log-file");
  if (Letter == 'I') {
    execute(Address, Size, Batch.size());
    return Error::success();
  }
  if (Run && !Run->inRegion())
    return Error::success();
  if (Letter == 'M')
    siteAt(PC, SiteKind::Store);
  if (Letter != 'S')
    append(Batch, PC, Address, Size, /*IsWrite=*/false);
  if (Letter != 'L')
    append(Batch, PC, Address, Size, /*IsWrite=*/true);
  return Error::success();
}

Expected<std::unique_ptr<TraceReader>>
carl::openLackeyTrace(std::unique_ptr<ByteSource> Bytes,
                      const TraceOptions &Options) {
  return openLineTrace<LackeyReader>(std::move(Bytes), Options);
}
