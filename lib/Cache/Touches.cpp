//===- Touches.cpp - A trace as the simulators see it ---------------------===//

#include "carl/Cache/Touches.h"

using namespace llvm;
using namespace carl;

uint32_t BlockNumbering::findOrAdd(uint64_t Block) {
  uint64_t Group = Block / GroupSize;
  Recent &Entry = Recents[Group & (Recents.size() - 1)];
  if (Entry.Group != Group) {
    auto [It, IsNew] =
        Offsets.try_emplace(Group, Ordinals.size() - Group * GroupSize);
    if (IsNew)
      Ordinals.resize(Ordinals.size() + GroupSize);
    Entry = {Group, It->second};
  }
  uint32_t &Ordinal = Ordinals[Entry.Offset + Block];
  if (!Ordinal) {
    Blocks.push_back(Block);
    Ordinal = Blocks.size();
  }
  return Ordinal;
}

void BlockNumbering::number(ArrayRef<Access> Batch,
                            SmallVectorImpl<Touch> &Touches) {
  Touches.resize_for_overwrite(Touches.size() + Batch.size());
  Touch *Out = Touches.data() + Touches.size() - Batch.size();
  if (size_t Wanted = std::min<size_t>(4 * Offsets.size(), 1 << 20);
      Recents.size() < Wanted)
    Recents.assign(PowerOf2Ceil(Wanted), {});
  const Recent *Table = Recents.data();
  const uint32_t *Known = Ordinals.data();
  size_t Mask = Recents.size() - 1;
#pragma GCC unroll 4
  for (const Access &A : Batch) {
    const Recent &Entry = Table[A.Block / GroupSize & Mask];
    uint32_t Ordinal = LLVM_LIKELY(Entry.Group == A.Block / GroupSize)
                           ? Known[Entry.Offset + A.Block]
                           : 0;
    if (LLVM_UNLIKELY(!Ordinal)) {
      Ordinal = findOrAdd(A.Block);
      Known = Ordinals.data();
    }
    *Out++ = {Ordinal - 1, A.Site, A.Kind, A.EndsLine, A.IsWrite};
  }
}
