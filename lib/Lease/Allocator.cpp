//===- Allocator.cpp - The greedy loop of CARL and PRL --------------------===//

#include "carl/Lease/Allocator.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>
#include <queue>

using namespace llvm;
using namespace carl;

/// The 192-bit product, as its high 128 bits and its low 64.
static std::pair<BlockTime, uint64_t> multiply(uint64_t A, BlockTime B) {
  BlockTime Low = BlockTime(A) * uint64_t(B);
  return {A * (B >> 64) + (Low >> 64), uint64_t(Low)};
}

bool carl::isSteeper(const LeaseStep &A, const LeaseStep &B) {
  return multiply(A.Hits, B.Cost) > multiply(B.Hits, A.Cost);
}

Hull carl::buildHull(const Histogram &H) {
  Hull Steps;
  uint64_t From = 0;
  BlockTime Spent = 0;
  for (auto [Interval, Count] : H.buckets()) {
    BlockTime Cost = H.cost(Interval);
    LeaseStep Step = {From, Interval, Count, Cost - Spent};
    // Points on a straight edge stay, since a short step may fit where a long
    // one would be cut.
    while (!Steps.empty() && isSteeper(Step, Steps.back())) {
      Step.From = Steps.back().From;
      Step.Hits += Steps.back().Hits;
      Step.Cost += Steps.back().Cost;
      Steps.pop_back();
    }
    Steps.push_back(Step);
    From = Interval;
    Spent = Cost;
  }
  return Steps;
}

/// Pays for as much of a step as every account can, and gives that fraction. It
/// is 1 only if the whole step fits.
static double pay(ArrayRef<Charge> Charges, std::vector<BlockTime> &Left) {
  const Charge *Tightest = nullptr;
  long double Fraction = 1;
  for (const Charge &C : Charges) {
    if (C.Cost <= Left[C.Account])
      continue;
    long double Affordable = static_cast<long double>(Left[C.Account]) / C.Cost;
    if (!Tightest || Affordable < Fraction) {
      Tightest = &C;
      Fraction = Affordable;
    }
  }
  if (!Tightest) {
    for (const Charge &C : Charges)
      Left[C.Account] -= C.Cost;
    return 1;
  }

  // Costs round up and the probability down, in favour of the budgets.
  for (const Charge &C : Charges)
    Left[C.Account] -=
        std::min(Left[C.Account], BlockTime(std::ceil(Fraction * C.Cost)));
  Left[Tightest->Account] = 0;
  auto Probability = double(Fraction);
  if (Probability > Fraction || Probability == 1)
    return std::nextafter(Probability, 0.0);
  return Probability;
}

std::vector<Lease> carl::allocateLeases(ArrayRef<Hull> Items,
                                        std::vector<BlockTime> Budgets,
                                        ChargeFn GetCharges) {
  struct Candidate {
    LeaseStep Step;
    size_t Item;
    size_t Position;
  };
  auto ComesLater = [](const Candidate &A, const Candidate &B) {
    return A.Item > B.Item ? !isSteeper(A.Step, B.Step)
                           : isSteeper(B.Step, A.Step);
  };
  std::priority_queue<Candidate, std::vector<Candidate>, decltype(ComesLater)>
      Queue(ComesLater);
  auto Offer = [&](size_t Item, size_t Position) {
    if (Position < Items[Item].size())
      Queue.push({Items[Item][Position], Item, Position});
  };
  for (size_t Item = 0; Item != Items.size(); ++Item)
    Offer(Item, 0);

  std::vector<Lease> Leases(Items.size());
  SmallVector<Charge> Charges;
  while (!Queue.empty()) {
    auto [Step, Item, Position] = Queue.top();
    Queue.pop();
    Charges.clear();
    GetCharges(Item, Step, Charges);
    double Fraction = pay(Charges, Budgets);
    if (Fraction == 1) {
      Leases[Item] = Lease::single(Step.To);
      Offer(Item, Position + 1);
    } else if (Fraction > 0) {
      Leases[Item] = {Step.From, Step.To, Fraction};
    }
  }
  return Leases;
}
