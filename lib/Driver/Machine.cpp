//===- Machine.cpp - The caches that --machine names ----------------------===//

#include "carl/Driver/Machine.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include <map>
#include <sched.h>
#include <unistd.h>

using namespace llvm;
using namespace carl;

using Levels = std::vector<CacheGeometry>;

static constexpr size_t MaxLevels = Hierarchy::MaxLevels;
static constexpr StringLiteral Example = "48K:12,1M:16,32M:16";

namespace {
/// A cache as the system tells of it, with 0 for what it does not.
struct HostCache {
  uint64_t Bytes, Ways, LineSize;
};
} // namespace

/// Virtual machines tell of caches that cannot exist, so this refuses nothing.
static Levels fit(const std::map<uint64_t, HostCache> &ByLevel,
                  uint32_t LineSize) {
  Levels Caches;
  for (const auto &[Level, Told] : ByLevel) {
    uint64_t Blocks = std::min(Told.Bytes / LineSize, CacheGeometry::MaxBlocks);
    // No large cache is fully associative.
    constexpr uint32_t UsualWays = 16;
    uint32_t Ways = Told.Ways && Told.Ways < Blocks ? Told.Ways
                    : Level > 1                     ? UsualWays
                                                    : 0;
    Blocks -= Ways ? Blocks % Ways : 0;
    if (Caches.empty() ? Level != 1 || !Blocks : Blocks <= Caches.back().Blocks)
      continue;
    if (Level == 1 && Told.LineSize && Told.LineSize != LineSize)
      warn("this computer's lines have " + Twine(Told.LineSize) +
           " bytes, but its caches are simulated with the run's " +
           Twine(LineSize) + "; record with --line-size " +
           Twine(Told.LineSize));
    if (Caches.size() != MaxLevels)
      Caches.push_back({LineSize, Blocks, Ways});
  }
  return Caches;
}

Levels carl::readCaches(StringRef Folder, uint32_t LineSize) {
  std::map<uint64_t, HostCache> ByLevel;
  std::error_code EC;
  for (sys::fs::directory_iterator It(Folder, EC), End; !EC && It != End;
       It.increment(EC)) {
    // These files are shorter than they claim.
    auto Text = [&](StringRef Name) {
      auto File = MemoryBuffer::getFileAsStream(It->path() + "/" + Name);
      return File ? (*File)->getBuffer().trim().str() : "";
    };
    auto Number = [&](StringRef Name) {
      return expectedToOptional(parseSize(Text(Name))).value_or(0);
    };
    if (is_contained({"Data", "Unified"}, Text("type")))
      ByLevel[Number("level")] = {Number("size"),
                                  Number("ways_of_associativity"),
                                  Number("coherency_line_size")};
  }
  return fit(ByLevel, LineSize);
}

static Levels hostCaches(uint32_t LineSize) {
  // Cores may differ, and the first that is allowed is the same in every run.
  cpu_set_t Allowed;
  int CPU = 0;
  if (!sched_getaffinity(0, sizeof(Allowed), &Allowed))
    while (CPU != CPU_SETSIZE && !CPU_ISSET(CPU, &Allowed))
      ++CPU;
  Levels Caches = readCaches(
      "/sys/devices/system/cpu/cpu" + itostr(CPU) + "/cache", LineSize);
#ifdef _SC_LEVEL1_DCACHE_SIZE
  auto Ask = [](int Name) { return uint64_t(std::max(sysconf(Name), 0L)); };
  if (Caches.empty())
    return fit(
        {{1,
          {Ask(_SC_LEVEL1_DCACHE_SIZE), Ask(_SC_LEVEL1_DCACHE_ASSOC),
           Ask(_SC_LEVEL1_DCACHE_LINESIZE)}},
         {2, {Ask(_SC_LEVEL2_CACHE_SIZE), Ask(_SC_LEVEL2_CACHE_ASSOC), 0}},
         {3, {Ask(_SC_LEVEL3_CACHE_SIZE), Ask(_SC_LEVEL3_CACHE_ASSOC), 0}}},
        LineSize);
#endif
  return Caches;
}

static Expected<Levels> parseLevels(StringRef Text, uint32_t LineSize) {
  Levels Caches;
  for (StringRef Part : split(Text, ',')) {
    if (!Part.contains(':'))
      return createStringError("'" + Part + "' is not SIZE:WAYS; give host, " +
                               "or levels as in " + Example);
    Expected<UpperLevel> Level = UpperLevel::parse(Part);
    auto Cache = Level ? CacheGeometry::create(formatSize(Level->Bytes), 0,
                                               LineSize, Level->Ways)
                       : Level.takeError();
    if (!Cache)
      return Cache.takeError();
    if (Level->Policy != "lru")
      return createStringError("every level is LRU; drop ':" + Level->Policy +
                               "'");
    if (!Caches.empty() && Cache->Blocks <= Caches.back().Blocks)
      return createStringError("'" + Part + "' is no larger than the level " +
                               "before it; give the nearest first");
    Caches.push_back(*Cache);
  }
  if (Caches.size() > MaxLevels)
    return createStringError("give at most " + Twine(MaxLevels) + " levels");
  return Caches;
}

static std::string describeUnknownHost() {
  return ("the system does not tell this computer's caches; give them, as in "
          "--machine " +
          Example)
      .str();
}

Expected<Levels> carl::resolveMachine(const Settings &Values,
                                      uint32_t LineSize) {
  if (Values.Machine.empty())
    return Levels();
  if (StringRef(Values.Machine).trim().equals_insensitive("host")) {
    if (Levels Caches = hostCaches(LineSize); !Caches.empty())
      return Caches;
    return createStringError("--machine host: " + describeUnknownHost());
  }
  Expected<Levels> Caches = parseLevels(Values.Machine, LineSize);
  if (!Caches)
    return usageError("--machine: " + toString(Caches.takeError()));
  return Caches;
}

Error carl::chooseMachine(Settings &Values, bool HasLeases) {
  for (StringRef Name : {"cache-size", "cache-blocks", "ways", "upper",
                         "prefetch", "random-pages", "board"})
    if (Values.has(Name))
      return Values.Machine.empty()
                 ? Error::success()
                 : usageError("--machine gives all the caches; drop it, or --" +
                              Name);
  if (!Values.Machine.empty() && !Values.UpperLevels.empty())
    return usageError("the leases or the profile are for a cache behind " +
                      Values.upper().str() + "; drop --machine");
  if (!Values.IsLive && !Values.Explains)
    return Error::success();
  uint32_t LineSize = Values.LineSize.value_or(CacheGeometry().LineSize);
  if (Values.Machine.empty() && !HasLeases) {
    if (hostCaches(LineSize).empty())
      warn("one 8K cache is simulated, because " + describeUnknownHost());
    else
      Values.Machine = "host";
  }
  return resolveMachine(Values, LineSize).takeError();
}
