//===- Thinning.cpp - Passing quickly over a sample's gap -----------------===//
//
// Between the bursts of a sample only the last access to each line matters, and
// most accesses are soon followed by another to their line. Finding that out is
// much quicker than decoding them. Each entry gets a key: its line, its call,
// or else one of its own. Going backwards, an entry is dropped if a small table
// has its key. Where two keys share a place an entry is kept needlessly, as the
// first `a` is here:
//
//   entries   a A b a b b      kept   a A a b       (a and A share a place)
//
//===----------------------------------------------------------------------===//

#include "Thinning.h"
#include "carl/Trace/TraceReader.h"

using namespace llvm;
using namespace carl;

/// A line's key is below these. Two lines have the same one only if they are an
/// exact multiple of 128 GiB apart, which is ignored.
static constexpr uint32_t CallKeys = 2U << 30, OwnKeys = 3U << 30;
static constexpr uint32_t LineSize = 1 << UsualLineShift;

/// Gives how many of the keys are of lines.
#ifdef __x86_64__
__attribute__((target_clones("avx2", "default")))
#endif
static uint32_t findKeys(const CarlMessage &From, uint32_t Count,
                         uint32_t *__restrict Keys) {
  uint32_t NumLines = 0;
  for (uint32_t At = 0; At != Count; ++At) {
    uint32_t Tag = From.Tags[At], Kind = Tag & CarlTagKind;
    uint64_t Address = From.Addresses[At];
    // A special tag makes this too large as well.
    bool IsLine = uint32_t(Address) % LineSize + Kind < LineSize;
    uint32_t Other =
        Kind == CarlTagCall ? CallKeys | Tag >> CarlTagBits : OwnKeys | At;
    Keys[At] = IsLine ? uint32_t(Address / LineSize) % CallKeys : Other;
    NumLines += IsLine;
  }
  return NumLines;
}

std::optional<size_t> carl::thinEntries(const CarlMessage &From, size_t Count,
                                        uint64_t MaxAccesses, CarlMessage &To) {
  if (Count > MaxAccesses)
    return std::nullopt;
  std::array<uint32_t, CarlMaxEntries> Keys;
  size_t Omitted = findKeys(From, Count, Keys.data());

  std::array<uint32_t, 2048> Later;
  Later.fill(UINT32_MAX);
  std::array<uint16_t, CarlMaxEntries> Kept;
  size_t NumKept = 0;
#pragma GCC unroll 8
  for (size_t At = Count; At--;) {
    uint32_t Key = Keys[At];
    Kept[NumKept] = At;
    NumKept += std::exchange(Later[Key % Later.size()], Key) != Key;
  }

  uint64_t Most = Count;
  To.Count = NumKept;
  for (size_t Next = 0; Next != NumKept; ++Next) {
    size_t At = Kept[NumKept - 1 - Next];
    uint32_t Kind = (To.Tags[Next] = From.Tags[At]) & CarlTagKind;
    To.Addresses[Next] = From.Addresses[At];
    if (LLVM_LIKELY(Keys[At] < CallKeys)) {
      --Omitted;
      continue;
    }
    if (Kind >= CarlTagRange && Kind < CarlTagCall)
      To.Sizes[Next] = From.Sizes[At];
    if (Kind == CarlTagRange)
      Most += std::min(To.Sizes[Next], TraceReader::MaxAccessSize) / LineSize;
    Most += Kind <= CarlTagRange;
  }
  return Most <= MaxAccesses ? std::optional(Omitted) : std::nullopt;
}
