//===- Replay.cpp - A live run, kept for further passes -------------------===//
//
// Leases are assigned in one pass and played in the next, and a program cannot
// be asked to run twice. So its batches are kept in memory. An access is stored
// as its site and its distance from that site's last block, which in a loop
// repeat, and zstd then takes out the repeats.
//
//===----------------------------------------------------------------------===//

#include "Replay.h"
#include "carl/Format/TraceFormat.h"
#include "llvm/Support/LEB128.h"
#include <zstd.h>

using namespace llvm;
using namespace carl;

static constexpr size_t PackSize = 1 << 23;
static constexpr uint64_t MaxBytes = uint64_t(1) << 32;

void Replay::pack() {
  std::string Bytes(ZSTD_compressBound(Unpacked.size()), 0);
  size_t Size = ZSTD_compress(Bytes.data(), Bytes.size(), Unpacked.data(),
                              Unpacked.size(), /*compressionLevel=*/1);
  if (ZSTD_isError(Size))
    report_bad_alloc_error("zstd");
  Packs.emplace_back(Unpacked.size(), Bytes.substr(0, Size));
  PackedBytes += Size;
  Unpacked.clear();
}

Error Replay::keep(const AccessBatch &Part) {
  constexpr size_t MaxNumberSize = 10;
  size_t Used = Unpacked.size();
  Unpacked.resize_for_overwrite(
      Used +
      MaxNumberSize * (7 + 3 * (Part.Accesses.size() + Part.Events.size()) +
                       5 * Part.Calls.size() +
                       (3 + CarlMaxTracedSizes) * Part.Sizes.size()));
  uint8_t *Out = &Unpacked[Used];
  auto Put = [&](auto... Numbers) {
    ((Out += encodeULEB128(uint64_t(Numbers), Out)), ...);
  };
  Put(Part.Thread, Part.Process, Part.Role, Part.Accesses.size(),
      Part.Events.size(), Part.Sizes.size(), Part.Calls.size());
  LastBlocks.resize(Part.Program.Sites.size());
  uint32_t Scope = 0;
  for (const Access &A : Part.Accesses) {
    bool IsInNewScope = std::exchange(Scope, A.Scope) != A.Scope;
    uint64_t Step = A.Block - std::exchange(LastBlocks[A.Site], A.Block);
    Put(A.Site << 1 | A.IsWrite,
        carlZigzag(Step) << 2 | A.EndsLine << 1 | IsInNewScope);
    if (IsInNewScope)
      Put(Scope);
    *Out++ = A.First;
    *Out++ = A.Last - A.First;
  }
  for (const ScopeEvent &Event : Part.Events)
    Put(Event.Position, Event.Scope, Event.Iteration);
  for (const SizeEvent &Event : Part.Sizes) {
    Put(Event.Position, Event.Function, Event.Sizes.size());
    for_each(Event.Sizes, Put);
  }
  uint32_t Position = 0;
  for (const CallEvent &Event : Part.Calls)
    Put(Event.Position - std::exchange(Position, Event.Position), Event.Call,
        Event.Kind, Event.Address, Event.Size);
  Unpacked.truncate(Out - Unpacked.data());
  if (Unpacked.size() >= PackSize)
    pack();
  if (PackedBytes <= MaxBytes)
    return Error::success();
  return createStringError("needs more than 4 GiB to be kept for a second "
                           "pass; give --sample, or record a trace");
}

Error Replay::play(TraceFile::Visitor Visit, const Catalog &Names) {
  LastBlocks.assign(Names.Sites.size(), 0);
  std::vector<uint8_t> Bytes;
  AccessList Accesses;
  std::vector<ScopeEvent> Events;
  std::vector<SizeEvent> Sizes;
  std::vector<CallEvent> Calls;
  for (size_t Next = 0; Next <= Packs.size(); ++Next) {
    ArrayRef<uint8_t> Some = Unpacked;
    if (Next != Packs.size()) {
      const auto &[Size, Packed] = Packs[Next];
      Bytes.resize(Size);
      if (ZSTD_decompress(Bytes.data(), Size, Packed.data(), Packed.size()) !=
          Size)
        report_bad_alloc_error("zstd");
      Some = Bytes;
    }
    for (const uint8_t *In = Some.begin(); In != Some.end();) {
      auto Get = [&] {
        return *In < 0x80 ? *In++ : decodeULEB128AndIncUnsafe(In);
      };
      unsigned Thread = Get(), Process = Get();
      auto Role = AccessBatch::RoleKind(Get());
      Accesses.resize_for_overwrite(Get());
      Events.resize(Get());
      Sizes.resize(Get());
      Calls.resize(Get());
      uint32_t Scope = 0, Position = 0;
      for (Access &A : Accesses) {
        uint64_t Head = Get(), Tail = Get();
        if (Tail & 1)
          Scope = Get();
        A = {LastBlocks[Head >> 1] += carlUnzigzag(Tail >> 2),
             uint32_t(Head >> 1),
             Scope,
             bool(Head & 1),
             bool(Tail & 2),
             RequestKind::Demand,
             In[0],
             uint32_t(In[0] + In[1])};
        In += 2;
      }
      for (ScopeEvent &Event : Events)
        Event = {uint32_t(Get()), uint32_t(Get()), Get()};
      for (SizeEvent &Event : Sizes) {
        Event = {uint32_t(Get()), Get(), std::vector<int32_t>(Get())};
        for (int32_t &Each : Event.Sizes)
          Each = int32_t(Get());
      }
      for (CallEvent &Event : Calls)
        Event = {Position += Get(), uint32_t(Get()), uint32_t(Get()), Get(),
                 Get()};
      if (Error E = Visit(
              {Accesses, Names, Events, Sizes, Thread, Process, Role, Calls}))
        return E;
    }
  }
  return Error::success();
}
