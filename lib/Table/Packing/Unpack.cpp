//===- Unpack.cpp - Reading the streams of a lease table ------------------===//
//
// The reverse of Pack.cpp. Unlike the reader in lease_records.h, it trusts
// nothing in a stream.
//
//===----------------------------------------------------------------------===//

#include "Codes.h"
#include "carl/Table/FunctionTable.h"
#include <cmath>

using namespace llvm;
using namespace carl;

Error carl::damaged(const Twine &Cause) {
  return createStringError("the lease table is damaged (" + Cause +
                           "); build the program again");
}

namespace {
template <size_t Columns>
using Matrix = std::vector<std::array<uint64_t, Columns>>;

/// Remembers the first fault, and gives zeros from then on.
class BitReader {
public:
  explicit BitReader(StreamBytes Bytes) : Bytes(Bytes) {}

  uint64_t bits(unsigned Width) {
    if (Width > remaining())
      fail("a record's stream is cut short");
    if (Fault)
      return 0;
    uint64_t Value = 0;
    for (; Width--; ++Position) {
      size_t At = Position / 8, InHead = Bytes.Head.size();
      uint8_t Byte = At < InHead ? Bytes.Head[At] : Bytes.Rest[At - InHead];
      Value = Value << 1 | (Byte >> (7 - Position % 8) & 1);
    }
    return Value;
  }

  uint64_t number(uint64_t Max = UINT64_MAX) {
    constexpr unsigned MostZeros = 6;
    unsigned Zeros = 0;
    while (Zeros <= MostZeros && !bits(1))
      ++Zeros;
    unsigned Width = atMost((1U << Zeros) - 1 + bits(Zeros), 64);
    return atMost(Width ? uint64_t(1) << (Width - 1) | bits(Width - 1) : 0,
                  Max);
  }
  uint32_t word() { return number(UINT32_MAX); }
  /// The length of a list whose items each take a bit or more.
  size_t length() { return number(remaining()); }

  /// Each row has something later in the stream, or has a cell that is not 0.
  template <size_t Columns> Matrix<Columns> matrix() {
    Matrix<Columns> Rows(length());
    if (Rows.empty())
      return Rows;
    std::array<unsigned, Columns> Widths;
    for (unsigned &Width : Widths)
      Width = number(64);
    for (auto &Row : Rows)
      for (auto [Width, Cell] : zip_equal(Widths, Row))
        Cell = bits(Width);
    return Rows;
  }

  uint64_t atMost(uint64_t Value, uint64_t Max) {
    if (Value > Max)
      fail("a number is out of range");
    return Fault ? 0 : Value;
  }
  void fail(const char *Cause) { Fault = Fault ? Fault : Cause; }
  const char *fault() const { return Fault; }
  size_t bytesRead() const { return divideCeil(Position, 8); }

private:
  size_t remaining() const {
    return (Bytes.Head.size() + Bytes.Rest.size()) * 8 - Position;
  }

  StreamBytes Bytes;
  size_t Position = 0;
  const char *Fault = nullptr;
};

class FunctionUnpacker {
public:
  explicit FunctionUnpacker(StreamBytes Bytes) : In(Bytes) {}
  Expected<FunctionTable> run(PrefixFinder FindPrefix, StreamExtent &Read);

private:
  void unpackHardware();
  FunctionTable::Row unpackLease(ArrayRef<uint64_t> Cells);
  void unpackMatrices();
  void unpackKeys(PrefixFinder FindPrefix);
  uint64_t unpackSite();
  uint64_t unpackCount(std::vector<uint64_t> &Fractions);
  void unpackSites();

  BitReader In;
  FunctionTable Table;
  /// If the name is empty, the keys are listed.
  std::string Name;
  StringRef Prefix;
  std::vector<uint64_t> Keys;
  uint64_t NextOrdinal = 0;
};
} // namespace

void FunctionUnpacker::unpackHardware() {
  Table.Cache = {In.word(),   In.word(), In.word(),
                 In.number(), In.word(), In.word()};
  Table.Expired = In.word();
  while (In.bits(1))
    Table.Upper.push_back({uint32_t(Table.Upper.size()), In.word(), In.word(),
                           uint32_t(In.bits(16)), uint32_t(In.bits(1))});
}

/// Gives a row with the scope and leases that \p Cells and the stream tell.
FunctionTable::Row FunctionUnpacker::unpackLease(ArrayRef<uint64_t> Cells) {
  constexpr MRUMark Marks[] = {MRUMark::None, MRUMark::Always,
                               MRUMark::LineEnd};
  FunctionTable::Row Row;
  Row.Scope = In.atMost(Cells[CARL_LEASE_SCOPE], UINT16_MAX);
  Lease &Value = Row.Length, &Assigned = Row.Assigned;
  Value = Lease::single(Cells[CARL_LEASE_SHORT]);
  Value.Mark = Marks[In.atMost(Cells[CARL_LEASE_MRU], std::size(Marks) - 1)];
  if (uint64_t Chance = In.atMost(Cells[CARL_LEASE_PROBABILITY], UINT32_MAX)) {
    Value.Long += Cells[CARL_LEASE_EXTRA];
    Value.LongProbability = std::ldexp(double(Chance), -32);
  }
  Assigned = Value;
  Assigned.Short -= In.number(Value.Short);
  Assigned.Long =
      Value.isDual() ? Value.Long - In.number(Value.Long) : Assigned.Short;
  if (Value.Long < Value.Short || Assigned.Long < Assigned.Short)
    In.fail("a long lease is below its short lease");
  return Row;
}

void FunctionUnpacker::unpackMatrices() {
  auto LeaseCells = In.matrix<CARL_LEASE_COLUMNS>();
  auto Curves = In.matrix<CARL_CURVE_COLUMNS>();
  auto Slots = In.matrix<CARL_SLOT_COLUMNS>();
  auto Rows = In.matrix<CARL_ROW_COLUMNS>();
  std::vector<FunctionTable::Row> Leases;
  for (size_t I = 0; I != LeaseCells.size() && !In.fault(); ++I)
    Leases.push_back(unpackLease(LeaseCells[I]));
  size_t Slot = 0;
  for (const auto &Cells : Rows) {
    uint64_t End = Cells[CARL_ROW_SLOTS_END];
    if (Cells[CARL_ROW_LEASE] >= Leases.size() ||
        Cells[CARL_ROW_CURVE] > Curves.size() || End < Slot ||
        End > (Table.Scaled ? Slots.size() : 0))
      In.fail("a row names a lease, curve or slot that is missing");
    if (In.fault())
      return;
    auto &Row = Table.Rows.emplace_back(Leases[Cells[CARL_ROW_LEASE]]);
    Row.IsStore = In.atMost(Cells[CARL_ROW_IS_STORE], 1);
    Row.IsSpared = In.atMost(Cells[CARL_ROW_IS_SPARED], 1);
    if (uint64_t Curve = Cells[CARL_ROW_CURVE])
      Row.Length.Curve = Row.Assigned.Curve =
          In.atMost(Curves[Curve - 1][CARL_CURVE_KEY], UINT32_MAX);
    for (; Slot != End; ++Slot)
      Row.Slots.push_back(
          {0, uint16_t(In.atMost(Slots[Slot][CARL_SLOT_NUMBER], UINT16_MAX))});
  }
}

void FunctionUnpacker::unpackKeys(PrefixFinder FindPrefix) {
  if (!In.bits(1)) {
    Keys.resize(In.length());
    for (uint64_t &Key : Keys)
      Key = In.bits(64);
    return;
  }
  if (uint32_t SharedBytes = In.word()) {
    Name = Prefix = toStringRef(FindPrefix(Table).take_front(SharedBytes));
    if (Name.size() != SharedBytes)
      In.fail("the start of a function's name is missing");
  }
  for (size_t Left = In.length(); Left; --Left) {
    size_t Letter = In.bits(LetterBits);
    Name +=
        Letter < NameAlphabet.size() ? NameAlphabet[Letter] : char(In.bits(8));
  }
  Name += hashSuffix(In.bits(64));
}

uint64_t FunctionUnpacker::unpackSite() {
  uint64_t Ordinal = takeStep(NextOrdinal, In.number());
  NextOrdinal = Ordinal + 1;
  // DenseSet reserves the two greatest keys.
  uint64_t Key = UINT64_MAX;
  if (Ordinal < Keys.size())
    Key = Keys[Ordinal];
  else if (!Name.empty() && Ordinal <= UINT32_MAX && !In.fault())
    Key = keyOfSite(Name, Ordinal);
  if (Key >= UINT64_MAX - 1)
    In.fail("it names an unknown site");
  return Key;
}

uint64_t FunctionUnpacker::unpackCount(std::vector<uint64_t> &Fractions) {
  uint64_t Whole = In.number(UINT64_MAX >> UnseenFractionBits);
  size_t Place = In.number(Fractions.size());
  if (Place == Fractions.size())
    Fractions.push_back(In.bits(UnseenFractionBits));
  auto Used = Fractions.begin() + ptrdiff_t(Place);
  std::rotate(Fractions.begin(), Used, Used + 1);
  return Whole << UnseenFractionBits | Fractions.front();
}

void FunctionUnpacker::unpackSites() {
  for (FunctionTable::Row &Row : Table.Rows) {
    Row.Sites.resize(In.length() + 1);
    for (uint64_t &Key : Row.Sites)
      Key = unpackSite();
    for (FunctionTable::Slot &Slot : Row.Slots)
      Slot.Site = unpackSite();
  }
  NextOrdinal = 0;
  Table.Unplaced.resize(In.length());
  for (uint64_t &Key : Table.Unplaced)
    Key = unpackSite();
  NextOrdinal = 0;
  std::vector<uint64_t> OfAccesses = {0}, OfCalls = {0};
  for (size_t Left = In.length(); Left && !In.fault(); --Left)
    Table.Unseen.push_back(
        {unpackSite(), unpackCount(OfAccesses), unpackCount(OfCalls)});
}

Expected<FunctionTable> FunctionUnpacker::run(PrefixFinder FindPrefix,
                                              StreamExtent &Read) {
  std::optional<FunctionTable::Scaling> &Scaled = Table.Scaled;
  unpackHardware();
  if (In.bits(1))
    Scaled = {0, 0, 0, In.word(), In.word(), In.word(), In.word()};
  unpackMatrices();
  if (Scaled) {
    Scaled->Key = In.bits(64);
    Scaled->NameBytes = In.word();
    Scaled->NameHash = In.bits(32);
  }
  if (uint16_t Scope = In.number(UINT16_MAX))
    Table.Enters = {Scope, In.bits(64), In.number()};
  unpackKeys(FindPrefix);
  unpackSites();
  if (In.fault())
    return damaged(In.fault());
  Read = {In.bytesRead(), Prefix};
  return std::move(Table);
}

Expected<FunctionTable> carl::unpackFunction(StreamBytes Bytes,
                                             PrefixFinder FindPrefix,
                                             StreamExtent &Read) {
  return FunctionUnpacker(Bytes).run(FindPrefix, Read);
}

Expected<WorthCurve> carl::unpackCurve(StreamBytes Bytes, StreamExtent *Read) {
  BitReader In(Bytes);
  uint64_t Key = In.bits(32), Last = 0, Repeats = 0;
  WorthCurve Curve;
  for (uint16_t &Worth : Curve.Worths) {
    if (Repeats)
      --Repeats;
    else if (uint64_t Step = In.number())
      Last = takeStep(Last, Step);
    else
      Repeats = In.number();
    Worth = Last;
  }
  if (In.fault() || Curve.key() != Key)
    return damaged("a curve is missing or altered");
  if (Read)
    Read->Bytes = In.bytesRead();
  return Curve;
}
