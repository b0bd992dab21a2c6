//===- LeaseTableTest.cpp - Tests of both readers of the table ------------===//

#include "carl/Table/LeaseTable.h"
#include "ErrorChecks.h"
#include "carl/lease_table.h"
#include "llvm/ADT/SmallString.h"
#include "llvm/Support/EndianStream.h"
#include <cmath>
#include <random>

using namespace llvm;
using namespace carl;

namespace {

/// Lays records out field by field, without struct carl_record.
struct SectionWriter {
  uint64_t Address = 0x2000;
  bool Is64Bit = true;
  bool Wide = false;
  endianness Order = endianness::native;
  SmallString<0> Bytes;

  template <typename T> void put(T Value) {
    raw_svector_ostream OS(Bytes);
    support::endian::write(OS, Value, Order);
  }
  void putWords(uint64_t Value) {
    put<uint32_t>(Value);
    put<uint32_t>(Value >> 32);
  }
  void start(unsigned Kind, uint64_t PC, uint16_t Scope) {
    uint64_t Offset = PC - (Address + Bytes.size());
    if (Wide && Is64Bit)
      put(Offset);
    else
      putWords(uint32_t(Offset));
    put<uint8_t>(1);
    put<uint8_t>(Kind | Wide << 4);
    put(Scope);
  }
  void cache(uint32_t Blocks = 128, uint64_t DefaultLease = 3) {
    start(CARL_RECORD_CACHE, 0, 0);
    for (uint32_t Field : {64u, Blocks, 0u})
      put(Field);
    putWords(DefaultLease);
    putWords(0);
  }
  void site(unsigned Kind, uint64_t PC, uint64_t Key, Lease L,
            uint16_t Scope = 0) {
    start(Kind, PC, Scope);
    put(uint32_t(std::ldexp(L.LongProbability, 32)));
    for (uint64_t Field : {L.Short, L.Long, Key})
      putWords(Field);
  }
  Expected<LeaseTable> decode() const {
    return decodeLeaseTable(
        {{Bytes.str().bytes_begin(), Bytes.size()}, Address, Is64Bit, Order});
  }
};

static Lease leaseAt(const LeaseTable &Table, uint64_t PC, uint16_t Scope = 0) {
  const TableEntry *Entry = Table.find(PC, Scope);
  return Entry ? Entry->Length : Lease::single(Table.DefaultLease);
}

static std::optional<Lease> leaseOfSite(const LeaseTable &Table, uint64_t Key) {
  auto Found = Table.Sites.find(Key);
  if (Found == Table.Sites.end())
    return std::nullopt;
  return Found->second.front().Value;
}

TEST(LeaseTable, ReadsEveryLayout) {
  const Lease Dual = {2, uint64_t(5) << 32, 0.25};
  for (unsigned Layout = 0; Layout != 8; ++Layout) {
    SectionWriter W;
    W.Is64Bit = Layout & 1;
    W.Wide = Layout & 2;
    W.Order = Layout & 4 ? endianness::big : endianness::little;
    uint64_t Far = !W.Is64Bit ? 0xf0000000 : W.Wide ? 0x700000000 : 0x9000;
    W.site(CARL_RECORD_ENTRY, Far, 1, Dual);
    W.cache();
    W.site(CARL_RECORD_ENTRY, 0x1000, 2, Lease::single(8));

    LeaseTable Table = valueOf(W.decode());
    EXPECT_EQ(Table.Cache.Blocks, 128u);
    ASSERT_EQ(Table.Entries.size(), 2u);
    EXPECT_EQ(Table.Entries[0].PC, 0x1000u);
    EXPECT_EQ(leaseAt(Table, 0x1000), Lease::single(8));
    EXPECT_EQ(leaseAt(Table, Far), Dual);
    EXPECT_EQ(leaseAt(Table, 0x1001), Lease::single(3));
  }
}

TEST(LeaseTable, FoldedCodeKeepsTheLongerLease) {
  SectionWriter W;
  W.cache();
  W.site(CARL_RECORD_ENTRY, 0x10, 1, {0, 9, 0.5});
  W.site(CARL_RECORD_ENTRY, 0x10, 2, Lease::single(9));
  W.site(CARL_RECORD_ENTRY, 0x10, 3, Lease::single(4));
  LeaseTable Table = valueOf(W.decode());
  ASSERT_EQ(Table.Entries.size(), 1u);
  EXPECT_EQ(leaseAt(Table, 0x10), Lease::single(9));
  EXPECT_EQ(leaseOfSite(Table, 3), Lease::single(9));
}

TEST(LeaseTable, ASiteWithAnInstructionAnywhereIsPlaced) {
  SectionWriter W;
  W.cache();
  for (uint64_t Key : {1, 2, 3})
    W.site(CARL_RECORD_UNPLACED, 0x8, Key, {});
  W.site(CARL_RECORD_ENTRY, 0x10, 1, Lease::single(5));
  W.site(CARL_RECORD_SHARED, 0x10, 2, Lease::single(5));
  LeaseTable Table = valueOf(W.decode());
  EXPECT_EQ(Table.Entries.size(), 1u);
  EXPECT_EQ(Table.Unplaced, DenseSet<uint64_t>({3}));
  EXPECT_EQ(leaseOfSite(Table, 2), Lease::single(5));
  EXPECT_EQ(leaseOfSite(Table, 3), std::nullopt);
}

TEST(LeaseTable, RefusesWhatItCannotTrust) {
  SectionWriter Good;
  EXPECT_TRUE(failsWith(Good.decode(), "names no cache"));
  Good.cache();

  SectionWriter W = Good;
  W.cache(256);
  EXPECT_TRUE(failsWith(W.decode(), "different caches"));
  W = Good;
  W.cache(128, 4);
  EXPECT_TRUE(failsWith(W.decode(), "different default leases"));
  W = Good;
  W.cache(0);
  EXPECT_TRUE(failsWith(W.decode(), "impossible cache"));
  W = Good;
  W.Bytes.pop_back();
  EXPECT_TRUE(failsWith(W.decode(), "ends inside a record"));
  W = Good;
  W.Bytes[8] = 4;
  EXPECT_TRUE(failsWith(W.decode(), "version 4"));
}

TEST(LeaseTable, AProgramWithNoTableHasNoLeases) {
  carl_cache Cache;
  carl_lease Found;
  EXPECT_EQ(carl_own_table().count, 0u);
  EXPECT_FALSE(carl_get_cache(carl_own_table(), &Cache));
  EXPECT_FALSE(carl_lookup(carl_own_table(), 0x10, &Found));
  EXPECT_EQ(Found.lease, 0u);
}

TEST(LeaseTable, BothReadersMatchAPlainMap) {
  std::mt19937 Random(1);
  for (int Round = 0; Round != 50; ++Round) {
    unsigned char Memory[1 + 40 * 21];
    SectionWriter W;
    W.Address = uintptr_t(Memory + 1);
    W.Wide = Round % 2;
    W.cache();
    std::map<std::pair<uint64_t, uint16_t>, uint64_t> Longest;
    for (int Key = 0; Key != 20; ++Key) {
      uint64_t PC = W.Address - Random() % 10, Length = Random() % 100;
      uint16_t Scope = Random() % 3;
      W.site(CARL_RECORD_ENTRY, PC, Key, Lease::single(Length), Scope);
      Longest[{PC, Scope}] = std::max(Longest[{PC, Scope}], Length);
    }
    std::copy(W.Bytes.begin(), W.Bytes.end(), Memory + 1);

    LeaseTable Table = valueOf(W.decode());
    for (uint64_t PC = W.Address - 11; PC <= W.Address; ++PC)
      for (uint16_t Scope = 0; Scope != 4; ++Scope) {
        auto It = Longest.find({PC, Longest.count({PC, Scope}) ? Scope : 0});
        uint64_t Wanted = It == Longest.end() ? 3 : It->second;
        carl_lease Found;
        EXPECT_EQ(carl_lookup_in_scope({Memory + 1, 21}, PC, Scope, &Found),
                  It != Longest.end());
        EXPECT_EQ(Found.lease, Wanted);
        EXPECT_EQ(leaseAt(Table, PC, Scope).Short, Wanted);
      }
  }
}

} // namespace
