//===- ScaledPlayer.h - Leases that follow a trace's sizes ------*- C++ -*-===//

#ifndef CARL_CACHE_SCALEDPLAYER_H
#define CARL_CACHE_SCALEDPLAYER_H

#include "carl/Cache/Touches.h"
#include "carl/LoopModel/ScaledFunctions.h"

namespace carl {

class LeasePlayer;

/// Does for a simulation what a scaled program does for itself: when the sizes
/// of a function change, it works out that function's leases again.
class ScaledPlayer {
public:
  /// If \p Worths has any curves, each slot gets room for its own there.
  ScaledPlayer(std::shared_ptr<const ScaledFunctions> Scaled,
               std::vector<uint16_t> &Worths);

  /// \p Site has just been added to \p Player, with \p Fixed in table 0.
  void addSite(uint32_t Site, uint64_t Key, const Lease &Fixed,
               LeasePlayer &Player);
  /// Whether \p Event is for a scaled function, and gives it other sizes.
  bool changes(const SizeEvent &Event) const;
  void apply(const SizeEvent &Event, LeasePlayer &Player,
             llvm::MutableArrayRef<uint16_t> Worths);

private:
  using Leases = std::vector<std::optional<ScaledLease>>;

  struct ScaledSite {
    uint32_t Number;
    SiteSlots Choices;
    Lease Fixed;
  };

  struct FunctionState {
    const ScaledFunction *Function;
    /// Where the curve of its first slot starts.
    size_t FirstWorth = 0;
    /// Those of its sites that the trace has named so far.
    std::vector<ScaledSite> Sites = {};
    std::vector<int32_t> Sizes = {};
    /// Null until it has sizes.
    std::shared_ptr<const Leases> Current = {};
  };

  void setSizes(size_t Index, llvm::ArrayRef<int32_t> Sizes,
                llvm::MutableArrayRef<uint16_t> Worths);
  static void play(const FunctionState &State, const ScaledSite &Site,
                   LeasePlayer &Player);

  std::shared_ptr<const ScaledFunctions> Scaled;
  std::vector<FunctionState> States;
  /// Indices into States, by the key of a function.
  std::multimap<uint64_t, size_t> ByKey;
  /// The same with a site's slots, by the key of that site.
  std::multimap<uint64_t, std::pair<size_t, SiteSlots>> BySite;
  /// Recent results, since programs go back and forth between a few sizes.
  std::map<std::pair<size_t, std::vector<int32_t>>,
           std::shared_ptr<const Leases>>
      Remembered;
  size_t RememberedSlots = 0;
};

} // namespace carl

#endif // CARL_CACHE_SCALEDPLAYER_H
