//===- Cells.cpp - Counts of reuse intervals ------------------------------===//

#include "carl/Profile/Cells.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/Support/LEB128.h"

using namespace llvm;
using namespace carl;

void carl::sortByInterval(std::vector<Cell> &Cells) {
  if (Cells.size() < 256 ||
      any_of(Cells, [](const Cell &C) { return C.Interval >> 63; }))
    return sort(Cells,
                [](auto &A, auto &B) { return A.Interval < B.Interval; });
  // A counting sort, which keeps the order of epochs that a recorder gives.
  DenseMap<uint64_t, size_t> Starts;
  for (const Cell &C : Cells)
    ++Starts[C.Interval];
  auto Intervals = to_vector(Starts.keys());
  std::sort(Intervals.begin(), Intervals.end());
  size_t Start = 0;
  for (uint64_t Interval : Intervals)
    Start += std::exchange(Starts[Interval], size_t(Start));
  std::vector<Cell> Sorted(Cells.size());
  for (const Cell &C : Cells)
    Sorted[Starts[C.Interval]++] = C;
  Cells = std::move(Sorted);
}

CellList::CellList(ArrayRef<Cell> Cells) {
  for (const Cell &C : Cells)
    append(C);
  Bytes.shrink_to_fit();
}

void CellList::append(const Cell &C) {
  auto Put = [&](uint64_t Value) {
    for (; Value >= 0x80; Value >>= 7)
      Bytes.push_back(Value | 0x80);
    Bytes.push_back(Value);
  };
  bool Differs = std::tie(C.Count, C.Slack, C.Scope, C.Set) !=
                 std::tie(Last.Count, Last.Slack, Last.Scope, Last.Set);
  bool Falls = C.Interval < Last.Interval;
  Put(uint64_t(C.Epoch) << 2 | Differs << 1 | Falls);
  Put(Falls ? C.Interval : C.Interval - Last.Interval);
  if (Differs)
    for (uint64_t Value :
         {C.Count, C.Slack, uint64_t(C.Scope), uint64_t(C.Set)})
      Put(Value);
  Last = C;
  ++Size;
}

CellList::Iterator &CellList::Iterator::operator++() {
  if (!--Left)
    return *this;
  auto Get = [&] {
    return *Next < 0x80 ? *Next++ : decodeULEB128AndIncUnsafe(Next);
  };
  uint64_t Head = Get();
  Current.Epoch = Head >> 2;
  Current.Interval = (Head & 1 ? 0 : Current.Interval) + Get();
  if (Head & 2) {
    Current.Count = Get();
    Current.Slack = Get();
    Current.Scope = Get();
    Current.Set = Get();
  }
  return *this;
}

std::vector<Cell> CellList::unpack() const {
  std::vector<Cell> Cells;
  Cells.reserve(Size);
  for (const Cell &C : *this)
    Cells.push_back(C);
  return Cells;
}
