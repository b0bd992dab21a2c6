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
  size_t At = homeOf(Block, Bits),
         Step = Block * GoldenRatio >> (64 - Bits) | 1;
  while (Buckets[At] && Blocks[Buckets[At] - 1] != Block)
    At = (At + Step) & (Buckets.size() - 1);
  return Buckets[At];
}

LLVM_ATTRIBUTE_NOINLINE uint32_t BlockNumbering::findOrAdd(uint64_t Block) {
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
  // Copies that the compiler can keep in registers.
  auto Load = [&] { return std::tuple(Buckets.data(), Blocks.data(), Bits); };
  auto [Table, Known, Width] = Load();
  for (const Access &A : Batch) {
    uint32_t Ordinal = Table[homeOf(A.Block, Width)];
    if (LLVM_UNLIKELY(!Ordinal || Known[Ordinal - 1] != A.Block)) {
      Ordinal = findOrAdd(A.Block);
      std::tie(Table, Known, Width) = Load();
    }
    *Out++ = {Ordinal - 1, A.Site, A.IsWriteBack, A.EndsLine, A.IsWrite};
  }
}
