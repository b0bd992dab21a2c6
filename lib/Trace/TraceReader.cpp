//===- TraceReader.cpp - A stream of accesses -----------------------------===//

#include "carl/Trace/TraceReader.h"
#include "carl/Profile/ProfileBuilder.h"
#include "carl/Support/Files.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;
using namespace carl;

TraceReader::TraceReader(StringRef Name, uint32_t LineSize)
    : Name(Name), LineSize(LineSize), LineShift(Log2_32(LineSize)) {}

TraceReader::~TraceReader() = default;

Expected<ArrayRef<Access>> TraceReader::next() {
  Current.clear();
  if (Error E = read(Current))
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

Expected<Profile> carl::profileTrace(TraceReader &Trace) {
  ProfileBuilder Builder;
  while (true) {
    Expected<ArrayRef<Access>> Batch = Trace.next();
    if (!Batch)
      return Batch.takeError();
    if (Batch->empty())
      return Builder.finish(Trace.catalog(), Trace.lineSize());
    for (const Access &A : *Batch)
      Builder.access(A.Block, A.Site, A.Scope);
  }
}
