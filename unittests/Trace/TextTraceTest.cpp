//===- TextTraceTest.cpp - Tests of the text trace format -----------------===//

#include "ErrorChecks.h"
#include "carl/Trace/TraceReader.h"
#include "llvm/ADT/StringExtras.h"
#include <random>

using namespace llvm;
using namespace carl;

namespace {

/// Gives its bytes a few at a time, as a pipe may.
class PieceSource final : public ByteSource {
public:
  PieceSource(StringRef Text, size_t PieceSize)
      : ByteSource("trace"), Rest(Text), PieceSize(PieceSize) {}

private:
  Expected<size_t> produce(MutableArrayRef<char> Out) override {
    StringRef Piece = Rest.take_front(std::min(PieceSize, Out.size()));
    copy(Piece, Out.begin());
    Rest = Rest.drop_front(Piece.size());
    return Piece.size();
  }

  StringRef Rest;
  size_t PieceSize;
};

/// The PC and the block of each access.
using Rows = std::vector<std::pair<uint64_t, uint64_t>>;

Expected<Rows> readRows(StringRef Text, size_t PieceSize = 1) {
  TraceOptions Options;
  Options.Top = TopByte::Address;
  std::unique_ptr<TraceReader> Trace = valueOf(findTraceFormat("text")->Open(
      std::make_unique<PieceSource>(Text, PieceSize), Options));
  Rows Result;
  while (true) {
    Expected<ArrayRef<Access>> Batch = Trace->next();
    if (!Batch)
      return Batch.takeError();
    if (Batch->empty())
      return Result;
    for (const Access &A : *Batch)
      Result.emplace_back(*Trace->catalog().Sites[A.Site].pc(), A.Block);
  }
}

std::string toUTF16(StringRef Text, bool BigEndian) {
  std::string Wide;
  for (char C : Text)
    Wide += BigEndian ? std::string{'\0', C} : std::string{C, '\0'};
  return Wide;
}

TEST(TextTrace, EverySpellingReadsAlike) {
  const std::string Clean = "4a 80\n4b ff\n";
  const std::string Spellings[] = {
      Clean,
      "4a 80\n4b ff",
      "4a 80\r\n4b ff\r\n",
      "4a 80\r4b ff\r",
      "0X4A,0x80\n\t0x4B ;\tFF \n",
      "\xef\xbb\xbf" + Clean,
      "\xff\xfe" + toUTF16(Clean, false),
      "\xfe\xff" + toUTF16(Clean, true),
      toUTF16(Clean, false),
      toUTF16(Clean, true),
      "# a run\n\n4a 80 # first\n,\n4b ff\n\n",
      "\"PC\",\"Address\"\n" + Clean,
      "address,pc\n80,4a\nff,4b\n",
      "sep=;\npc;address\n4a;80\n4b;ff\n",
      "sep=|\n4a|80\n4b|ff\n",
      "Trace of run 3\n\n" + Clean,
      "Memory address trace\n" + Clean,
      "Address trace, run 3\n" + Clean,
      "3mm, 2026-01-05,,\nPC,Address,,\n4a,80,,\n4b,ff,,\n",
      ",pc,address\n0,4a,80\n1,4b,ff\n",
      "# address,pc\n80,4a\nff,4b\n",
      "# the pc and the address\n" + Clean,
      "cycle ip vaddr\n1 4a 80\n2 4b ff\n",
      ("Note,Instruction Address,Data Address (hex)\n"
       "\"f(a, b) #1\",4a,80\n,4b,ff\n")};
  for (const std::string &Text : Spellings)
    EXPECT_EQ(valueOf(readRows(Text)), (Rows{{0x4a, 2}, {0x4b, 3}})) << Text;
}

TEST(TextTrace, AddressesAloneShareASite) {
  EXPECT_EQ(valueOf(readRows("face\nffffffffffffffff\n")),
            (Rows{{0, 0xface / 64}, {0, UINT64_MAX / 64}}));
}

TEST(TextTrace, ABadRowIsNamed) {
  EXPECT_TRUE(failsWith(readRows("10\r\n\r\nxyz\r\n"), "trace: line 3: 'xyz'"));
  EXPECT_TRUE(failsWith(readRows("4o0\n10\n"), "line 1: '4o0'"));
  EXPECT_TRUE(failsWith(readRows("1 2\n3\n"), "line 2: has one field"));
  EXPECT_TRUE(failsWith(readRows("pc,address\n3,\n"), "line 2: has one field"));
  EXPECT_TRUE(failsWith(readRows("1 2 3\n"), "line 1: has 3 fields"));
  EXPECT_TRUE(failsWith(readRows("pc,address\nzz,1\n1,2\n"), "line 2: 'zz'"));
  EXPECT_TRUE(failsWith(readRows("R 10\nX 20\nW 30\n"), "line 2: 'X'"));
  EXPECT_TRUE(failsWith(readRows("pc,address,size\n1,,2,3\n"), "empty cell"));
  EXPECT_TRUE(failsWith(readRows("pc,address,size\n1,2\n"), "2 fields, not 3"));
  EXPECT_TRUE(failsWith(readRows("address,type\n10,1\n"), "is_write"));
  EXPECT_TRUE(failsWith(readRows("address,size\n10,65537\n"), "not a size"));
  EXPECT_TRUE(failsWith(readRows("-10\n"), "line 1: '-10'"));
  EXPECT_TRUE(failsWith(readRows("10000000000000000\n"), "not a 64-bit"));
  EXPECT_TRUE(failsWith(readRows("vaddr,paddr\n10,8\n"), "mean the same"));
  EXPECT_TRUE(failsWith(readRows(std::string(70000, '0'), 999), "longer than"));
  EXPECT_TRUE(failsWith(readRows("pc,address\n"), "holds no accesses"));
  EXPECT_TRUE(failsWith(readRows(""), "holds no accesses"));
}

/// Each access as "PC:Rblock" or "PC:Wblock" in hex, and then the cause of each
/// warning after a "|"; or else the error.
std::string describe(StringRef Text) {
  std::string Result, Warnings;
  TraceOptions Options;
  Options.Warn = [&](const Twine &Message) {
    std::string Whole = Message.str();
    auto [Cause, Remedy] = StringRef(Whole).split("; ");
    EXPECT_TRUE(Cause.consume_front("trace: ") && !Remedy.empty()) << Whole;
    Warnings += " | " + Cause.str();
  };
  std::unique_ptr<TraceReader> Trace = valueOf(findTraceFormat("text")->Open(
      std::make_unique<PieceSource>(Text, 5), Options));
  while (true) {
    Expected<ArrayRef<Access>> Batch = Trace->next();
    if (!Batch)
      return toString(Batch.takeError());
    if (Batch->empty())
      return StringRef(Result).rtrim().str() + Warnings;
    for (const Access &A : *Batch)
      Result += utohexstr(*Trace->catalog().Sites[A.Site].pc(), true) +
                (A.IsWrite ? ":W" : ":R") + utohexstr(A.Block, true) + " ";
  }
}

testing::AssertionResult says(StringRef Text, StringRef Part) {
  std::string Result = describe(Text);
  return testing::AssertionResult(StringRef(Result).contains(Part)) << Result;
}

// In the tests below, 0x103c is in block 0x40 and 8 bytes from there reach into
// 0x41. 0x2000 is in block 0x80.

TEST(TextTrace, Pin) {
  EXPECT_EQ(describe("0x4a: R 0x103c\n0x4b: W 0x2000\n0x4c: R (nil)\n#eof\n"),
            "4a:R40 4b:W80 4c:R0");
  // A prefetch has no value, and a vector has one of over 64 bits.
  EXPECT_EQ(describe("#\n# Memory Access Trace Generated By Pin\n#\n"
                     "0x4a: R   0x2000 64 \n"
                     "0x4b: R   0x103c  8     0\n"
                     "0x4c: W   0x2000 16 0x112233445566778899aabb\n#eof\n"),
            "4a:R80 4b:R40 4b:R41 4c:W80 | column 5 is ignored");
}

TEST(TextTrace, DynamoRIOsSamples) {
  EXPECT_EQ(
      describe("Format: <data address>: <data size>, <(r)ead/(w)rite/opcode>\n"
               "0x4a:  2, rep movs\n0x103c:  8, r\n0x2000:  8, w\n"
               "0x4c:  4, st\n0x2000:  4, w\n"),
      "4a:R40 4a:R41 4a:W80 4c:W80");
  EXPECT_EQ(describe("Format: <instr address>,<(r)ead/(w)rite>,<data size>,"
                     "<data address>\n0x4a,r,8,0x103c\n0x4b,w,4,0x2000\n"),
            "4a:R40 4a:R41 4b:W80");
}

TEST(TextTrace, DynamoRIOsView) {
  const std::string Start =
      "Output format:\n"
      "<--record#-> <--instr#->: <---tid---> <record details>\n"
      "--------------------\n"
      "  1  0:  905 <marker: version 6>\n"
      "  2  1:  905 ifetch  8 byte(s) @ 0x004a 48 8b 84 24 00 01 00 mov\n"
      "  2  1:  905                            00\n"
      "  3  1:  905 read    8 byte(s) @ 0x103c by PC 0x004a\n";
  EXPECT_EQ(describe(Start + "4 1: 905 write 4 byte(s) @ 0x2000 by PC 0x4b\n"
                             "5 1: 905 <thread 905 exited>\n"
                             "View tool results:\n  1 : total instructions\n"),
            "4a:R40 4a:R41 4b:W80");
  EXPECT_TRUE(says(Start + "4 1: 906 write 4 byte(s) @ 0x2000 by PC 0x4b\n",
                   "4b:W80 | the column of threads is ignored"));
  EXPECT_TRUE(says(Start + "4 1: 905 dflush 1 byte(s) @ 0x2000 by PC 0x4b\n",
                   "4a:R41 | its flushes are ignored"));
  EXPECT_TRUE(says(Start + "4 1: 905 write 4 by", "line 8: not a row"));
  EXPECT_EQ(describe("9: T905 write 4 byte(s) @ 0x2000 by PC 0x4b\n"),
            "4b:W80");
}

TEST(TextTrace, QEMUsExecLog) {
  EXPECT_EQ(describe("0, 0x48, 0x1, \"bl #0x4a\"\n"
                     "0, 0x4a, 0x2, \"swp r0, [r1, #4]\", load, 0x103c, RAM, "
                     "store, 0x2000, RAM\n"),
            "4a:R40 4a:W80");
}

TEST(TextTrace, ATypeMayStandAnywhere) {
  for (StringRef Text :
       {"R 103c\nW 2000\n", "0x103c R\n0x2000 W\n", "LD 0x103c\nST 0x2000\n",
        "read,103c\nwrite,2000\n", "sep=|\nR|103c\nW|2000\n"})
    EXPECT_EQ(describe(Text), "0:R40 0:W80") << Text.str();
  EXPECT_EQ(describe("401000 R 103c 8\n401004 W 2000 4\n"),
            "401000:R40 401000:R41 401004:W80");
  EXPECT_EQ(describe("I 0x4a\nL 0x103c\n"), "4a:R40");
  EXPECT_EQ(describe("Load test 3\n4a 103c\n4b 2000\n"), "4a:R40 4b:R80");
}

TEST(TextTrace, AnUncertainColumnIsNamed) {
  EXPECT_EQ(describe("R 0x103c 8\nW 0x2000 4\n"),
            "0:R40 0:R41 0:W80 | column 3 is taken for the size");
  EXPECT_EQ(describe("0x103c READ 30\n0x2000 WRITE 160\n"),
            "0:R40 0:W80 | column 3 is ignored");
  EXPECT_EQ(describe("8 R 0x103c\n8 W 0x2000\n"),
            "0:R40 0:W80 | column 1 is ignored");
  EXPECT_EQ(describe("0x4a: R 0x103c 0\n0x4b: W 0x2000 3\n"),
            "4a:R40 4b:W80 | column 4 is ignored");
  EXPECT_EQ(describe("R 0x4a 0x103c\n"),
            "4a:R40 | column 2 is taken for the PC");
  EXPECT_TRUE(says("R 0x4a 0x103c 0x503c\n", "unclear which column"));
  EXPECT_TRUE(says("r,4156,64,256,1000\n", "unclear which column"));
}

TEST(TextTrace, TwoNumbersMayNotBeAPCAndAnAddress) {
  EXPECT_EQ(describe("401000 103c\n401004 2000\n"), "401000:R40 401004:R80");
  for (StringRef Text : {"0 103c\n1 2000\n", "31337 0x103c\n",
                         "5001 a\n5002 b\n5003 c\n5004 d\n5005 e\n"})
    EXPECT_TRUE(says(Text, "| column 1 is taken for the PC"));
  for (StringRef Text : {"0x103c 8\n0x2000 4\n", "0x103c 0x1\n0x2000 0x0\n",
                         "a0 4a\nb0 4a\nc0 4a\nd0 4a\ne0 4a\n"})
    EXPECT_TRUE(says(Text, "| column 2 is taken for the address"));
}

TEST(TextTrace, AHeadersUnknownNamesAreTold) {
  EXPECT_EQ(describe("tid,addr,latency\n1,103c,9\n"),
            "0:R40 | column 1, 'tid', is ignored | column 3, 'latency', is "
            "ignored");
  EXPECT_EQ(describe("who,addr\n4a,103c\n"),
            "4a:R40 | column 1, 'who', is taken for the PC");
  EXPECT_EQ(describe("pc,what\n4a,103c\n"),
            "4a:R40 | column 2, 'what', is taken for the address");
  EXPECT_EQ(describe("cmd,addr\nR,103c\nW,2000\n"),
            "0:R40 0:W80 | column 1, 'cmd', is taken for the type");
  EXPECT_EQ(describe("addr,state\n103c,S\n"),
            "0:R40 | column 2, 'state', is ignored");
  EXPECT_EQ(describe("who,where\n4a,103c\n"),
            "4a:R40 | 'who,where' is taken for a title and ignored");
  EXPECT_TRUE(says("# addr value\n4a 103c\n", "'addr value' is taken for a"));
}

TEST(TextTrace, SynonymsKeepWritesAndSizes) {
  for (StringRef Text :
       {"access,addr,len\nW,103c,8\n", "r/w,addr,sz\nw,103c,8\n",
        "is_store,addr,nbytes\n1,103c,8\n", "wr,addr,num_bytes\n1,103c,8\n",
        "cycle,ld/st,addr,size\n5,st,103c,8\n"})
    EXPECT_EQ(describe(Text), "0:W40 0:W41") << Text.str();
}

TEST(TextTrace, OpeningChecksItsArguments) {
  EXPECT_EQ(findTraceFormat("txet"), nullptr);
  EXPECT_TRUE(failsWith(openTrace(std::make_unique<PieceSource>("", 1),
                                  *findTraceFormat("text"), {nullptr, 48}),
                        "line size"));
  EXPECT_TRUE(failsWith(openBytes("no/such"), "no/such: No such"));
}

TEST(TextTrace, RandomTracesSurviveAnyChunking) {
  std::mt19937_64 Random(1);
  for (size_t PieceSize : {1, 7, 4096, 1 << 20}) {
    Rows Written;
    std::string Text;
    for (int I = 0; I != 10000; ++I) {
      uint64_t PC = Random() % 50, Address = Random();
      Written.emplace_back(PC, Address / 64);
      Text += utohexstr(PC) + " " + utohexstr(Address) +
              (Random() % 2 ? "\n" : "\r\n");
    }
    EXPECT_EQ(valueOf(readRows(Text, PieceSize)), Written);
    EXPECT_TRUE(failsWith(readRows(Text + "?", PieceSize), "line 10001:"));
  }
}

} // namespace
