//===- ForeignTraceTest.cpp - Other tools' traces, right or refused -------===//

#include "ErrorChecks.h"
#include "carl/Trace/TraceReader.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Endian.h"
#include <random>

using namespace llvm;
using namespace carl;

/// Each access as R or W and its block in hex, with a "!" for each warning; or
/// else the error.
static std::string read(StringRef Format, StringRef Bytes,
                        TraceOptions Options = {}) {
  std::string Result, Warnings;
  Options.Warn = [&](const Twine &) { Warnings += "!"; };
  auto Trace =
      openTrace(bytesOf({Bytes, "trace"}), *findTraceFormat(Format), Options);
  if (!Trace)
    return toString(Trace.takeError());
  while (true) {
    Expected<ArrayRef<Access>> Batch = (*Trace)->next();
    if (!Batch)
      return toString(Batch.takeError());
    if (Batch->empty())
      return StringRef(Result).rtrim().str() + Warnings;
    for (const Access &A : *Batch)
      Result += (A.IsWrite ? "W" : "R") + utohexstr(A.Block, true) + " ";
  }
}

static bool says(StringRef Result, StringRef Text) {
  return Result.starts_with("trace: ") && Result.contains(Text);
}

/// \p Size zero bytes, with a 64-bit number at each offset.
static std::string record(size_t Size,
                          ArrayRef<std::pair<size_t, uint64_t>> Numbers) {
  std::string Bytes(Size, '\0');
  for (auto [Offset, Value] : Numbers)
    support::endian::write64le(&Bytes[Offset], Value);
  return Bytes;
}

TEST(ForeignTrace, TypesAndSizes) {
  EXPECT_EQ(read("text", "time,address,type,size\n"
                         "1,0x3c,load,8\n2,0x80,W,4\n3,0xc0,m,1\n"
                         "4,0x100,I,4\n5,0x140,R,0\n"),
            "R0 R1 W2 R3 W3");
  EXPECT_EQ(read("text", "addr is_write\nc0 1\n40 false\n"), "W3 R1");
  EXPECT_EQ(read("text", "addr,is_load\nc0,1\n40,0\n"), "R3 W1");
}

TEST(ForeignTrace, PartsOfALine) {
  auto Parts = [](uint32_t LineSize) {
    TraceOptions Options;
    Options.LineSize = LineSize;
    auto Trace = valueOf(openTrace(bytesOf({"addr,size\n0xf4,22\n", "trace"}),
                                   *findTraceFormat("text"), Options));
    std::string Result;
    for (const Access &A : valueOf(Trace->next()))
      Result += utostr(A.First) + "-" + utostr(A.Last) + " ";
    return Result;
  };
  // Bytes 244 to 265.
  EXPECT_EQ(Parts(16), "4-15 0-9 ");
  EXPECT_EQ(Parts(64), "52-63 0-9 ");
  EXPECT_EQ(Parts(256), "61-63 0-2 ");
}

TEST(ForeignTrace, DecimalIsSaidOrDoubted) {
  TraceOptions Options;
  EXPECT_EQ(read("text", "640\n128\n"), "R19 R4!");
  EXPECT_EQ(read("text", "4a 640\n4b 128\n"), "R19 R4!");
  EXPECT_EQ(read("text", "640\nc0\n128\n"), "R19 R3 R4");
  EXPECT_EQ(read("text", "0x640\n"), "R19");
  Options.Radix = 16;
  EXPECT_EQ(read("text", "640\n128\n", Options), "R19 R4");
  Options.Radix = 10;
  EXPECT_EQ(read("text", "0x4a 640\n75 128\n", Options), "Ra R2");
  EXPECT_TRUE(says(read("text", "640\nc0\n", Options), "line 2: 'c0'"));
}

TEST(ForeignTrace, ASpreadsheetsDamageIsNotMissed) {
  EXPECT_EQ(read("text", "time,address\n1,c0\n#N/A,40\n"), "R3 R1");
  EXPECT_TRUE(says(read("text", "c0\n#REF!\n"), "line 2: '#REF!'"));
  TraceOptions Options;
  Options.Radix = 10;
  EXPECT_TRUE(says(read("text", "\"1,024\"\n", Options), "commas inside"));
  EXPECT_EQ(read("text", "\"4096\",\"128\"\n", Options), "R2");
}

TEST(ForeignTrace, LibCacheSim) {
  EXPECT_EQ(read("objects", "id\n1\n2\n16\n"), "R1 R2 R10");
  EXPECT_TRUE(says(read("objects", "1\n2 3\n"), "line 2: not an object"));
  EXPECT_TRUE(says(read("txt", "1\n2\n16\n"), "--format objects"));
  EXPECT_EQ(read("txt", "40\nc0\n"), "R1 R3");
  auto Request = [](uint64_t Object, uint64_t Size) {
    return record(24, {{4, Object}, {12, Size}, {16, UINT64_MAX}});
  };
  EXPECT_EQ(read("oracle", Request(7, 1) + Request(8, 0) + Request(9, 4096)),
            "R7 R9");
}

TEST(ForeignTrace, DineroLabels) {
  EXPECT_EQ(read("din", "Run 3\n0 40\n1 80\n2 c0\n3 100\n"), "R1 W2 R4");
  EXPECT_TRUE(says(read("din", "1 40\n4 40\n"), "line 2: label 4"));
  EXPECT_TRUE(says(read("din", "1 40\n5 40\n"), "line 2: label 5"));
}

TEST(ForeignTrace, ATagIsNoPartOfAnAddress) {
  StringRef Tagged = "0xa00000000000040\n0xff00000000000040\n0x40\n";
  EXPECT_EQ(read("text", Tagged), "R1 R1 R1!");
  EXPECT_EQ(read("lackey", "I 10,4\n S 0b00000000000040,8\n"), "W1!");
  EXPECT_EQ(read("din", "0 0b00000000000040\n"), "R1!");
  EXPECT_EQ(read("champsim", record(64, {{0, 4}, {32, 0x0b00000000000040}})),
            "R1!");
  // A kernel's addresses, with and without a tag, and five-level paging.
  EXPECT_EQ(read("text", "ffff800000000000\nf3ff800000000000\n"),
            "R3fffe0000000000 R3fffe0000000000!");
  EXPECT_EQ(read("text", "ffff800000000000\nff000000000000\n"),
            "R3fffe0000000000 R3fc0000000000");
  TraceOptions Options;
  Options.Top = TopByte::Tag;
  EXPECT_EQ(read("text", Tagged, Options), "R1 R1 R1");
  Options.Top = TopByte::Address;
  EXPECT_EQ(read("text", Tagged, Options),
            "R28000000000001 R3fc000000000001 R1");
}

TEST(ForeignTrace, ChampSimLayoutsAreNotConfused) {
  std::mt19937 Dice(1);
  for (unsigned Length : {6, 12, 60, 1000, 1001}) {
    std::string Short, Long, Accesses;
    for (unsigned I = 0; I != Length; ++I) {
      uint64_t PC = 0x401000 + 4 * I, Load = I ? Dice() % 2 * (I + 1) : 1,
               Store = Dice() % 4 ? 0 : I + 1;
      Short += record(64, {{0, PC}, {16, 64 * Store}, {32, 64 * Load}});
      Long +=
          record(96, {{0, PC}, {24, 64 * Store}, {56, 64 * Load}, {88, 257}});
      Accesses += Load ? " R" + utohexstr(Load, true) : "";
      Accesses += Store ? " W" + utohexstr(Store, true) : "";
    }
    EXPECT_EQ(" " + read("champsim", Short), Accesses);
    EXPECT_EQ(" " + read("cloudsuite", Long), Accesses);
    EXPECT_TRUE(says(read("champsim", Long), "--format cloudsuite")) << Length;
    EXPECT_TRUE(says(read("cloudsuite", Short), "--format champsim")) << Length;
  }
  EXPECT_EQ(read("cloudsuite", record(96, {{0, 4}, {48, 64}, {80, 128}})),
            "R2 W1");
}
