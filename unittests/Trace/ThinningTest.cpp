//===- ThinningTest.cpp - Passing over a sample's gap ---------------------===//

#include "Thinning.h"
#include <gtest/gtest.h>

using namespace carl;

TEST(Thinning, KeepsTheLastOfEachLineAndCall) {
  constexpr uint32_t Word = 7;
  // The last two span lines 1 and 2, and lines 4 to 13.
  const std::pair<uint32_t, uint64_t> Entries[] = {
      {Word, 64},       {CarlTagCall, 0}, {Word, 128},
      {CarlTagScan, 0}, {Word, 72},       {CarlTagScan, 0},
      {CarlTagCall, 0}, {Word, 124},      {CarlTagRange, 256}};
  auto From = std::make_unique<CarlMessage>(),
       To = std::make_unique<CarlMessage>();
  size_t Count = 0;
  for (auto [Kind, Address] : Entries) {
    From->Tags[Count] = 9 << CarlTagBits | CarlTagWhole | Kind;
    From->Addresses[Count] = Address;
    From->Sizes[Count++] = 640;
  }
  EXPECT_FALSE(thinEntries(*From, Count, /*MaxAccesses=*/14, *To));
  EXPECT_EQ(thinEntries(*From, Count, /*MaxAccesses=*/100, *To), 1U);
  EXPECT_EQ(std::vector(To->Addresses, To->Addresses + To->Count),
            std::vector<uint64_t>({128, 0, 72, 0, 0, 124, 256}));
  EXPECT_EQ(To->Tags[4] & CarlTagKind, CarlTagCall);
  EXPECT_EQ(To->Sizes[6], 640U);
}
