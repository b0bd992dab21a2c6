//===- NativeTrace.cpp - Reading what the recorder writes -----------------===//
//
// TraceFormat.h describes the ops. Nearly all of a trace is accesses that stay
// within one line and have their slot's usual size, so readPlain() decodes
// those with its state in registers. It stops before anything else, damage
// included, and the general steps of read() take over for that one op.
//
//===----------------------------------------------------------------------===//

#include "Formats.h"
#include "carl/Format/ProfileFormat.h"
#include "carl/Format/TraceFormat.h"
#include "carl/Support/ByteReader.h"
#include "carl/Support/CacheGeometry.h"
#include "carl/Support/Files.h"
#include "carl/Trace/CallList.h"

using namespace llvm;
using namespace carl;

/// The most numbers that an op has, at ten bytes each.
static constexpr size_t MaxOpSize = size_t(10) * (3 + CarlMaxTracedSizes);
static constexpr uint64_t MaxCatalogSize = uint64_t(1) << 28;
static constexpr uint64_t MaxSlots = uint64_t(1) << 22;

static Error damaged(StringRef Name, bool Truncated = false) {
  return fileError(Name, Twine("the trace is ") +
                             (Truncated ? "truncated" : "damaged") +
                             "; record it again");
}

namespace {
/// Reads numbers where at least MaxOpSize bytes are known to follow. Summing
/// each byte as it is read hides the checksum's chain of multiplications behind
/// the rest of the decoding.
struct Cursor {
  const uint8_t *At;
  uint64_t Checksum;

  /// Returns false if the number is long enough that it might overflow.
  LLVM_ATTRIBUTE_ALWAYS_INLINE bool read(uint64_t &Value) {
    Value = 0;
#pragma GCC unroll 9
    for (unsigned Shift = 0; Shift != 63; Shift += 7) {
      Checksum = carlChecksum(Checksum, At, 1);
      uint8_t Byte = *At++;
      Value |= uint64_t(Byte & 0x7f) << Shift;
      if (Byte < 0x80)
        return true;
    }
    return false;
  }
};

class NativeReader : public TraceReader {
public:
  NativeReader(std::unique_ptr<ByteSource> Source, uint32_t LineSize,
               uint32_t Version, bool WantsCalls)
      : TraceReader(Source->name(), LineSize), Bytes(std::move(Source)),
        Version(Version), WantsCalls(WantsCalls) {
    Thread.IsUnknown = Version == 1;
  }

  ArrayRef<CallEvent> callEvents() const override { return Calls.events(); }

  /// Reads the first op, if it is the one that tells of the threads.
  Error readPlace();

  /// Skips the bytes that \p In has read from the front of \p Peeked.
  Error consume(StringRef Peeked, const ByteReader &In);

private:
  struct alignas(64) Slot {
    CarlPrediction Prediction = {};
    /// What the slot's accesses have in common: the site, scope and kind.
    Access Template = {};
    /// The prediction then has no size, which is in Called instead.
    bool IsCall = false;
  };

  Error read(AccessList &Batch) override;
  /// Fills \p Batch from \p Position on, and gives where it stopped.
  size_t readPlain(StringRef Peeked, MutableArrayRef<Access> Batch,
                   size_t Position);
  Error readHead();
  Error readOperands(size_t Position);
  void readScopeEvent(ByteReader &In, bool IsNext, size_t Position);
  void readSizes(ByteReader &In, size_t Position);
  void readThread(ByteReader &In);
  Error readCatalog(uint64_t Size);
  void readSlot(ByteReader &In);
  void readAccess(ByteReader &In, unsigned Surprises, size_t Position);
  Error readEnd(StringRef Peeked, ByteReader &In);
  /// Makes the lines of an access the next to be given out.
  void start(uint32_t Number, uint64_t Address);
  /// Follows the prediction's update.
  void takeCall(uint32_t Number, size_t Position);

  std::unique_ptr<ByteSource> Bytes;
  uint32_t Version;
  bool WantsCalls;
  CallList Calls;
  uint64_t Checksum = CARL_CHECKSUM_SEED;
  CatalogMapping Mapping;
  std::vector<Slot> Slots{1};
  /// Parallel to those: the last event of each that is a call.
  std::vector<CallEvent> Called{1};
  uint32_t LastSlot = 0;
  ScopeEvent LastEvent = {};

  /// What is left of the current access, and then of the current op.
  uint64_t BytesLeft = 0;
  uint64_t Predicted = 0;
  std::optional<unsigned> Code;
  bool Ended = false;
};
} // namespace

Error NativeReader::consume(StringRef Peeked, const ByteReader &In) {
  if (In.failed())
    return damaged(name(), In.truncated());
  Checksum = carlChecksum(Checksum, Peeked.bytes_begin(), In.offset());
  Bytes->consume(In.offset());
  return Error::success();
}

void NativeReader::start(uint32_t Number, uint64_t Address) {
  CarlPrediction &This = Slots[Number].Prediction;
  carlLearnAddress(&This, Address);
  LastSlot = Number;
  BytesLeft = This.Size;
}

void NativeReader::takeCall(uint32_t Number, size_t Position) {
  if (!WantsCalls)
    return;
  CallEvent Event = Called[Number];
  Event.Position = Position;
  Event.Address = Slots[Number].Prediction.Address;
  Calls.add(Event);
}

Error NativeReader::readHead() {
  Expected<StringRef> Peeked = Bytes->peek(MaxOpSize);
  if (!Peeked)
    return Peeked.takeError();
  ByteReader In(*Peeked);
  uint64_t Head = In.number();
  Predicted = Head >> CarlOpBits;
  Code = Head % (1 << CarlOpBits);
  if (Predicted > CarlMaxPredicted)
    In.fail();
  return consume(*Peeked, In);
}

Error NativeReader::readCatalog(uint64_t Size) {
  Expected<StringRef> Peeked = Bytes->peek(Size);
  if (!Peeked)
    return Peeked.takeError();
  ByteReader In(*Peeked);
  StringRef Encoded = In.bytes(Size);
  if (!In.failed())
    if (Error E = Names.addEncoded(Encoded, Mapping))
      return fileError(name(), toString(std::move(E)));
  if (catalog().Scopes.size() > UINT16_MAX)
    return fileError(name(), "the trace has more than 65,535 scopes");
  return consume(*Peeked, In);
}

void NativeReader::readSlot(ByteReader &In) {
  uint64_t Index = In.number(), Scope = In.number();
  uint64_t Kind = Version < 3 ? 0 : In.number(CarlSlotAllocation);
  ArrayRef<uint32_t> Numbers =
      Kind == CarlSlotSite ? Mapping.Sites : Mapping.Calls;
  if (Index >= Numbers.size() || Scope >= Mapping.Scopes.size() ||
      Slots.size() > MaxSlots)
    return In.fail();
  Access &Template = Slots.emplace_back().Template;
  CallEvent &Event = Called.emplace_back();
  if (Kind != CarlSlotSite) {
    Slots.back().IsCall = true;
    Event.Call = Numbers[Index];
    Event.Kind =
        uint32_t(Kind == CarlSlotCall ? catalog().Calls[Event.Call].Kind
                                      : CallKind::Allocation);
    return;
  }
  Template.Site = Numbers[Index];
  Template.Scope = Mapping.Scopes[Scope];
  Template.IsWrite = catalog().Sites[Template.Site].Kind == SiteKind::Store;
}

void NativeReader::readAccess(ByteReader &In, unsigned Surprises,
                              size_t Position) {
  uint32_t &Number = Slots[LastSlot].Prediction.NextSlot;
  if (Surprises & CarlSurpriseSlot)
    Number = In.number(Slots.size() - 1);
  CarlPrediction &This = Slots[Number].Prediction;
  uint64_t Step =
      Surprises & CarlSurpriseAddress ? carlUnzigzag(In.number()) : This.Stride;
  if (Slots[Number].IsCall) {
    if (Surprises & CarlSurpriseSize)
      Called[Number].Size = In.number();
    start(Number, This.Address + Step);
    return takeCall(Number, Position);
  }
  if (Surprises & CarlSurpriseSize)
    This.Size = In.number(MaxAccessSize);
  if (!Number || !This.Size)
    return In.fail();
  start(Number, This.Address + Step);
}

Error NativeReader::readEnd(StringRef Peeked, ByteReader &In) {
  uint64_t Flags = In.number(CarlProfileIncomplete);
  uint64_t Sum = carlChecksum(Checksum, Peeked.bytes_begin(), In.offset());
  if (In.fixed<uint64_t>() != Sum || !In.atEnd())
    In.fail();
  if (Error E = consume(Peeked, In))
    return E;
  if (Flags)
    return fileError(name(), "the recorder stopped before the program did; see "
                             "its warning, and record the trace again");
  Ended = true;
  return Error::success();
}

void NativeReader::readScopeEvent(ByteReader &In, bool IsNext,
                                  size_t Position) {
  if (IsNext) {
    ++LastEvent.Iteration;
  } else {
    LastEvent.Scope = Mapping.Scopes[In.number(Mapping.Scopes.size() - 1)];
    LastEvent.Iteration = In.number();
  }
  if (!LastEvent.Scope)
    return In.fail();
  LastEvent.Position = Position;
  Events.push_back(LastEvent);
}

void NativeReader::readSizes(ByteReader &In, size_t Position) {
  SizeEvent Event = {uint32_t(Position), In.number(), {}};
  Event.Sizes.resize(In.number(CarlMaxTracedSizes));
  for (int32_t &Size : Event.Sizes)
    Size = int32_t(carlUnzigzag(In.number(UINT32_MAX)));
  SizeEvents.push_back(std::move(Event));
}

void NativeReader::readThread(ByteReader &In) {
  Thread.Run = In.number();
  Thread.Number = In.number(UINT32_MAX);
  Thread.Count = In.number(UINT32_MAX);
  if (Thread.Number >= Thread.Count)
    In.fail();
}

Error NativeReader::readPlace() {
  Expected<StringRef> Peeked = Bytes->peek();
  if (!Peeked || Peeked->empty() || Peeked->front() != CarlOpThread)
    return Peeked.takeError();
  if (Error E = readHead())
    return E;
  return readOperands(0);
}

Error NativeReader::readOperands(size_t Position) {
  if (Events.size() + SizeEvents.size() > MaxEvents)
    return fileError(name(), "has more than 2^24 loop iterations with next to "
                             "no accesses; narrow the region");
  Expected<StringRef> Peeked = Bytes->peek(MaxOpSize);
  if (!Peeked)
    return Peeked.takeError();
  ByteReader In(*Peeked);
  unsigned Op = *std::exchange(Code, std::nullopt);
  if (Op == CarlOpEnd)
    return readEnd(*Peeked, In);
  if (Op == CarlOpCatalog) {
    uint64_t Size = In.number(MaxCatalogSize);
    if (Error E = consume(*Peeked, In))
      return E;
    return readCatalog(Size);
  }
  if (Op == CarlOpSlot)
    readSlot(In);
  else if (Op == CarlOpMark || Op == CarlOpNextIteration)
    readScopeEvent(In, Op == CarlOpNextIteration, Position);
  else if (Op == CarlOpSizes)
    readSizes(In, Position);
  else if (Op == CarlOpStamp)
    Thread.Stamp += In.number();
  else if (Op == CarlOpThread)
    readThread(In);
  else if (Op >= CarlOpAccess)
    readAccess(In, Op - CarlOpAccess, Position);
  else
    In.fail();
  return consume(*Peeked, In);
}

LLVM_ATTRIBUTE_NOINLINE size_t NativeReader::readPlain(
    StringRef Peeked, MutableArrayRef<Access> Batch, size_t Position) {
  if (!Code)
    return Position;
  Cursor In = {Peeked.bytes_begin(), Checksum};
  const uint8_t *Limit =
      Peeked.drop_back(std::min(Peeked.size(), MaxOpSize)).bytes_end();
  Access *Out = Batch.begin() + Position;
  Slot *Table = Slots.data(), *Last = Table + LastSlot;
  uint64_t NumSlots = Slots.size(), Left = Predicted, Line = lineSize();
  unsigned Op = *Code, Shift = countr_zero(Line);

  auto Emit = [&](Slot &This, uint64_t Step) {
    uint64_t Address = This.Prediction.Address + Step;
    uint64_t Size = This.Prediction.Size, Rest = Line - (Address & (Line - 1));
    // Slot 0, a call and a slot that has not been used have no size.
    if (LLVM_LIKELY(Size - 1 < Rest)) {
      carlLearnAddress(&This.Prediction, Address);
      Access Next = This.Template;
      Next.cover(Address, Size, Shift);
      *Out++ = Next;
    } else if (This.IsCall) {
      carlLearnAddress(&This.Prediction, Address);
      takeCall(&This - Table, Out - Batch.begin());
    } else {
      return false;
    }
    Last = &This;
    return true;
  };

  while (Out != Batch.end()) {
    uint32_t &Successor = Last->Prediction.NextSlot;
    if (Left) {
      if (!Emit(Table[Successor], Table[Successor].Prediction.Stride))
        break;
      --Left;
      continue;
    }
    if (LLVM_UNLIKELY(Op - CarlOpAccess >= CarlSurpriseSize || In.At >= Limit))
      break;
    // The operands and the next op's head are taken together or not at all.
    Cursor Ahead = In;
    uint64_t Number = Successor, Head;
    if (Op & CarlSurpriseSlot && (!Ahead.read(Number) || Number >= NumSlots))
      break;
    uint64_t Step = Table[Number].Prediction.Stride;
    if (Op & CarlSurpriseAddress) {
      if (!Ahead.read(Step))
        break;
      Step = carlUnzigzag(Step);
    }
    if (!Ahead.read(Head) || Head >> CarlOpBits > CarlMaxPredicted ||
        !Emit(Table[Number], Step))
      break;
    Successor = Number;
    In = Ahead;
    Left = Head >> CarlOpBits;
    Op = Head % (1 << CarlOpBits);
  }

  Bytes->consume(In.At - Peeked.bytes_begin());
  Checksum = In.Checksum;
  LastSlot = Last - Table;
  Predicted = Left;
  Code = Op;
  return Out - Batch.begin();
}

Error NativeReader::read(AccessList &Batch) {
  Batch.resize_for_overwrite(BatchSize);
  Calls.clear();
  size_t Size = 0;
  while (Size != BatchSize && !Ended) {
    if (!BytesLeft) {
      Expected<StringRef> Peeked = Bytes->peek(MaxOpSize);
      if (!Peeked)
        return Peeked.takeError();
      Size = readPlain(*Peeked, Batch, Size);
      if (Size == BatchSize)
        break;
    }
    if (!BytesLeft && Predicted) {
      --Predicted;
      uint32_t Number = Slots[LastSlot].Prediction.NextSlot;
      if (!Number)
        return damaged(name());
      const CarlPrediction &This = Slots[Number].Prediction;
      start(Number, This.Address + This.Stride);
    }
    if (BytesLeft) {
      const Slot &This = Slots[LastSlot];
      Batch[Size] = This.Template;
      BytesLeft -= Batch[Size++].cover(This.Prediction.Address +
                                           This.Prediction.Size - BytesLeft,
                                       BytesLeft, Log2_32(lineSize()));
    } else if (Size && Code == unsigned(CarlOpStamp)) {
      // A batch has one stamp.
      break;
    } else if (Error E = Code ? readOperands(Size) : readHead()) {
      return E;
    }
  }
  Batch.resize(Size);
  return Error::success();
}

Expected<std::unique_ptr<TraceReader>>
carl::openNativeTrace(std::unique_ptr<ByteSource> Bytes,
                      const TraceOptions &Options) {
  uint32_t LineSize = Options.LineSize;
  constexpr StringLiteral Magic = CARL_TRACE_MAGIC;
  Expected<StringRef> Peeked = Bytes->peek(MaxOpSize);
  if (!Peeked)
    return Peeked.takeError();
  StringRef Name = Bytes->name();
  if (Peeked->empty())
    return fileError(Name, "the trace is empty; record it again");
  if (!Magic.starts_with(Peeked->take_front(Magic.size())))
    return fileError(Name, "not a Carl trace; give its --format");

  ByteReader In(*Peeked);
  In.bytes(Magic.size());
  auto Version = In.fixed<uint32_t>();
  if (Version > CARL_TRACE_VERSION)
    return fileError(Name, "the trace has version " + Twine(Version) +
                               ", which is newer than this Carl; upgrade Carl");
  uint64_t Recorded = In.number(CacheGeometry::MaxLineSize);
  if (!Version || !isPowerOf2_64(Recorded))
    return damaged(Name, In.truncated());
  if (LineSize && LineSize != Recorded)
    return fileError(Name, "the trace was recorded for lines of " +
                               Twine(Recorded) + " bytes, not " +
                               Twine(LineSize) + "; record it again");

  auto Reader = std::make_unique<NativeReader>(std::move(Bytes), Recorded,
                                               Version, Options.Explains);
  if (Error E = Reader->consume(*Peeked, In))
    return E;
  if (Error E = Reader->readPlace())
    return E;
  return Reader;
}
