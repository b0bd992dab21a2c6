//===- RunTest.cpp - Running a program, and what it leaves ----------------===//

#include "ErrorChecks.h"
#include "TestFolder.h"
#include "TestProfiles.h"
#include "carl/Driver/Process.h"
#include "carl/Driver/Recording.h"

using namespace llvm;
using namespace carl;

static Process shell(const std::string &Script) {
  return {"/bin/sh", {"sh", "-c", Script}};
}

TEST(Process, SaysHowItEnded) {
  EXPECT_FALSE(shell("exit 0").run());
  EXPECT_TRUE(failsWith(shell("exit 127").run(), "exited with status 127"));
  EXPECT_TRUE(failsWith(shell("kill -9 $$").run(), "killed by signal 9"));
  bool Started = false;
  EXPECT_TRUE(failsWith(Process{"/no/such", {"x"}}.run(Started), "not start"));
  EXPECT_FALSE(Started);
}

TEST(Process, GetsItsInputAndEnvironment) {
  TestFolder Folder;
  Process Copy = shell("cat >\"$HOME\"");
  Copy.Environment = {"HOME=" + Folder / "out"};
  Copy.Input = Folder.add("in", "text");
  ASSERT_FALSE(Copy.run());
  EXPECT_EQ(Folder.contents()["out"], "text");
}

TEST(Orphanage, WaitsForWhatAProgramLeavesRunning) {
  TestFolder Folder;
  Process Parent = shell("cd \"$F\"; (until [ -e go ]; do sleep 0.01; done; "
                         "echo >done) &");
  Parent.Environment = {"F=" + Folder.path()};
  Orphanage Orphans;
  ASSERT_FALSE(Parent.run());
  EXPECT_FALSE(Orphans.wait(0));
  Folder.add("go", "");
  EXPECT_TRUE(Orphans.wait(600));
  EXPECT_EQ(Folder.contents().count("done"), 1u);
}

/// Leaves the files of a process that made \p Accesses.
static void record(const TestFolder &Folder, const std::string &Id,
                   uint64_t Accesses) {
  std::string Bytes;
  raw_string_ostream OS(Bytes);
  writeProfile(profileOf({{{NeverReused, Accesses}}}), OS);
  Folder.add("profile." + Id, Bytes);
  Folder.add("trace." + Id, "");
}

TEST(Recording, AddsUpTheProcesses) {
  TestFolder Folder;
  auto Collect = [&] { return Recording::collect(Folder.path(), "p"); };
  EXPECT_TRUE(failsWith(Collect(), "p: the program wrote no profile"));
  record(Folder, "7", 30);
  record(Folder, "8", 12);
  Folder.add("profile.txt", "the program's own");
  Recording Left = valueOf(Collect());
  EXPECT_EQ(Left.Sum.accesses(), 42u);
  EXPECT_EQ(Left.Processes.size(), 2u);
  EXPECT_FALSE(Left.Sum.Incomplete);

  Folder.add("9.tmp", "helper");
  EXPECT_TRUE(valueOf(Collect()).Sum.Incomplete);
}

TEST(Recording, KeepsATraceOnlyIfItIsNearlyAll) {
  TestFolder Folder;
  auto Find = [&] {
    return valueOf(Recording::collect(Folder.path(), "p")).findTrace("p");
  };
  record(Folder, "8", 1000);
  Folder.add("trace.8.t1", "");
  record(Folder, "7", 10);
  EXPECT_EQ(valueOf(Find()), Folder / "trace.8");
  record(Folder, "9", 1);
  EXPECT_TRUE(failsWith(Find(), "ran 3 processes"));
}
