//===- Sharing.cpp - Lines that threads take from each other --------------===//
//
// A thread that writes a line takes it out of every other thread's cache. That
// is false sharing if the threads use different bytes of it.
//
// A trace has the threads in turns of hundreds of accesses or more, so it shows
// far fewer such moves than threads that run side by side would make. Take
//
//   A writes x 100 times    B writes y 80 times    A goes on
//
// with x and y in one line. A did not wait for another thread in between, so
// the two ran at the same time, and in step they would have taken the line from
// each other at each access. So 80 accesses of each count as misses, and A's
// other 20 may yet meet B's next turn. Had A waited, there would be one miss.
//
//===----------------------------------------------------------------------===//

#include "Sharing.h"

using namespace llvm;
using namespace carl;

/// A line that loses its place in the table would have left the caches too.
static constexpr unsigned TableBits = 15;

void SharingWatcher::endTenure(Line &Shared) {
  Tenure &Old = Shared.Before, &New = Shared.Now;
  if (!Old.Touched || !(Old.Written | New.Written))
    return;
  const ThreadState &Other = Threads[Old.Thread];
  bool RanTogether = Other.LastTurn > New.Turn && Other.Waits == Old.Waits;
  bool IsFalse = !(Old.Written & New.Touched) && !(New.Written & Old.Touched);
  if (!RanTogether)
    Old.Accesses = Old.Writes = 0;
  // Data that is handed on counts as a miss of the thread's own cache already.
  if (!RanTogether && !IsFalse)
    return;
  const Tenure *First = &Old, *Second = &New;
  if (First->Site > Second->Site)
    std::swap(First, Second);
  Contention This = {{First->Site, Second->Site},
                     IsFalse,
                     0,
                     {Shared.Block * LineSize + First->First * PartSize,
                      Shared.Block * LineSize + Second->First * PartSize}};
  Contention &Pair =
      Found.try_emplace({This.Sites[0], This.Sites[1], IsFalse}, This)
          .first->second;
  if (This.gap() < Pair.gap())
    Pair.Addresses = This.Addresses;
  uint64_t Met = std::max(std::min(Old.Writes, New.Accesses),
                          std::min(New.Writes, Old.Accesses));
  Pair.Misses += std::max<uint64_t>(2 * Met, 1);
  for (Tenure *Each : {&Old, &New}) {
    Each->Accesses -= Met;
    Each->Writes -= std::min(Each->Writes, Met);
  }
}

void SharingWatcher::watch(const AccessBatch &Part) {
  if (Part.Accesses.empty())
    return;
  if (Part.Thread >= Threads.size())
    Threads.resize(Part.Thread + 1);
  ThreadState &Own = Threads[Part.Thread];
  if (std::exchange(Running, Part.Thread) != Part.Thread && Turn)
    Lines.resize(size_t(1) << TableBits);
  ++Turn;
  // What a thread did just before it waited may come late, from its buffer.
  if (!Lines.empty() && none_of(Part.Calls, [](const CallEvent &Event) {
        return Event.kind() == CallKind::Wait;
      }))
    Own.LastTurn = Turn;
  if (Lines.empty() || Part.Role != AccessBatch::Counted)
    return;
  const CallEvent *Next = Part.Calls.begin();
  auto WaitUntil = [&](size_t Position) {
    for (; Next != Part.Calls.end() && Next->Position <= Position; ++Next)
      Own.Waits += Next->kind() == CallKind::Wait;
  };
  for (auto [Position, A] : enumerate(Part.Accesses)) {
    WaitUntil(Position);
    Line &L = Lines[A.Block * 0x9E3779B97F4A7C15 >> (64 - TableBits)];
    bool IsSameLine = L.Block == A.Block && L.Process == Part.Process;
    if (!IsSameLine || L.Now.Thread != Part.Thread) {
      endTenure(L);
      Tenure Next = {Part.Thread};
      Next.Turn = Turn;
      if (IsSameLine && L.Before.Thread == Part.Thread) {
        Next.Accesses = L.Before.Accesses;
        Next.Writes = L.Before.Writes;
      }
      L = {A.Block, Part.Process, IsSameLine ? L.Now : Tenure(), Next};
    }
    Tenure &Now = L.Now;
    uint64_t Parts = partsOf(A.First, A.Last);
    if (A.IsWrite || !Now.Written) {
      Now.Site = A.Site;
      Now.First = A.First;
    }
    Now.Touched |= Parts;
    Now.Written |= A.IsWrite ? Parts : 0;
    ++Now.Accesses;
    Now.Writes += A.IsWrite;
    Now.Waits = Own.Waits;
  }
  WaitUntil(Part.Accesses.size());
}

std::vector<Contention> SharingWatcher::finish() {
  for (Line &Each : Lines)
    endTenure(Each);
  auto All = make_second_range(Found);
  return {All.begin(), All.end()};
}
