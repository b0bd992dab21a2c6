//===- BuildTest.cpp - What the compiler is told --------------------------===//

#include "ErrorChecks.h"
#include "TestFolder.h"
#include "carl/Driver/CompileCommand.h"
#include "carl/Driver/Resolve.h"

using namespace llvm;
using namespace carl;

namespace {

struct CompileCommandTest : testing::Test {
  Expected<CompileCommand> create(const ArgumentList &Args) const {
    return CompileCommand::create(Compiler, Args);
  }

  /// What the compiler gets before its output.
  std::string wordsFor(const ArgumentList &Args) const {
    EXPECT_FALSE(valueOf(create(Args)).build({"-flag"}, Folder / "out"));
    return StringRef(Folder.contents()["cc.log"]).split(" -o ").first.str();
  }

  TestFolder Folder;
  std::string Compiler =
      Folder.add("cc", "#!/bin/sh\nprintf %s \"$*\" >\"$0.log\"\n");
};

TEST_F(CompileCommandTest, AddsDebugInformationUnlessALevelIsGiven) {
  EXPECT_EQ(wordsFor({"a.c", "-gz"}), "-flag -g a.c -gz");
  EXPECT_EQ(wordsFor({"a.c", "-g0"}), "-flag a.c -g0");
}

TEST_F(CompileCommandTest, KeepsCBesideCXX) {
  EXPECT_EQ(wordsFor({"a.c", "b.cpp", "c.c"}),
            "-flag --driver-mode=g++ -g -xc a.c -xnone b.cpp -xc c.c");
  EXPECT_EQ(wordsFor({"-include", "b.cpp", "a.c"}),
            "-flag -g -include b.cpp a.c");
}

TEST_F(CompileCommandTest, TakesLLDForLinkTimeOptimization) {
  EXPECT_EQ(wordsFor({"-flto", "a.c"}), "-flag -g -fuse-ld=lld -flto a.c");
  EXPECT_EQ(wordsFor({"-flto", "-fno-lto"}), "-flag -g -flto -fno-lto");
}

TEST_F(CompileCommandTest, ReadsResponseFiles) {
  std::string File = "@" + Folder.add("flags", "-g1\n--target=riscv32 a.c");
  EXPECT_EQ(wordsFor({File}), "-flag -g1 --target=riscv32 a.c");
  EXPECT_EQ(valueOf(create({File})).target(), "riscv32");
}

TEST_F(CompileCommandTest, RefusesWhatGivesNoProgram) {
  EXPECT_TRUE(failsWith(create({"a.c", "-c"}), "no program to run"));
  EXPECT_TRUE(failsWith(create({"a.c", "-oa"}), "give -o before"));
  EXPECT_TRUE(failsWith(create({"-"}), "compiled twice"));
}

TEST_F(CompileCommandTest, NamesSideFilesAfterTheOutput) {
  EXPECT_EQ(valueOf(create({"-MD"})).sideFileFlags("p"),
            (ArgumentList{"-dumpdir", "p-", "-MQ", "p", "-MF", "p.d"}));
  EXPECT_EQ(valueOf(create({"-MD", "-MF", "x", "-MTy"})).sideFileFlags("p"),
            (ArgumentList{"-dumpdir", "p-"}));
}

TEST(Resolve, TakesWhatIsNotGivenFromTheFile) {
  Settings Values;
  ASSERT_FALSE(Values.set(optionNamed("ways"), "4"));
  EXPECT_EQ(valueOf(resolve(Values, CacheGeometry{32, 256})).Cache,
            (CacheGeometry{32, 256, 4}));
  ASSERT_FALSE(Values.set(optionNamed("pool"), "2"));
  EXPECT_TRUE(failsWith(resolve(Values), "--pool needs --victim"));
}

TEST(Resolve, TakesOnlyAPolicyThatIsOffered) {
  Settings Values;
  ASSERT_FALSE(Values.set(optionNamed("policy"), "carl"));
  EXPECT_EQ(valueOf(singlePolicy(Values, {"ful", "carl"})).Name, "carl");
  EXPECT_TRUE(failsWith(singlePolicy(Values, {"ful"}), "choose one of ful"));
}

} // namespace
