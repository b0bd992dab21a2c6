//===- lease.cc - ChampSim's replacement by Carl's leases -----------------===//
//
// The units that choose what to keep are those of Carl's simulator. This file
// tells them what ChampSim's calls mean.
//
// A unit takes a miss in one step, whereas ChampSim reports it on the lookup,
// again on each retry, and once more when the line arrives. So a miss counts
// only when its line arrives. Even that is retried if the victim cannot be
// written back at once, and then gets the answer that it got before.
//
// The interface forces these differences from Carl's simulator:
//
// - Nothing bypasses a set that has an empty way, and no store bypasses a first
//   level.
// - The requests that wait for a line do not count again. A first level has
//   many of those, so the module is meant for a lower one.
// - Prefetches and write-backs have no PC. A prefetch's site is guessed, and a
//   write-back has that of the last demand.
// - A prefetch that hits does not say which cache sent it, and one by physical
//   address may run into an unrelated page. The rules for both are below.
// - The fetches of instructions and of page tables are demands with the default
//   lease.
//
//===----------------------------------------------------------------------===//

#include "lease.h"
#include "carl.inc"
#include <variant>

using namespace carl;

static uint64_t blockOf(champsim::address Address) {
  return Address.to<uint64_t>() / BLOCK_SIZE;
}

class lease::Replacer {
public:
  struct Packet {
    uint32_t Core;
    long Set;
    uint64_t PC;
    uint64_t Block;
    access_type Type;
  };

  explicit Replacer(const CACHE &Owner)
      : Cache(Owner), Leases(std::getenv("CARL_TABLES"), NUM_CPUS,
                             {Cache.NAME, BLOCK_SIZE, Cache.NUM_SET,
                              Cache.NUM_WAY, Cache.match_offset_bits}),
        Stride(Leases.rules().Kind == ChampSimTable::Plain
                   ? LineKeys::strideFor(Cache.NUM_WAY)
                   : Cache.NUM_WAY),
        Unit(makeUnit()) {}

  void hit(const Packet &P, long Way) {
    // ChampSim does not say whose prefetch hit. It is taken for one from in
    // front once such a one has missed.
    UnitRequest R = requestFor(P, HasUpperPrefetches, /*MayBypass=*/false);
    std::visit([&](auto &Each) { Each.hit(R, lineOf(P, Way)); }, Unit);
  }

  long victim(const Packet &P) {
    auto [Answer, IsNew] = Answers.try_emplace(LastAsked = P.Block);
    if (IsNew)
      Answer->second = miss(P, NoLine);
    return Answer->second;
  }

  /// ChampSim fills an empty way without asking for a victim.
  void fill(const Packet &P, long Way) {
    if (Way == Cache.NUM_WAY ||
        Cache.block[size_t(P.Set * Cache.NUM_WAY + Way)].valid)
      Answers.erase(LastAsked);
    else
      miss(P, lineOf(P, Way));
  }

  void finish() const { Leases.finish(Cache.NAME); }

private:
  using AnyUnit = std::variant<PlainUnit, GradedUnit, CompactUnit>;

  AnyUnit makeUnit() const {
    const ChampSimTable &T = Leases.rules();
    if (T.Kind == ChampSimTable::Plain)
      return PlainUnit(T.Sets, T.Ways,
                       {VictimRule(T.Victim), T.Pool, ExpiredRule(T.Expired)},
                       /*Seed=*/1, T.CountsWriteBacks);
    if (T.Kind == ChampSimTable::Compact)
      return CompactUnit(T.Sets, T.Ways, /*IsFirstLevel=*/!T.UpperLevels);
    GradedUnit Graded(T.Sets, T.Ways, T.Duels);
    Graded.setWorths(Leases.worths());
    return Graded;
  }

  uint32_t lineOf(const Packet &P, long Way) const {
    return uint32_t(P.Set * Stride + Way);
  }

  UnitRequest requestFor(const Packet &P, bool IsAwaited, bool MayBypass) {
    auto With = [&](RequestKind Kind, uint32_t Site) {
      return UnitRequest{Kind, uint32_t(P.Set), Leases[Site], MayBypass};
    };
    // A first level gets stores in their place. A write-back has no PC, and
    // was most likely caused by the last demand.
    if (P.Type == access_type::WRITE && !Cache.match_offset_bits)
      return With(RequestKind::WriteBack, Sources.lastDemand());
    if (P.Type == access_type::TRANSLATION)
      return With(RequestKind::Demand, Leases.siteOf(P.Core, 0, false));
    if (P.Type == access_type::PREFETCH && !IsAwaited)
      return With(RequestKind::OwnPrefetch, Sources.lastDemand());
    bool IsDemand = P.Type != access_type::PREFETCH;
    // The fetch of an instruction looks like a load from its own address.
    bool MayBeFetch =
        (P.PC / BLOCK_SIZE ^ P.Block) % (PAGE_SIZE / BLOCK_SIZE) == 0;
    uint32_t Site = Leases.siteOf(P.Core, P.PC, IsDemand && !MayBeFetch);
    return With(IsDemand ? RequestKind::Demand : RequestKind::Prefetch,
                Sources.guess(P.Block, IsDemand, Site));
  }

  /// Whether a prefetch that missed is of use to a cache in front. One that has
  /// no virtual address and starts a page has run over the end of another page,
  /// into unrelated data. All those fall on a few sets, set 0 among them, and
  /// would make the table lose the duel if they counted.
  bool isAwaited(const Packet &P) const {
    bool StartsPage = P.Block % (PAGE_SIZE / BLOCK_SIZE) == 0;
    return std::any_of(Cache.MSHR.begin(), Cache.MSHR.end(), [&](auto &Each) {
      uint64_t Virtual = blockOf(Each.v_address);
      return (blockOf(Each.address) == P.Block || Virtual == P.Block) &&
             !Each.to_return.empty() && (Virtual || !StartsPage);
    });
  }

  long miss(const Packet &P, uint32_t EmptyLine) {
    bool IsAwaited = P.Type == access_type::PREFETCH && isAwaited(P);
    HasUpperPrefetches |= IsAwaited;
    UnitRequest R = requestFor(
        P, IsAwaited, EmptyLine == NoLine && P.Type != access_type::WRITE);
    uint32_t Line =
        std::visit([&](auto &Each) { return Each.miss(R, EmptyLine); }, Unit);
    return Line == NoLine ? Cache.NUM_WAY : Line - lineOf(P, 0);
  }

  const CACHE &Cache;
  Tables Leases;
  uint32_t Stride;
  AnyUnit Unit;
  PrefetchSources Sources;
  bool HasUpperPrefetches = false;
  /// By block, the way that was chosen for a line that is not yet filled.
  std::unordered_map<uint64_t, long> Answers;
  uint64_t LastAsked = 0;
};

void lease::initialize_replacement() {
  State = std::make_shared<Replacer>(*intern_);
}

long lease::find_victim(uint32_t Core, uint64_t, long Set,
                        const champsim::cache_block *, champsim::address PC,
                        champsim::address Address, access_type Type) {
  return State->victim({Core, Set, PC.to<uint64_t>(), blockOf(Address), Type});
}

void lease::replacement_cache_fill(uint32_t Core, long Set, long Way,
                                   champsim::address Address,
                                   champsim::address PC, champsim::address,
                                   access_type Type) {
  State->fill({Core, Set, PC.to<uint64_t>(), blockOf(Address), Type}, Way);
}

void lease::update_replacement_state(uint32_t Core, long Set, long Way,
                                     champsim::address Address,
                                     champsim::address PC, champsim::address,
                                     access_type Type, uint8_t Hit) {
  if (Hit)
    State->hit({Core, Set, PC.to<uint64_t>(), blockOf(Address), Type}, Way);
}

void lease::replacement_final_stats() { State->finish(); }
