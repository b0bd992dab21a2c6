//===- LiveTest.cpp - Sampling a run, and keeping it ----------------------===//

#include "Live/Bursts.h"
#include "Live/Replay.h"
#include "llvm/ADT/StringExtras.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace carl;

namespace {

/// Each access has its position in its scope and its last part.
std::vector<Access> randomAccesses(size_t Length, uint32_t Blocks) {
  Random Dice(7);
  std::vector<Access> All;
  for (size_t I = 0; I != Length; ++I)
    All.emplace_back(Dice.below(1 + Dice.below(Blocks)), Dice.below(3), I >> 6,
                     Dice.below(2), Dice.below(2), RequestKind::Demand, I % 32,
                     I % 64);
  return All;
}

std::string str(ArrayRef<CallEvent> Calls) {
  std::string Text;
  for (const CallEvent &Each : Calls)
    Text += utostr(Each.Position) + ":" + utostr(Each.Call) +
            (Each.Size ? "@" + utostr(Each.Address) + "+" + utostr(Each.Size)
                       : "") +
            " ";
  return Text;
}

/// Moves a block to the front, and gives where it was.
size_t moveToFront(std::vector<uint64_t> &Stack, uint64_t Block) {
  auto At = find(Stack, Block);
  size_t Depth = At == Stack.end() ? SIZE_MAX : At - Stack.begin();
  if (At != Stack.end())
    Stack.erase(At);
  Stack.insert(Stack.begin(), Block);
  return Depth;
}

TEST(BurstsTest, LeavesLRUAsTheWholeRunWould) {
  std::vector<Access> All = randomAccesses(2000000, 600);
  std::vector<uint64_t> Whole, Sampled;
  std::vector<size_t> Depths;
  Depths.reserve(All.size());
  for (const Access &A : All)
    Depths.push_back(moveToFront(Whole, A.Block));

  Catalog Program;
  Program.Sites.resize(3);
  Bursts Sampler(/*Rate=*/50, /*Settling=*/0);
  size_t Counted = 0, Passed = 0;
  auto Check = [&](const AccessBatch &Part) {
    for (const Access &A : Part.Accesses) {
      size_t Depth = moveToFront(Sampled, A.Block);
      if (Part.Role == AccessBatch::Counted)
        EXPECT_EQ(Depth, Depths[A.Scope << 6 | A.Last]);
      Counted += Part.Role == AccessBatch::Counted;
      ++Passed;
    }
    return Error::success();
  };
  for (size_t Done = 0; Done != All.size(); Done += 1000)
    cantFail(Sampler.take({ArrayRef(All).slice(Done, 1000), Program}, Check));
  EXPECT_NEAR(Counted, All.size() / 50.0, 1024);
  EXPECT_LT(Passed, 2 * Counted);
}

TEST(BurstsTest, PassesOnWhatTheCallsOfAGapCameTo) {
  constexpr auto Scan = uint32_t(CallKind::Scan),
                 New = uint32_t(CallKind::Allocation);
  const CallEvent Calls[] = {
      {0, 1, 0},           {0, 2, Scan, 0, 3},  {1, 3, New, 100, 8}, {1, 4, 0},
      {2, 3, New, 132, 8}, {2, 3, New, 500, 8}, {3, 2, Scan, 0, 4},  {3, 1, 0}};
  Catalog Program;
  Program.Sites.resize(1);
  std::vector<Access> Same(1000, Access(5, 0));
  Bursts Sampler(/*Rate=*/1000, /*Settling=*/0);
  std::string Seen;
  auto Note = [&](const AccessBatch &Part) {
    Seen += str(Part.Calls);
    return Error::success();
  };
  cantFail(Sampler.take(
      {Same, Program, {}, {}, 0, 0, AccessBatch::Counted, Calls}, Note));
  while (Seen.empty())
    cantFail(Sampler.take({Same, Program}, Note));
  EXPECT_EQ(Seen, "1:3@100+40 1:4 1:3@500+8 1:2@0+7 1:1 ");
}

TEST(ReplayTest, GivesBackWhatItKept) {
  std::vector<Access> All = randomAccesses(60000, UINT32_MAX);
  const ScopeEvent Event = {3, 2, uint64_t(1) << 40};
  const SizeEvent Sizes = {5, UINT64_MAX, {-1, INT32_MAX}};
  const CallEvent Calls[] = {{2, 7, 0}, {9, 8, 3, uint64_t(1) << 40, 24}};
  Replay Kept;
  Kept.Program.Sites.resize(3);
  constexpr unsigned Batches = 20;
  for (unsigned I = 0; I != Batches; ++I)
    cantFail(Kept.keep({All, Kept.Program, Event, Sizes, I, 2 * I,
                        AccessBatch::Warming, Calls}));

  auto Fields = [](const Access &A) {
    return std::tuple(A.Block, +A.Site, +A.Scope, +A.IsWrite, +A.EndsLine,
                      +A.First, +A.Last);
  };
  unsigned Next = 0;
  cantFail(Kept.play([&](const AccessBatch &Part) {
    EXPECT_TRUE(
        equal(map_range(Part.Accesses, Fields), map_range(All, Fields)));
    EXPECT_EQ(Part.Events.front().Iteration, Event.Iteration);
    EXPECT_EQ(Part.Sizes.front().Function, Sizes.Function);
    EXPECT_EQ(Part.Sizes.front().Sizes, Sizes.Sizes);
    EXPECT_EQ(str(Part.Calls), "2:7 9:8@1099511627776+24 ");
    EXPECT_EQ(Part.Role, AccessBatch::Warming);
    EXPECT_EQ(Part.Process, 2 * Next);
    EXPECT_EQ(Part.Thread, Next++);
    return Error::success();
  }));
  EXPECT_EQ(Next, Batches);
}

} // namespace
