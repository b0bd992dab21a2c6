//===- DriverTest.cpp - What an analysis is given -------------------------===//

#include "carl/Analysis/Driver.h"
#include "ErrorChecks.h"
#include "TestTraces.h"

using namespace llvm;
using namespace carl;

namespace {

/// Several chunks, so that analyses run on other threads.
constexpr size_t Length = 400000;

/// What one cache is asked for, each access being known by its position.
struct Log {
  std::vector<uint64_t> Blocks;
  std::vector<size_t> Misses;
  std::vector<uint32_t> Distances;
  std::vector<size_t> Events;
  size_t WarmUp = 0;
  unsigned Ends = 0;
};
using Logs = std::map<unsigned, Log>;

struct Logger final : Analysis {
  explicit Logger(Logs &All) : Analysis(UsesMisses | UsesDistances), All(All) {}

  Error take(const Batch &Part) override {
    Log &Own = All[Part.Cache];
    for (uint32_t Position : Part.Misses)
      Own.Misses.push_back(Own.Blocks.size() + Position);
    for (const ScopeEvent &Event : Part.Events)
      Own.Events.push_back(Own.Blocks.size() + Event.Position);
    for (Touch T : Part.Touches)
      Own.Blocks.push_back(Part.Blocks[T.Block]);
    append_range(Own.Distances, Part.Distances);
    Own.WarmUp += Part.IsWarmUp ? Part.Touches.size() : 0;
    Own.Ends += Part.EndsCache;
    return Error::success();
  }

  Logs &All;
};

/// Moves each block to the front of a list.
Log plainLRU(ArrayRef<Access> Trace, uint64_t Lines) {
  Log Seen;
  std::vector<uint64_t> Stack;
  for (const Access &A : Trace) {
    auto At = find(Stack, A.Block);
    Seen.Distances.push_back(At == Stack.end() ? UINT32_MAX
                                               : At - Stack.begin() + 1);
    if (Seen.Distances.back() > Lines)
      Seen.Misses.push_back(Seen.Blocks.size());
    Seen.Blocks.push_back(A.Block);
    if (At != Stack.end())
      Stack.erase(At);
    Stack.insert(Stack.begin(), A.Block);
  }
  return Seen;
}

struct AnalysisDriverTest : testing::Test {
  static constexpr size_t Turn = 1000;
  static constexpr uint32_t EventPosition = 7;

  /// \p NumThreads take turns at the trace, with an event in each turn.
  Error run(uint64_t WarmUp = 0, unsigned NumThreads = 1) {
    Analyses.push_back(std::make_unique<Logger>(Seen));
    AnalysisDriver Driver(Result, WarmUp, std::move(Analyses));
    Catalog Program = numberedSites(NumTestSites);
    const ScopeEvent Event = {EventPosition, 0, 0};
    for (unsigned I = 0; I != Length / Turn; ++I)
      if (Error E = Driver.feed({ArrayRef(Trace).slice(I * Turn, Turn),
                                 Program,
                                 Event,
                                 {},
                                 I % NumThreads}))
        return E;
    return Driver.finish(Program);
  }

  void expectToHaveSeen(unsigned Cache, ArrayRef<Access> Accesses) {
    Log Wanted = plainLRU(Accesses, Result.Cache.Blocks);
    EXPECT_EQ(Seen[Cache].Blocks, Wanted.Blocks);
    EXPECT_EQ(Seen[Cache].Misses, Wanted.Misses);
    EXPECT_EQ(Seen[Cache].Distances, Wanted.Distances);
    EXPECT_EQ(Seen[Cache].Ends, 1u);
  }

  std::vector<Access> Trace = randomAccesses(1, 40, Length);
  RunResult Result = {"t", {64, 12}};
  std::vector<std::unique_ptr<Analysis>> Analyses;
  Logs Seen;
};

TEST_F(AnalysisDriverTest, CutsTheRunAtTheWarmUp) {
  ASSERT_FALSE(run(/*WarmUp=*/12345));
  expectToHaveSeen(0, Trace);
  EXPECT_EQ(Seen[0].WarmUp, 12345u);
  EXPECT_EQ(Result.Accesses, Length - 12345);
  std::vector<uint64_t> BySite(NumTestSites);
  for (const Access &A : drop_begin(Trace, 12345))
    ++BySite[A.Site];
  EXPECT_EQ(Result.SiteAccesses, BySite);
}

TEST_F(AnalysisDriverTest, PassesOnWhatAnUpperLevelMisses) {
  for (Access &A : Trace)
    A.IsWrite = false;
  Result.Upper.Levels = {{/*Bytes=*/256, /*Ways=*/4}};
  ASSERT_FALSE(run());
  std::vector<size_t> Missed = plainLRU(Trace, 4).Misses, Events;
  expectToHaveSeen(
      0, to_vector(map_range(Missed, [&](size_t At) { return Trace[At]; })));
  for (size_t At = EventPosition; At < Length; At += Turn)
    Events.push_back(lower_bound(Missed, At) - Missed.begin());
  EXPECT_EQ(Seen[0].Events, Events);
  EXPECT_EQ(Result.Accesses, Length);
  EXPECT_EQ(Result.Reaching, Missed.size());
}

TEST_F(AnalysisDriverTest, RefusesAnUpperLevelThatCannotExist) {
  Result.Upper.Levels = {{/*Bytes=*/256, /*Ways=*/3}};
  EXPECT_TRUE(failsWith(run(), "3 ways"));
}

TEST_F(AnalysisDriverTest, GivesEachThreadItsOwnCache) {
  ASSERT_FALSE(run(/*WarmUp=*/10, /*NumThreads=*/2));
  std::vector<Access> Own[2];
  for (auto [At, A] : enumerate(Trace))
    Own[At / Turn % 2].push_back(A);
  expectToHaveSeen(0, Own[0]);
  expectToHaveSeen(1, Own[1]);
  EXPECT_EQ(Result.WarmUp, 20u);
}

TEST_F(AnalysisDriverTest, LetsThreadsShareACache) {
  Result.Threads = {2, /*IsShared=*/true};
  ASSERT_FALSE(run(/*WarmUp=*/0, /*NumThreads=*/2));
  EXPECT_EQ(Seen.size(), 1u);
  expectToHaveSeen(0, Trace);
}

TEST_F(AnalysisDriverTest, StopsWhenAnAnalysisFails) {
  struct Failing final : Analysis {
    Error take(const Batch &) override { return createStringError("full"); }
  };
  Analyses.push_back(std::make_unique<Failing>());
  EXPECT_TRUE(failsWith(run(), "full"));
  EXPECT_LT(Seen[0].Blocks.size(), Length);
}

} // namespace
