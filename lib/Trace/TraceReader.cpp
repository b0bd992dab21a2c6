//===- TraceReader.cpp - A stream of accesses -----------------------------===//

#include "carl/Trace/TraceReader.h"
#include "carl/Support/Files.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;
using namespace carl;

TraceReader::TraceReader(StringRef Name, uint32_t LineSize)
    : Name(Name), LineSize(LineSize), LineShift(Log2_32(LineSize)) {}

TraceReader::~TraceReader() = default;

Expected<ArrayRef<Access>> TraceReader::next() {
  Current.clear();
  Marks.clear();
  if (Error E = read(Current))
    return std::move(E);
  if (Current.empty())
    if (Error E = finish())
      return std::move(E);
  HasAccesses |= !Current.empty();
  if (!HasAccesses)
    return fileError(Name, "holds no accesses; record the trace again");
  if (catalog().Sites.size() > MaxSites)
    return fileError(Name, "has more than " + Twine(MaxSites) +
                               " sites; check that its format is as given");
  return ArrayRef(Current);
}

uint32_t TraceReader::siteAt(uint64_t PC, SiteKind Kind) {
  Site S;
  S.Ordinal = PC;
  S.Kind = Kind;
  return Names.addSite(S);
}

void TraceReader::append(std::vector<Access> &Batch, uint64_t PC,
                         uint64_t Address, uint64_t Size, bool IsWrite) {
  if (!Size)
    return;
  uint32_t Site = siteAt(PC, IsWrite ? SiteKind::Store : SiteKind::Load);
  uint64_t Further = blockOf((Address & (LineSize - 1)) + Size - 1);
  for (uint64_t I = 0; I <= Further; ++I)
    Batch.push_back({blockOf(Address) + I, Site, CurrentScope, IsWrite,
                     I < Further || (Address + Size) % LineSize == 0});
}

void TraceReader::enterNumberedScope(uint16_t Number, size_t Position) {
  CurrentScope = Names.addScope(Scope::numbered(Number));
  if (!Marks.empty() && Marks.back().Position == Position)
    Marks.pop_back();
  Marks.push_back({uint32_t(Position), CurrentScope, 0});
}
