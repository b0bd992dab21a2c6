//===- Touches.cpp - A trace as the simulators see it ---------------------===//

#include "carl/Cache/Touches.h"

using namespace llvm;
using namespace carl;

static constexpr uint64_t GoldenRatio = 0x9e3779b97f4a7c15;

/// Neighbouring blocks get neighbouring buckets. So the blocks of one heap do
/// not collide, and the table has the locality that the program had.
static size_t homeOf(uint64_t Block, unsigned Bits) {
  return (Block + ((Block >> Bits) * GoldenRatio >> 32)) &
         ((size_t(1) << Bits) - 1);
}

uint32_t &BlockNumbering::find(uint64_t Block) {
  // Full buckets come in long runs, which each block leaves by its own step.
  size_t At = homeOf(Block, Bits);
  while (Buckets[At] && Blocks[Buckets[At] - 1] != Block)
    At = (At + (Block * GoldenRatio >> (64 - Bits) | 1)) & (Buckets.size() - 1);
  return Buckets[At];
}

uint32_t BlockNumbering::findOrAdd(uint64_t Block) {
  if (uint32_t Ordinal = find(Block))
    return Ordinal;
  if (Blocks.size() * 8 >= Buckets.size()) {
    Buckets.assign(size_t(1) << ++Bits, 0);
    for (auto [Number, Known] : enumerate(Blocks))
      find(Known) = Number + 1;
  }
  Blocks.push_back(Block);
  return find(Block) = Blocks.size();
}

void BlockNumbering::number(ArrayRef<Access> Batch,
                            SmallVectorImpl<Touch> &Touches) {
  Touches.resize_for_overwrite(Touches.size() + Batch.size());
  Touch *Out = Touches.data() + Touches.size() - Batch.size();
  // No block has a place that its low bits rule out.
  while (Recents.size() != NumRecent)
    Recents.push_back({Recents.size() + 1, 0});
  Recent *Table = Recents.data();
#pragma GCC unroll 2
  for (const Access &A : Batch) {
    Recent &Entry = Table[A.Block % NumRecent];
    if (LLVM_UNLIKELY(Entry.Block != A.Block))
      Entry = {A.Block, findOrAdd(A.Block) - 1};
    *Out++ = {Entry.Number, A.Site, A.IsWriteBack, A.EndsLine, A.IsWrite};
  }
}
