//===- LRU.cpp - Least recently used --------------------------------------===//

#include "carl/Cache/Lines.h"

using namespace carl;

namespace {

/// Each set is a ring of its lines, with one more node that stands between the
/// newest and the oldest.
class LRUCache final : public ReplacingCache<LRUCache> {
public:
  explicit LRUCache(const CacheGeometry &Cache)
      : ReplacingCache(Cache), FirstEnd(Contents.size()),
        Nodes(FirstEnd + Cache.sets()) {
    for (uint32_t I = 0; I != Nodes.size(); ++I)
      Nodes[I] = {I, I};
  }

  void hit(uint32_t Set, uint32_t Line) {
    Node Old = Nodes[Line];
    Nodes[Old.Older].Newer = Old.Newer;
    Nodes[Old.Newer].Older = Old.Older;
    uint32_t End = FirstEnd + Set, Newest = Nodes[End].Older;
    Nodes[Line] = {Newest, End};
    Nodes[Newest].Newer = Nodes[End].Older = Line;
  }
  uint32_t victim(uint32_t Set) { return Nodes[FirstEnd + Set].Newer; }
  void filled(uint32_t Set, uint32_t Line) { hit(Set, Line); }

private:
  struct Node {
    uint32_t Older;
    uint32_t Newer;
  };

  uint32_t FirstEnd;
  std::vector<Node> Nodes;
};

} // namespace

std::unique_ptr<CacheModel> carl::createLRU(const CacheConfig &Config) {
  return std::make_unique<LRUCache>(Config.Cache);
}
