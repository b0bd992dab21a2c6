//===- PackingTest.cpp - Tests of function and curve records --------------===//

#include "ErrorChecks.h"
#include "carl/Table/FunctionTable.h"
#include "carl/Table/LeaseTable.h"
#include "llvm/Support/xxhash.h"
#include <random>

using namespace llvm;
using namespace carl;

namespace {

using Place = std::pair<uint64_t, uint16_t>;

/// Links random functions in memory, and keeps their entries in a plain map.
struct Program {
  static constexpr size_t MostRecords = 8, CodeBytes = 200;
  std::vector<uint8_t> Memory = std::vector<uint8_t>(1 << 15);
  size_t Records = 0, Used = MostRecords * 40;
  std::map<Place, TableEntry> Entries;
  DenseSet<uint64_t> Unplaced;
  std::map<uint64_t, double> Unseen;

  uint64_t base() const { return uintptr_t(Memory.data()); }
  carl_table table() const { return {Memory.data(), Records}; }
  template <typename T> void put(size_t At, T Value) {
    std::memcpy(&Memory[At], &Value, sizeof(Value));
  }

  void addRecord(unsigned Kind, unsigned Flags, uint64_t Start,
                 std::vector<uint8_t> Stream) {
    size_t At = Records++ * 40;
    put(At, int32_t(Start - base() - At));
    Memory[At + 8] = 2;
    Memory[At + 9] = Kind | Flags << 4;
    put(At + 12, int32_t(Used - At - 12));
    for (auto [Index, Byte] : enumerate(Stream))
      Memory[Index < 24 ? At + 16 + Index : Used++] = Byte;
  }

  void addFunction(std::mt19937_64 &Random, uint64_t Start, unsigned Flags) {
    std::string Name =
        "a.c@1:f$" + std::to_string(Records) + ":0123456789abcdef";
    SiteNames Names = {Random() % 2 ? Name : StringRef("stale:0")};
    for (size_t I = 0, Count = 1 + Random() % 40; I != Count; ++I)
      Names.Keys.push_back(xxh3_64bits(Name + ":" + std::to_string(I)));
    std::vector<uint64_t> Keys = Names.Keys;
    std::shuffle(Keys.begin(), Keys.end(), Random);

    FunctionTable Table;
    Table.Cache = {64, 128, 0, 3, 0, 0};
    Place At = {Start, 0};
    for (uint64_t Key : Keys) {
      if (Random() % 8 == 0) {
        Table.Unplaced.push_back(Key);
        Unplaced.insert(Key);
        continue;
      }
      FunctionTable::Row &Row = Table.Rows.emplace_back();
      Row.Assigned = Lease::single(Random() >> (1 + Random() % 63));
      if (Random() % 4 == 0)
        Row.Assigned = {Random() % 9, 9 + Random() % 900, 0.375};
      Row.Length = Row.Assigned;
      uint64_t Added = Random() % 3;
      Row.Length.Short += Added;
      Row.Length.Long += Added;
      Row.Scope = At.second;
      Row.IsStore = Random() % 2;
      Row.Sites = {Key};
      Table.Unseen.push_back({Key, Random() % 40 << 13, 0});
      Unseen[Key] = double(Table.Unseen.back().Accesses) / 65536;
      Entries[At] = {At.first, At.second,  Row.IsStore,
                     Key,      Row.Length, Row.Assigned};
      if (Flags & CARL_FLAG_SCATTERED)
        put(Used, int32_t(At.first - base() - Used));
      else if (Flags & CARL_FLAG_LONG_OFFSETS)
        put(Used, uint32_t(At.first - Start));
      else
        put(Used, uint16_t(At.first - Start));
      Used += Flags ? 4 : 2;
      At = Random() % 4 ? Place(At.first + 1 + Random() % 4, 0)
                        : Place(At.first, At.second + 1);
    }
    addRecord(CARL_RECORD_FUNCTION, Flags, Start,
              packFunction(Table, Names).Stream);
  }

  Expected<LeaseTable> decode() const {
    TableSection All = {ArrayRef(Memory).take_front(Used), base()};
    return decodeLeaseTable({All.Bytes.take_front(Records * 40), base(), true,
                             endianness::native,
                             [&](uint64_t At) { return All.bytesAt(At); }});
  }
};

TEST(Packing, BothReadersMatchAPlainMap) {
  std::mt19937_64 Random(1);
  for (int Round = 0; Round != 9; ++Round) {
    Program P;
    bool Ascends = Round % 3 == 0, Scatters = Round % 3 == 1;
    for (unsigned I = 0; I != 7; ++I)
      P.addFunction(Random,
                    P.base() +
                        (Round % 3 == 2 ? I * 3 % 7 : I) * Program::CodeBytes,
                    Scatters && I == 2 ? CARL_FLAG_SCATTERED
                    : I % 2            ? CARL_FLAG_LONG_OFFSETS
                                       : 0);
    size_t Landmarks[CARL_LANDMARKS];
    carl_survey(P.table(), Landmarks);
    EXPECT_EQ(Landmarks[CARL_ASCENDING_BEGIN], Ascends ? 0 : P.Records);

    LeaseTable Table = valueOf(P.decode());
    EXPECT_EQ(Table.Unplaced, P.Unplaced);
    ASSERT_EQ(Table.Entries.size(), P.Entries.size());
    for (const TableEntry &Got : Table.Entries) {
      const TableEntry &Wanted = P.Entries.at({Got.PC, Got.Scope});
      EXPECT_EQ(Got.SiteKey, Wanted.SiteKey);
      EXPECT_EQ(Got.Length, Wanted.Length);
      EXPECT_EQ(Got.Assigned.value_or(Got.Length), Wanted.Assigned);
      EXPECT_EQ(Table.Unseen[Got.SiteKey].Accesses, P.Unseen[Got.SiteKey]);
    }

    auto Left = P.Entries;
    carl_entry Entry;
    for (size_t Cursor = 0; carl_next_entry(P.table(), &Cursor, &Entry);) {
      EXPECT_EQ(Entry.is_store, Left.at({Entry.pc, Entry.scope}).IsStore);
      Left.erase({Entry.pc, Entry.scope});
    }
    EXPECT_TRUE(Left.empty());

    for (uint64_t PC = P.base() - 2; PC != P.base() + 7 * Program::CodeBytes;
         ++PC) {
      uint16_t Scope = Random() % 3;
      auto It = P.Entries.find({PC, P.Entries.count({PC, Scope}) ? Scope : 0});
      bool Has = It != P.Entries.end();
      Lease Wanted = Has ? It->second.Length : Lease::single(3);
      carl_lease Found;
      ASSERT_EQ(carl_lookup_in_scope(P.table(), PC, Scope, &Found), Has);
      EXPECT_EQ(Wanted, Lease({Found.lease, Found.long_lease,
                               Found.long_probability / 0x1p32}));
    }
  }
}

TEST(Packing, RefusesAStreamThatIsCutShort) {
  std::mt19937_64 Random(2);
  Program P;
  P.addFunction(Random, P.base(), CARL_FLAG_LONG_OFFSETS);
  while (--P.Used)
    EXPECT_TRUE(failsWith(P.decode(), "damaged"));
}

TEST(Packing, CurvesComeBackWhole) {
  std::mt19937_64 Random(3);
  for (unsigned Rarity = 1; Rarity < 2000; Rarity *= 2) {
    WorthCurve Curve, Got;
    uint16_t Last = 0;
    for (uint16_t &Worth : Curve.Worths)
      Worth = Last = Random() % Rarity ? Last : Random() % 1024;
    std::vector<uint8_t> Stream = packCurve(Curve);
    EXPECT_EQ(valueOf(unpackCurve({{}, Stream})).Worths, Curve.Worths);
    Program P;
    P.addRecord(CARL_RECORD_CURVE, CARL_FLAG_DEFAULT_CURVE, P.base(), Stream);
    EXPECT_EQ(carl_lookup_curve(P.table(), 0), Curve.key());
    ASSERT_TRUE(carl_get_curve(P.table(), Curve.key(), Got.Worths.data()));
    EXPECT_EQ(Got.Worths, Curve.Worths);
    Stream[0] ^= 1;
    EXPECT_TRUE(failsWith(unpackCurve({{}, Stream}), "altered"));
  }
}

} // namespace
