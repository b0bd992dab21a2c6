//===- Hierarchy.cpp - The caches in front of another ---------------------===//

#include "carl/Support/Hierarchy.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

Expected<UpperLevel> UpperLevel::parse(StringRef Text) {
  SmallVector<StringRef, 3> Parts;
  Text.split(Parts, ':');
  UpperLevel Level;
  if (Parts.size() < 2 || Parts.size() > 3 ||
      Parts[1].trim().getAsInteger(10, Level.Ways))
    return createStringError("'" + Text +
                             "' is not SIZE:WAYS[:POLICY], as in 32K:8");
  if (Error E = parseSize(Parts[0]).moveInto(Level.Bytes))
    return E;
  if (Parts.size() == 3)
    Level.Policy = Parts[2].trim().lower();
  return Level;
}

std::string UpperLevel::str() const {
  return formatSize(Bytes) + ":" + utostr(Ways) + ":" + Policy;
}

Expected<CacheGeometry> UpperLevel::geometry(uint32_t LineSize) const {
  Expected<CacheGeometry> Cache =
      CacheGeometry::create(formatSize(Bytes), 0, LineSize, Ways);
  if (!Cache)
    return createStringError("the upper level " + str() + ": " +
                             toString(Cache.takeError()));
  return Cache;
}

std::string Hierarchy::str() const {
  if (empty())
    return "no cache";
  return join(map_range(Levels, [](const UpperLevel &L) { return L.str(); }),
              " and ") +
         (WriteBacks ? ", with write-backs" : "");
}

Error MemorySystem::check(const Hierarchy &Upper) const {
  size_t Levels = Upper.Levels.size() + 1;
  if (Prefetchers.empty() || Prefetchers.size() == Levels)
    return Error::success();
  return createStringError("--prefetch needs a kind for each upper level and "
                           "then the cache under study; give " +
                           Twine(Levels) + ", not " +
                           Twine(Prefetchers.size()));
}

std::string MemorySystem::str() const {
  std::vector<std::string> Parts;
  if (!Prefetchers.empty())
    Parts.push_back("prefetchers " +
                    join(map_range(Prefetchers,
                                   [](PrefetchKind Kind) {
                                     return PrefetchNames[size_t(Kind)];
                                   }),
                         ","));
  if (IsBlind)
    Parts.emplace_back("prefetches carry no PC");
  if (PageSeed)
    Parts.push_back("random pages from seed " + utostr(*PageSeed));
  return join(Parts, "; ");
}

bool Hierarchy::isRecordable() const {
  return all_of(Levels, [](const UpperLevel &Level) {
    return Level.Policy == "lru" || Level.Policy == "tree-plru";
  });
}
