//===- TraceReader.cpp - A stream of accesses -----------------------------===//

#include "carl/Trace/TraceReader.h"
#include "carl/Support/Files.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;
using namespace carl;

TraceReader::TraceReader(StringRef Name, uint32_t LineSize)
    : Name(Name), LineSize(LineSize), LineShift(Log2_32(LineSize)) {}

TraceReader::TraceReader(StringRef Name, const TraceOptions &Options)
    : TraceReader(Name, Options.lineSizeOrDefault()) {
  this->Options = Options;
}

TraceReader::~TraceReader() = default;

Expected<ArrayRef<Access>> TraceReader::next() {
  Current.clear();
  Events.clear();
  SizeEvents.clear();
  if (Error E = read(Current))
    return std::move(E);
  if (Current.empty())
    if (Error E = finish())
      return std::move(E);
  HasAccesses |= !Current.empty();
  if (!HasAccesses && Thread.Count == 1)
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

/// A processor that ignores the top byte fills it with copies of bit 55. With
/// five levels of page tables, a user's address may set that bit and no higher.
uint64_t TraceReader::dropTag(uint64_t Address) {
  auto Bare = uint64_t(SignExtend64<56>(Address));
  if (Bare == Address || Options.Top == TopByte::Address)
    return Address;
  if (!std::exchange(Options.Top, TopByte::Tag))
    Options.warn(Name + ": the top byte of an address is taken for a tag and "
                        "ignored; say so with --top-byte tag, or keep it with "
                        "--top-byte address");
  return Bare;
}

void TraceReader::append(AccessList &Batch, uint64_t PC, uint64_t Address,
                         uint64_t Size, bool IsWrite, RequestKind Kind) {
  if (!Size)
    return;
  if (LLVM_UNLIKELY(Address >> 56))
    Address = dropTag(Address);
  uint32_t Site = siteAt(PC, IsWrite ? SiteKind::Store : SiteKind::Load);
  Access Next(0, Site, CurrentScope, IsWrite, false, Kind);
  for (uint64_t Done = 0; Done != Size; Batch.push_back(Next))
    Done += Next.cover(Address + Done, Size - Done, LineShift);
}

void TraceReader::enterNumberedScope(uint16_t Number, size_t Position) {
  CurrentScope = Names.addScope(Scope::numbered(Number));
  if (!Events.empty() && Events.back().Position == Position)
    Events.pop_back();
  Events.push_back({uint32_t(Position), CurrentScope, 0});
}
