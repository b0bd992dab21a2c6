//===- Plan.cpp - Leases as a function of run-time sizes ------------------===//

#include "carl/LoopModel/Plan.h"
#include "llvm/Support/Endian.h"
#include "llvm/Support/xxhash.h"
#include <cmath>

using namespace llvm;
using namespace carl;

static constexpr size_t HeadWords = sizeof(CarlPlan) / sizeof(uint32_t);

static uint32_t checksumOf(ArrayRef<uint32_t> Words) {
  std::vector<uint8_t> Bytes;
  for (uint32_t Word :
       Words.drop_front(offsetof(CarlPlan, Words) / sizeof(uint32_t))) {
    Bytes.resize(Bytes.size() + sizeof(Word));
    support::endian::write32le(&Bytes.back() + 1 - sizeof(Word), Word);
  }
  return Lo_32(xxh3_64bits(Bytes));
}

Expected<Plan> Plan::read(std::vector<uint32_t> Words) {
  Plan Result(std::move(Words));
  if (!Result.Words.empty() && Result.Words.front() > CARL_PLAN_VERSION)
    return createStringError(
        "a plan for scaled leases is from a later release; upgrade Carl");
  if (Result.Words.size() < HeadWords || !Result.head().Version ||
      Result.head().Words != Result.Words.size() ||
      Result.head().Checksum != checksumOf(Result.Words))
    return createStringError(
        "a plan for scaled leases is damaged; build the program again");
  return Result;
}

Plan Plan::seal(std::vector<uint32_t> Words) {
  assert(Words.size() >= HeadWords && "a plan starts with its head");
  auto &Head = *reinterpret_cast<CarlPlan *>(Words.data());
  Head.Words = Words.size();
  Head.Checksum = checksumOf(Words);
  return Plan(std::move(Words));
}

std::vector<std::optional<ScaledLease>>
Plan::workOut(ArrayRef<int32_t> Sizes) const {
  assert(Sizes.size() == head().NumSizes && "the sizes are another plan's");
  bool IsGraded = head().Flags & CarlPlanGraded;
  std::vector<uint32_t> Slots(head().NumSlots);
  std::vector<uint16_t> Worths(IsGraded ? Slots.size() * CARL_AGE_CODES : 0);
  std::vector<uint32_t> Scratch(head().ScratchWords);
  carlWorkOutLeases(&head(), Sizes.data(), Slots.data(), Worths.data(),
                    Scratch.data());

  std::vector<std::optional<ScaledLease>> Leases(Slots.size());
  for (auto [Index, Slot] : enumerate(Slots)) {
    carl_lease Found;
    if (!carl_decode_slot(Slot, &Found))
      continue;
    ScaledLease &Result = Leases[Index].emplace();
    Result.Value = {Found.lease, Found.long_lease,
                    std::ldexp(Found.long_probability, -32)};
    if (IsGraded)
      copy(ArrayRef(Worths).slice(Index * CARL_AGE_CODES, CARL_AGE_CODES),
           Result.Curve.emplace().Worths.begin());
  }
  return Leases;
}
