//===- SupportTest.cpp - Sizes, bytes, text and files ---------------------===//

#include "ErrorChecks.h"
#include "TestFolder.h"
#include "carl/Support/ByteReader.h"
#include "carl/Support/CacheGeometry.h"
#include "carl/Support/Files.h"
#include "carl/Support/FunctionPattern.h"
#include "carl/Support/Outputs.h"
#include "carl/Support/Text.h"

using namespace llvm;
using namespace carl;
using namespace std::string_literals;

static bool matches(StringRef Glob, StringRef Symbol, bool IsFortran = false) {
  return valueOf(FunctionPattern::create(Glob)).match(Symbol, IsFortran);
}

TEST(FunctionPattern, FindsTheNameInTheSource) {
  for (const char *Symbol :
       {"_ZN2ns1fEi", "_ZN2ns1fEi.avx2.0", "_ZN2ns1fB5cxx11Ev",
        "_ZN2ns1fIcEEvi", "_ZN2nsIiE1fEv", "_ZN12_GLOBAL__N_12ns1fEv",
        "_ZN2nsL1fEv.__uniq.123", "_QMnsPf"}) {
    EXPECT_TRUE(matches("f", Symbol)) << Symbol;
    EXPECT_TRUE(matches("ns::f", Symbol)) << Symbol;
  }
  for (const char *Glob : {"ns::f<char>", "ns::f<char>(int)", "*::f<*>(int)",
                           "void ns::f<char>(int)", "_ZN2ns1fIcEEvi", "_Z*"})
    EXPECT_TRUE(matches(Glob, "_ZN2ns1fIcEEvi")) << Glob;
  EXPECT_TRUE(matches("my_operator::f", "_ZN11my_operatorIiE1fEv"));
  EXPECT_TRUE(matches("H::f(int)", "_ZN12_GLOBAL__N_11H1fEi"));
  EXPECT_TRUE(matches("Bound", "bound", /*IsFortran=*/true));
  EXPECT_TRUE(matches("f", "f._Msve"));
  EXPECT_TRUE(matches("f.cold", "f.cold"));
  EXPECT_TRUE(matches("DGEMM", "dgemm_", /*IsFortran=*/true));
}

TEST(FunctionPattern, TakesInNoOtherFunction) {
  // The types in grid f<int>(), f(grid) and f<grid>() are not names.
  for (const char *Symbol : {"_Z1fIiE4gridv", "_Z1f4grid", "_Z1fI4gridEvv"})
    EXPECT_FALSE(matches("*grid*", Symbol)) << Symbol;
  for (const char *Symbol : {"f_", "F", "f.resolver", "_ZZ1fvEN1a1gEv"})
    EXPECT_FALSE(matches("f", Symbol)) << Symbol;
}

TEST(CacheGeometry, ParsesSizes) {
  for (const char *Text :
       {"8192", "8K", "8kb", " 8 KiB", "8192B", "0.0078125M"})
    EXPECT_EQ(valueOf(parseSize(Text)), 8192u) << Text;
  for (const char *Text :
       {"", "K", "-1", "1.5", "1.3K", "1.K", "8X", "8iB", "0x10"})
    EXPECT_TRUE(failsWith(parseSize(Text), "not a size")) << Text;
  EXPECT_TRUE(failsWith(parseSize("16777216T"), "64 bits"));
  EXPECT_EQ(valueOf(parseSize("1.250M")), 1280u * 1024);
  EXPECT_EQ(formatSize(3 << 20), "3M");
  EXPECT_EQ(formatSize(1536), "1536");
}

TEST(CacheGeometry, ChecksItsShape) {
  EXPECT_EQ(valueOf(CacheGeometry::create("8K", 0, 64, 0)).str(),
            "8K, 128 blocks of 64 bytes, fully associative");
  EXPECT_EQ(valueOf(CacheGeometry::create("", 64, 32, 4)).sets(), 16u);
  EXPECT_TRUE(failsWith(CacheGeometry::create("8K", 0, 48, 0), "line size"));
  EXPECT_TRUE(failsWith(CacheGeometry::create("100", 0, 64, 0), "whole"));
  EXPECT_TRUE(failsWith(CacheGeometry::create("0", 8, 64, 0), "0 blocks"));
  EXPECT_TRUE(failsWith(CacheGeometry::create("8K", 0, 64, 3), "divide"));
}

TEST(ByteReader, ReadsUntilItFails) {
  ByteReader In("\xe5\x8e\x26\x02hi\x34\x12\x05x\x01");
  EXPECT_EQ(In.number(), 624485u);
  EXPECT_EQ(In.string(), "hi");
  EXPECT_EQ(In.fixed<uint16_t>(), 0x1234);
  EXPECT_FALSE(In.failed());
  EXPECT_EQ(In.string(), "");
  EXPECT_TRUE(In.truncated());
  EXPECT_EQ(In.number(), 0u);
}

TEST(ByteReader, RefusesNumbersPast64Bits) {
  std::string Bytes = std::string(9, '\xff') + "\x01";
  EXPECT_EQ(ByteReader(Bytes).number(), UINT64_MAX);
  Bytes.back() = 2;
  ByteReader In(Bytes);
  EXPECT_EQ(In.number(), 0u);
  EXPECT_TRUE(In.failed() && !In.truncated());
}

TEST(Text, DecodesEachEncoding) {
  std::string Storage;
  for (const std::string &Bytes :
       {"x\xc3\xa9"s, "\xef\xbb\xbfx\xc3\xa9"s, "\xff\xfex\0\xe9\0"s,
        "\xfe\xff\0x\0\xe9"s, "x\0\xe9\0"s, "\0x\0\xe9"s})
    EXPECT_EQ(valueOf(decodeText({Bytes, "f"}, Storage)), "x\xc3\xa9");
  EXPECT_TRUE(failsWith(decodeText({"\xff\xfex", "f"}, Storage), "f: not"));
}

TEST(Files, WritesAndReadsBack) {
  TestFolder Root;
  std::string Folder = Root / "100%", Path = Folder + "/out";
  auto Hello = [](raw_ostream &OS) { OS << "hello"; };
  EXPECT_TRUE(failsWith(writeFile(Path, Hello), "out: cannot write"));
  EXPECT_TRUE(failsWith(readFile(Path, 5), "out: cannot read"));
  ASSERT_FALSE(sys::fs::create_directory(Folder));
  EXPECT_TRUE(failsWith(readFile(Folder, 5), "cannot read"));
  EXPECT_TRUE(failsWith(writeFile(Folder, Hello), "cannot write"));
  ASSERT_FALSE(writeFile(Path, Hello));
  EXPECT_EQ(valueOf(readFile(Path, 5))->getBuffer(), "hello");
  EXPECT_TRUE(failsWith(readFile(Path, 4), "limit"));
}

TEST(Outputs, AppearTogetherOrNotAtAll) {
  TestFolder Folder;
  Folder.add("a", "old");
  Folder.add("stale", "old");
  TestFolder::Files Before = Folder.contents();
  auto New = [](raw_ostream &OS) { OS << "new"; };
  {
    Outputs Files;
    ASSERT_FALSE(Files.write(Folder / "a", New));
    Files.remove(Folder / "stale");
    EXPECT_TRUE(failsWith(Files.write(Folder / "none/b", New), "cannot write"));
  }
  EXPECT_EQ(Folder.contents(), Before);

  Outputs Files;
  ASSERT_FALSE(Files.write(Folder / "a", New));
  ASSERT_FALSE(Files.write(Folder / "b", New));
  Files.remove(Folder / "stale");
  ASSERT_FALSE(Files.commit());
  EXPECT_EQ(Folder.contents(), (TestFolder::Files{{"a", "new"}, {"b", "new"}}));
}

// Roles last as long as the process, and other tests may get the same inodes.
// This style of death test starts a process that inherits none.
TEST(Outputs, ReplaceNoInputUnderAnyName) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  auto Check = [] {
    TestFolder Folder;
    std::string Input = Folder.add("in", ""), Output = Folder.add("out", "");
    ASSERT_FALSE(sys::fs::create_link(Input, Folder / "soft"));
    ASSERT_FALSE(sys::fs::create_hard_link(Input, Folder / "hard"));
    ASSERT_FALSE(noteInput(Input));
    for (const char *Name : {"in", "./in", "soft", "hard"})
      EXPECT_TRUE(failsWith(claimOutput(Folder / Name, "-o"), "also an input"));

    ASSERT_FALSE(claimOutput(Output, "-o"));
    EXPECT_TRUE(failsWith(readFile(Output, 1), "also an input"));
    ASSERT_FALSE(claimOutput(Folder / "new", "-o"));
    EXPECT_TRUE(failsWith(claimOutput(Folder / "./new", "--html"),
                          "both for -o and for --html"));
    EXPECT_FALSE(claimOutput("/dev/null", "-o"));
    EXPECT_FALSE(claimOutput("/dev/null", "--html"));
  };
  EXPECT_EXIT((Check(), std::_Exit(HasFailure())), testing::ExitedWithCode(0),
              "");
}
