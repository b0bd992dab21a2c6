//===- RecencyRings.h - The lines of each set in order ----------*- C++ -*-===//

#ifndef CARL_LIB_CACHE_RECENCYRINGS_H
#define CARL_LIB_CACHE_RECENCYRINGS_H

#include "carl/Support/CacheGeometry.h"
#include <vector>

namespace carl {

/// Each set is a ring of its lines, with one more node that stands between the
/// top and the bottom. A line joins the ring when it is first moved.
class RecencyRings {
public:
  explicit RecencyRings(const CacheGeometry &Cache)
      : FirstEnd(Cache.Blocks), Nodes(FirstEnd + Cache.sets()) {
    for (uint32_t I = 0; I != Nodes.size(); ++I)
      Nodes[I] = {I, I};
  }

  void moveToTop(uint32_t Set, uint32_t Line) {
    unlink(Line);
    link(Line, {Nodes[FirstEnd + Set].Below, FirstEnd + Set});
  }
  void moveToBottom(uint32_t Set, uint32_t Line) {
    unlink(Line);
    link(Line, {FirstEnd + Set, bottom(Set)});
  }
  /// Of an empty set, a number past every line.
  uint32_t bottom(uint32_t Set) const { return Nodes[FirstEnd + Set].Above; }

private:
  struct Node {
    uint32_t Below;
    uint32_t Above;
  };

  void unlink(uint32_t Line) {
    Node Old = Nodes[Line];
    Nodes[Old.Below].Above = Old.Above;
    Nodes[Old.Above].Below = Old.Below;
  }
  void link(uint32_t Line, Node Between) {
    Nodes[Line] = Between;
    Nodes[Between.Below].Above = Nodes[Between.Above].Below = Line;
  }

  uint32_t FirstEnd;
  std::vector<Node> Nodes;
};

} // namespace carl

#endif // CARL_LIB_CACHE_RECENCYRINGS_H
