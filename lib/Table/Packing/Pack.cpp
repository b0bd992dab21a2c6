//===- Pack.cpp - Writing the streams of a lease table --------------------===//
//
// A table must be much smaller than its code, which has an entry every dozen
// bytes or so. A function's stream therefore has two parts. The first is what a
// program looks up: matrices, as lease_types.h shows. The second is for
// Carl's tools, which read it in order, so it has codes of any length.
//
// The dearest thing there is a site's key, a hash of 64 bits. But it is the
// hash of the function's name and the site's ordinal, and ordinals mostly count
// up. So the sites 0, 1, 2 and 4 take the name and the steps 0, 0, 0 and 1 from
// the ordinal expected, which are seven bits. A function with few sites and a
// long name lists their keys instead.
//
//===----------------------------------------------------------------------===//

#include "Codes.h"
#include "carl/Table/FunctionTable.h"
#include <cmath>
#include <map>

using namespace llvm;
using namespace carl;

namespace {
template <size_t Columns>
using Matrix = std::vector<std::array<uint64_t, Columns>>;

class BitWriter {
public:
  void bits(uint64_t Value, unsigned Width) {
    for (; Width--; ++Size) {
      if (Size % 8 == 0)
        Bytes.push_back(0);
      Bytes.back() |= (Value >> Width & 1) << (7 - Size % 8);
    }
  }

  /// See carl_take_number.
  void number(uint64_t Value) {
    unsigned Width = bit_width(Value);
    bits(Width + 1, 2 * bit_width(Width + 1) - 1);
    bits(Value, Width ? Width - 1 : 0);
  }

  template <size_t Columns> void matrix(const Matrix<Columns> &Rows) {
    number(Rows.size());
    if (Rows.empty())
      return;
    std::array<int, Columns> Widths = {};
    for (const auto &Row : Rows)
      for (auto [Width, Cell] : zip_equal(Widths, Row))
        Width = std::max(Width, bit_width(Cell));
    for (int Width : Widths)
      number(Width);
    for (const auto &Row : Rows)
      for (auto [Width, Cell] : zip_equal(Widths, Row))
        bits(Cell, Width);
  }

  void append(const BitWriter &Other) {
    for (size_t At = 0; At != Other.Size; ++At)
      bits(Other.Bytes[At / 8] >> (7 - At % 8), 1);
  }

  size_t size() const { return Size; }
  std::vector<uint8_t> take() { return std::move(Bytes); }

private:
  std::vector<uint8_t> Bytes;
  size_t Size = 0;
};

class FunctionPacker {
public:
  FunctionPacker(const FunctionTable &Table, const SiteNames &Names)
      : Table(Table), Names(Names) {
    for (auto [Ordinal, Key] : enumerate(Names.Keys))
      Ordinals[Key] = Ordinal;
  }
  PackedFunction run();

private:
  void packHardware();
  void packMatrices();
  bool packKeys();
  void packSite(uint64_t Key);
  void packCount(uint64_t Count, std::vector<uint64_t> &Fractions);
  void packSites();

  const FunctionTable &Table;
  const SiteNames &Names;
  BitWriter Out;
  std::map<uint64_t, uint64_t> Ordinals;
  uint64_t NextOrdinal = 0;
};
} // namespace

void FunctionPacker::packHardware() {
  const carl_cache &Cache = Table.Cache;
  for (uint64_t Field : std::initializer_list<uint64_t>{
           Cache.line_size, Cache.blocks, Cache.ways, Cache.default_lease,
           Cache.victim, Cache.pool, Table.Expired})
    Out.number(Field);
  for (const carl_upper &Level : Table.Upper) {
    Out.bits(1, 1);
    Out.number(Level.blocks);
    Out.number(Level.ways);
    Out.bits(Level.policy, 16);
    Out.bits(Level.write_backs, 1);
  }
  Out.bits(0, 1);
}

static uint64_t chanceOf(const Lease &Value) {
  if (!Value.isDual())
    return 0;
  return uint64_t(std::clamp(std::round(std::ldexp(Value.LongProbability, 32)),
                             1.0, double(UINT32_MAX)));
}

/// Ends with how much each lease was lengthened, the first thing for the tools.
void FunctionPacker::packMatrices() {
  Matrix<CARL_LEASE_COLUMNS> Leases;
  Matrix<CARL_CURVE_COLUMNS> Curves;
  Matrix<CARL_SLOT_COLUMNS> Slots;
  Matrix<CARL_ROW_COLUMNS> Rows;
  BitWriter Lengthening;
  std::map<std::tuple<decltype(Leases)::value_type, uint64_t, uint64_t>, size_t>
      LeaseIndices;
  std::map<uint32_t, size_t> CurveNumbers = {{0, 0}};
  for (const FunctionTable::Row &Row : Table.Rows) {
    const Lease &Value = Row.Length;
    uint64_t Mark = Value.Mark == MRUMark::None     ? 0
                    : Value.Mark == MRUMark::Always ? 1
                                                    : 2;
    decltype(Leases)::value_type Cells = {Value.Short, Value.Long - Value.Short,
                                          chanceOf(Value), Mark, Row.Scope};
    auto [Index, IsNewLease] = LeaseIndices.try_emplace(
        {Cells, Row.Assigned.Short, Row.Assigned.Long}, Leases.size());
    if (IsNewLease) {
      Leases.push_back(Cells);
      Lengthening.number(Value.Short - Row.Assigned.Short);
      if (Value.isDual())
        Lengthening.number(Value.Long - Row.Assigned.Long);
    }
    auto [Curve, IsNewCurve] =
        CurveNumbers.try_emplace(Value.Curve, CurveNumbers.size());
    if (IsNewCurve)
      Curves.push_back({Value.Curve});
    for (FunctionTable::Slot Slot : Row.Slots)
      Slots.push_back({Slot.Number, Table.Scaled && Table.Scaled->Curves
                                        ? carl_slot_curve_key(Lo_32(Slot.Site))
                                        : 0});
    Rows.push_back({Index->second, Row.IsStore, Row.IsSpared, Curve->second,
                    Slots.size()});
  }
  Out.matrix(Leases);
  Out.matrix(Curves);
  Out.matrix(Slots);
  Out.matrix(Rows);
  Out.append(Lengthening);
}

/// Empty if the function's name does not give the keys.
static std::optional<BitWriter> packName(const SiteNames &Names) {
  auto [Text, Digits] = Names.Function.rsplit(':');
  uint64_t Hash = 0;
  if (Digits.getAsInteger(16, Hash) || Names.SharedBytes > Text.size() ||
      Text.str() + hashSuffix(Hash) != Names.Function)
    return std::nullopt;
  for (auto [Ordinal, Key] : enumerate(Names.Keys))
    if (Key != keyOfSite(Names.Function, Ordinal))
      return std::nullopt;
  BitWriter Out;
  Out.number(Names.SharedBytes);
  Out.number(Text.size() - Names.SharedBytes);
  for (char Byte : Text.drop_front(Names.SharedBytes)) {
    size_t Letter = std::min(NameAlphabet.find(Byte), NameAlphabet.size());
    Out.bits(Letter, LetterBits);
    if (Letter == NameAlphabet.size())
      Out.bits(uint8_t(Byte), 8);
  }
  Out.bits(Hash, 64);
  return Out;
}

/// Returns whether the shared prefix is needed.
bool FunctionPacker::packKeys() {
  std::optional<BitWriter> Name = packName(Names);
  size_t LinkBits = Names.SharedBytes ? 32 : 0;
  if (Name && Name->size() + LinkBits < Names.Keys.size() * 64) {
    Out.bits(1, 1);
    Out.append(*Name);
    return Names.SharedBytes;
  }
  Out.bits(0, 1);
  Out.number(Names.Keys.size());
  for (uint64_t Key : Names.Keys)
    Out.bits(Key, 64);
  return false;
}

void FunctionPacker::packSite(uint64_t Key) {
  uint64_t Ordinal = Ordinals.at(Key);
  Out.number(codeOfStep(NextOrdinal, Ordinal));
  NextOrdinal = Ordinal + 1;
}

/// The blocks of one loop have the same fraction, so a fraction is given by its
/// place among those seen, the latest first.
void FunctionPacker::packCount(uint64_t Count,
                               std::vector<uint64_t> &Fractions) {
  uint64_t Fraction = Count & maskTrailingOnes<uint64_t>(UnseenFractionBits);
  auto Known = find(Fractions, Fraction);
  Out.number(Count >> UnseenFractionBits);
  Out.number(Known - Fractions.begin());
  if (Known == Fractions.end())
    Out.bits(Fraction, UnseenFractionBits);
  else
    Fractions.erase(Known);
  Fractions.insert(Fractions.begin(), Fraction);
}

void FunctionPacker::packSites() {
  for (const FunctionTable::Row &Row : Table.Rows) {
    Out.number(Row.Sites.size() - 1);
    for (uint64_t Key : Row.Sites)
      packSite(Key);
    for (FunctionTable::Slot Slot : Row.Slots)
      packSite(Slot.Site);
  }
  NextOrdinal = 0;
  Out.number(Table.Unplaced.size());
  for (uint64_t Key : Table.Unplaced)
    packSite(Key);
  NextOrdinal = 0;
  Out.number(Table.Unseen.size());
  std::vector<uint64_t> OfAccesses = {0}, OfCalls = {0};
  for (const FunctionTable::Work &Work : Table.Unseen) {
    packSite(Work.Site);
    packCount(Work.Accesses, OfAccesses);
    packCount(Work.LibraryCalls, OfCalls);
  }
}

PackedFunction FunctionPacker::run() {
  const std::optional<FunctionTable::Scaling> &Scaled = Table.Scaled;
  packHardware();
  Out.bits(Scaled.has_value(), 1);
  if (Scaled)
    for (uint32_t Field :
         {Scaled->Added, Scaled->Limit, Scaled->Slots, Scaled->Curves})
      Out.number(Field);
  packMatrices();
  if (Scaled) {
    Out.bits(Scaled->Key, 64);
    Out.number(Scaled->NameBytes);
    Out.bits(Scaled->NameHash, 32);
  }
  Out.number(Table.Enters.Table);
  if (Table.Enters.Table) {
    Out.bits(Table.Enters.Key, 64);
    Out.number(Table.Enters.Iteration);
  }
  bool UsesPrefix = packKeys();
  packSites();
  return {Out.take(), UsesPrefix};
}

PackedFunction carl::packFunction(const FunctionTable &Table,
                                  const SiteNames &Names) {
  return FunctionPacker(Table, Names).run();
}

/// See carl_take_worths.
std::vector<uint8_t> carl::packCurve(const WorthCurve &Curve) {
  BitWriter Out;
  Out.bits(Curve.key(), 32);
  uint16_t Last = 0;
  for (ArrayRef<uint16_t> Rest = Curve.Worths; !Rest.empty();) {
    size_t Run = Rest.take_while([&](uint16_t W) { return W == Last; }).size();
    Out.number(codeOfStep(Last, Rest.front()));
    if (Run)
      Out.number(Run - 1);
    Last = Rest.front();
    Rest = Rest.drop_front(std::max<size_t>(Run, 1));
  }
  return Out.take();
}
