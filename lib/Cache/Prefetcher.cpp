//===- Prefetcher.cpp - Asking for lines ahead of time --------------------===//
//
// A prefetcher watches the demands that reach its cache, and acts when a site
// moves to another block. Next-line then asks for the block after that. Stride
// waits until the site has made the same step twice, and asks for the next
// three steps. So a site that touches 10 10 14 18 has next-line ask for 11, 15
// and 19, and stride for 22, 26 and 30.
//
// Neither looks at what the cache holds. So every policy gets the same
// requests, and even OPT can be simulated behind a prefetcher.
//
//===----------------------------------------------------------------------===//

#include "carl/Cache/Prefetcher.h"

using namespace llvm;
using namespace carl;

static constexpr unsigned StrideDegree = 3;

ArrayRef<Touch> Prefetcher::addTo(ArrayRef<Touch> Arriving, size_t NumSites,
                                  BlockNumbering &Numbers) {
  if (Kind == PrefetchKind::None)
    return Arriving;
  Walks.resize(NumSites);
  Requests.clear();
  for (Touch T : Arriving) {
    Requests.push_back(T);
    Walk &Site = Walks[T.Site];
    uint64_t Block = Numbers.blocks()[T.Block];
    if (!T.isDemand() || Site.Block == Block)
      continue;
    auto Ask = [&](uint64_t Other) {
      if (!((Other ^ Block) >> ReachBits))
        Requests.push_back(
            T.causing(RequestKind::OwnPrefetch, Numbers.numberOf(Other)));
    };
    uint64_t Step = Block - Site.Block.value_or(Block);
    if (Kind == PrefetchKind::NextLine)
      Ask(Block + 1);
    else if (Step && Step == Site.Step)
      for (unsigned Ahead = 1; Ahead <= StrideDegree; ++Ahead)
        Ask(Block + Ahead * Step);
    Site = {Block, Step};
  }
  return Requests;
}
