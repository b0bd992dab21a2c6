//===- BipartiteStack.cpp - The LRU-MRU stack distance --------------------===//
//
// Algorithm 1 of Gu and Ding, "On the Theory and Potential of LRU-MRU
// Collaborative Cache Management". It sweeps the lowest priority down the list.
// Within a sorted group that is one insertion and one removal, so the list is
// kept as sorted groups.
//
//===----------------------------------------------------------------------===//

#include "carl/Cache/Stacks.h"
#include "llvm/ADT/STLExtras.h"
#include <optional>

using namespace llvm;
using namespace carl;

static auto positionIn(std::deque<int64_t> &Group, int64_t Priority) {
  return lower_bound(Group, Priority, std::greater<>());
}

static void insertInto(std::deque<int64_t> &Group, int64_t Priority) {
  Group.insert(positionIn(Group, Priority), Priority);
}

void BipartiteStack::mergeGroups(std::list<Group>::iterator Last) {
  for (auto It = Groups.begin(); It != Last && std::next(It) != Groups.end();) {
    auto Next = std::next(It);
    if (!It->empty() && !Next->empty() && It->back() < Next->front()) {
      ++It;
      continue;
    }
    if (It->size() <= Next->size()) {
      Next->insert(Next->begin(), It->begin(), It->end());
    } else {
      append_range(*It, *Next);
      It->swap(*Next);
    }
    It = Groups.erase(It);
  }
}

uint32_t BipartiteStack::access(uint32_t Block, bool IsMRU) {
  if (Block == Priorities.size())
    Priorities.push_back(0);
  ++Now;
  int64_t Old = std::exchange(Priorities[Block], IsMRU ? -Now : Now);

  uint32_t Distance = InfiniteDistance, Passed = 0;
  std::optional<int64_t> Lowest;
  auto It = Groups.begin();
  for (; It != Groups.end(); ++It) {
    if (auto At = positionIn(*It, Old); At != It->end() && *At == Old) {
      Distance = Passed + (At - It->begin()) + 1;
      At = It->erase(At);
      if (Lowest && At != It->end() && *Lowest < *At) {
        Groups.emplace(std::next(It), At, It->end());
        It->erase(At, It->end());
      }
      if (Lowest)
        insertInto(*It, *Lowest);
      ++It;
      break;
    }
    Passed += It->size();
    if (It->empty() || (Lowest && *Lowest < It->back()))
      continue;
    if (Lowest)
      insertInto(*It, *Lowest);
    Lowest = It->back();
    It->pop_back();
  }
  // On a miss, an MRU block at the bottom leaves every cache.
  if (Distance == InfiniteDistance && Lowest > 0)
    Groups.back().push_back(*Lowest);
  Groups.push_front({Priorities[Block]});
  mergeGroups(It);
  return Distance;
}
