//===- Mix.cpp - Programs that share a cache ------------------------------===//
//
// A trace has no clock, so nothing says how fast its program would run beside
// others. Each goes at the pace that has them all start and end together, so
// that the cache is shared from first to last. The turn always goes to the one
// that is least far through its trace. With turns of two accesses:
//
//   A   a b c d e f g h
//   B   w x y z               together: a b w x c d e f y z g h
//
// The programs share no data and no site, even if they are the same program.
//
//===----------------------------------------------------------------------===//

#include "carl/Support/Files.h"
#include "carl/Trace/TraceFile.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

static constexpr size_t MaxPrograms = 64, TurnLength = 256;

/// Appends the sites of \p Part, which stay apart from any of the same name.
static void appendProgram(Catalog Part, uint32_t Owner, Catalog &Whole) {
  uint32_t Functions = Whole.Functions.size(), Loops = Whole.Loops.size();
  for (Site &S : Part.Sites) {
    S.Owner = Owner;
    // No advice is given on a mix.
    S.Facts = {};
    S.Function += S.pc() ? 0 : Functions;
    S.Loop += S.Loop ? Loops : 0;
  }
  for (SourceLoop &L : Part.Loops) {
    L.Function += Functions;
    L.Needs.clear();
    L.Parent += L.Parent ? Loops : 0;
  }
  append_range(Whole.Functions, Part.Functions);
  append_range(Whole.Sites, Part.Sites);
  append_range(Whole.Loops, Part.Loops);
}

Expected<std::unique_ptr<TraceFile>>
TraceFile::mix(std::vector<std::unique_ptr<TraceFile>> Programs) {
  const TraceFile &First = *Programs.front();
  if (Programs.size() > MaxPrograms)
    return createStringError("at most " + Twine(MaxPrograms) +
                             " programs can share a cache");
  auto Names = map_range(Programs, [](auto &Each) { return Each->name(); });
  std::unique_ptr<TraceFile> Result(
      new TraceFile(join(Names, ", "), TraceOptions()));
  Result->LineSize = First.LineSize;
  Result->Upper = First.Upper;
  Result->IsShared = true;
  for (auto [Owner, Each] : enumerate(Programs)) {
    if (Each->LineSize != First.LineSize)
      return fileError(Each->Name, "has another line size than " + First.Name +
                                       "; give --line-size");
    Each->shareCache();
    // This pass finds its length too.
    Expected<Catalog> Own =
        Each->read([](const AccessBatch &) { return Error::success(); });
    if (!Own)
      return Own.takeError();
    appendProgram(std::move(*Own), Owner, Result->Mixed);
    Result->Accesses += Each->Accesses;
  }
  Result->Programs = std::move(Programs);
  return Result;
}

Expected<TraceFile::Cursor> TraceFile::startMix() {
  struct Strand {
    TraceFile *File;
    Cursor Next;
    uint32_t FirstSite, EndSite, FirstThread, Thread = 0;
    /// Read, and not yet passed on.
    ArrayRef<Access> Waiting = {};
    uint64_t Done = 0;

    double progress() const { return double(Done) / double(File->Accesses); }
  };
  std::vector<Strand> Strands;
  uint32_t Sites = 0, Threads = 0;
  for (auto [Owner, Each] : enumerate(Programs)) {
    uint32_t First = Sites;
    while (Sites != Mixed.Sites.size() && Mixed.Sites[Sites].Owner == Owner)
      ++Sites;
    Strands.push_back({Each.get(), {}, First, Sites, Threads});
    Threads += Each->threads().Count;
    if (Error E = Each->start().moveInto(Strands.back().Next))
      return E;
  }

  return [this, Strands = std::move(Strands),
          Turn = AccessList()]() mutable -> Expected<AccessBatch> {
    Strand &Own = *min_element(Strands, [](const Strand &A, const Strand &B) {
      return A.progress() < B.progress();
    });
    if (Own.Done >= Own.File->Accesses)
      return AccessBatch{{}, Mixed};
    if (Own.Waiting.empty()) {
      Expected<AccessBatch> Part = Own.Next();
      if (!Part)
        return Part.takeError();
      if (Part->Accesses.empty() ||
          Part->Program.Sites.size() > Own.EndSite - Own.FirstSite)
        return fileError(Own.File->Name,
                         "changed while it was being read; try again");
      Own.Waiting = Part->Accesses;
      Own.Thread = Own.FirstThread + Part->Thread;
    }
    Turn.clear();
    append_range(Turn, Own.Waiting.take_front(TurnLength));
    Own.Waiting = Own.Waiting.drop_front(Turn.size());
    Own.Done += Turn.size();
    // Far from the others' data, and unlike it in the bits that partial tags
    // keep, but at the same place in each page.
    uint64_t Offset = (&Own - Strands.data()) * uint64_t(0x0004'9E37'79B9'7000);
    for (Access &A : Turn) {
      A.Block += Offset;
      A.Site += Own.FirstSite;
      A.Scope = 0;
    }
    return AccessBatch{Turn, Mixed, {}, {}, Own.Thread};
  };
}
