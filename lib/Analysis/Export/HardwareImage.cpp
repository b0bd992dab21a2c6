//===- HardwareImage.cpp - Leases as writes to registers ------------------===//
//
// The rows are those that Carl's simulator plays, so the two cannot differ in
// how they round a dual lease, scale one, or fall back on table 0. Each table
// stands alone, with its dual leases first and no row for the default lease.
//
// Carl's own traces know sites by name, and lack the accesses for which a
// binary's leases were lengthened. So their image has the leases of the names.
// A name stands at its instruction's address, or if it has no instruction to
// itself, at its key.
//
//===----------------------------------------------------------------------===//

#include "HardwareImage.h"
#include "carl/Analysis/Export.h"
#include "carl/Board/Board.h"
#include "carl/Lease/Countdown.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;
using namespace carl::hardware;

namespace {
/// A size of CLAM's unit.
struct Dimension {
  std::optional<uint64_t> HardwareLimits::*Member;
  const char *Parameter;
  const char *Option;
  const char *What;
  /// The size in the paper's cache, and the most that is supported.
  uint64_t Usual, Most;
};
} // namespace

static constexpr Dimension Dimensions[] = {
    {&HardwareLimits::Rows, "ROWS", "--table-rows", "rows in a table",
     board::Layout().Slots, 16384},
    {&HardwareLimits::DualLeases, "DUAL_LEASES", "--dual-leases",
     "dual leases in a table", 1, 16384},
    {&HardwareLimits::Scopes, "SCOPES", "--scopes", "tables", 1, 256},
    {&HardwareLimits::LeaseBits, "LEASE_BITS", "--lease-bits",
     "bits in a lease", board::LeaseBits, 32}};

HardwareImage::HardwareImage(const LeaseBook *Given, const CacheGeometry &Cache,
                             View Rows)
    : Unit(!Given               ? LRU
           : Given->DefaultHint ? Compact
                                : Clam),
      Book(Given ? *Given : LeaseBook()), Cache(Cache), Rows(Rows) {
  if (Unit != Clam)
    return;
  // A book finds a name when it is asked for its key as a PC.
  std::set<uint64_t> Keys;
  if (Rows != View::Instructions)
    for (uint64_t Key : make_first_range(Book.Sites))
      if (Rows == View::Names || !Book.Addresses.count(Key))
        Keys.insert(Key);
  for (uint64_t PC : Book.PCs) {
    Listing.Sites.emplace_back().Ordinal = PC;
    Keys.erase(Listing.siteKey(Listing.Sites.size() - 1));
  }
  if (Rows == View::Names) {
    Listing.Sites.clear();
    Book.DefaultLease = Book.UniformLease;
  }
  for (uint64_t Key : Keys)
    Listing.Sites.emplace_back().Ordinal = Key;

  // Two names at one address may yet have different leases.
  DenseMap<uint64_t, unsigned> Sharers;
  for (uint64_t PC : make_second_range(Book.Addresses))
    ++Sharers[PC];
  for (auto [Key, PC] : Given->Addresses)
    if (Sharers[PC] > 1)
      Book.Addresses.erase(Key);
  Schedule.emplace(Book, CacheConfig().ProbabilityBits);
}

Error HardwareImage::checkCache() const {
  constexpr uint64_t MaxWays = 1024, MaxLineSize = 512, MaxBlocks = 1 << 20;
  auto Lacks = [](const Twine &What, const Twine &Remedy) {
    return createStringError("the hardware cannot have " + What + "; use " +
                             Remedy + " instead");
  };
  if (Book.Curves)
    return Lacks("graded leases", "--policy compact");
  if (Book.hasMarks())
    return Lacks("MRU marks", "--policy prl");
  if (Unit == Clam && Book.Evict.Victim != VictimRule::Random)
    return Lacks("a victim rule", "--victim random");
  if (Unit == Clam && Book.Evict.Expired != ExpiredRule::First)
    return Lacks("an order among expired lines", "--expired first");
  if (Cache.ways() > MaxWays)
    return Lacks("over " + Twine(MaxWays) + " ways", "--ways 16");
  if (Cache.LineSize > MaxLineSize)
    return Lacks("lines of over " + Twine(MaxLineSize) + " bytes",
                 "--line-size " + Twine(MaxLineSize));
  if (!isPowerOf2_64(Cache.sets()) || Cache.Blocks > MaxBlocks)
    return Lacks(
        Twine(Cache.sets()) + " sets",
        "--cache-blocks " +
            Twine(Cache.ways() *
                  bit_floor(std::min<uint64_t>(Cache.Blocks, MaxBlocks) /
                            Cache.ways())));
  return Error::success();
}

/// The book's table for each scope, up to the last that the hardware must hold.
std::vector<uint32_t> HardwareImage::tablesByScope() const {
  uint32_t Last = 0;
  for (uint32_t Table : make_second_range(Book.Tables))
    Last = std::max(Last, Table);
  std::vector<uint32_t> Tables = {0};
  Catalog Names;
  for (uint32_t Number = 1; Number <= std::max(Last, 255U); ++Number) {
    Names.Scopes = {Scope::numbered(Number)};
    Tables.push_back(Book.tableAt(Names.scopeKey(1), 0).value_or(Number));
  }
  // Where tables stand alone, a scope that shares table 0 needs a copy.
  while (Tables.size() > Last + 1 &&
         (!Book.TablesStandAlone || Tables.back() != 0))
    Tables.pop_back();
  return Tables;
}

std::vector<HardwareImage::Write> HardwareImage::writeTables() {
  std::vector<Write> Writes;
  if (Unit == Compact) {
    Writes.emplace_back(RegTable, 0);
    for (uint16_t Hint : Book.hintsBySlot())
      Writes.emplace_back(RegHint, Hint);
  }
  if (Unit != Clam)
    return Writes;

  auto Need = [](std::optional<uint64_t> &Size, uint64_t Count) {
    Size = std::max(*Size, Count);
  };
  auto WriteLease = [&](Register To, uint64_t Length) {
    Need(Needed.LeaseBits, bit_width(Length));
    Writes.emplace_back(To, Length);
  };
  WriteLease(RegDefaultLease, Book.DefaultLease);
  Writes.emplace_back(RegSharesZero, !Book.TablesStandAlone);
  uint32_t Current = Schedule->loaded();
  for (auto [Number, Table] : enumerate(tablesByScope())) {
    Need(Needed.Scopes, Number + 1);
    Writes.emplace_back(RegTable, Number);
    ArrayRef<LeaseRow> Leases = Schedule->load(Listing, Table);
    std::optional<uint32_t> High;
    uint64_t Count = 0;
    for (bool WantsDual : {true, false}) {
      for (auto [S, Row] : zip_equal(Listing.Sites, Leases)) {
        if ((Row.Chance != 0) != WantsDual ||
            (!WantsDual && Row.Short == Book.DefaultLease))
          continue;
        auto Placed = Book.Addresses.find(S.Ordinal);
        uint64_t PC =
            Placed == Book.Addresses.end() ? S.Ordinal : Placed->second;
        if (std::exchange(High, Hi_32(PC)) != Hi_32(PC))
          Writes.emplace_back(RegPCHigh, *High);
        Writes.emplace_back(RegPC, Lo_32(PC));
        if (WantsDual) {
          WriteLease(RegLongLease, Row.Long);
          Writes.emplace_back(RegChance, Row.Chance);
        }
        WriteLease(RegLease, Row.Short);
        ++Count;
      }
      Need(WantsDual ? Needed.DualLeases : Needed.Rows, Count);
    }
  }
  std::ignore = Schedule->load(Listing, Current);
  return Writes;
}

Error HardwareImage::checkSizes() const {
  for (const Dimension &D : Dimensions) {
    uint64_t Has = *(Sizes.*D.Member), Needs = *(Needed.*D.Member);
    if (Has > D.Most)
      return createStringError(formatv("the hardware has at most {0} {1}; give "
                                       "a smaller {2}",
                                       D.Most, D.What, D.Option));
    if (Needs > Has)
      return createStringError(formatv(
          "its leases need {0} {1}, but the hardware has {2}; "
          "{3}make them with {4} {5} or less",
          Needs, D.What, Has,
          Needs > D.Most ? ""
                         : formatv("give {0} {1}, or ", D.Option, Needs).str(),
          D.Option, std::max<uint64_t>(Has, 1)));
  }
  return Error::success();
}

Error HardwareImage::chooseSizes(const HardwareLimits &Given) {
  // Round numbers let many programs share one build of the hardware. Scaled
  // leases may yet come to need all that their sites can use.
  Sizes = Given;
  for (const Dimension &D : Dimensions) {
    uint64_t Wanted = *(Needed.*D.Member);
    if (Book.Scaled && D.Member != &HardwareLimits::Scopes)
      Wanted = D.Member == &HardwareLimits::LeaseBits ? D.Most
                                                      : Listing.Sites.size();
    if (!(Sizes.*D.Member))
      Sizes.*D.Member =
          Wanted <= D.Usual ? D.Usual : std::min(bit_ceil(Wanted), D.Most);
  }
  Sizes.DualLeases = std::min(*Sizes.DualLeases, *Sizes.Rows);
  return checkSizes();
}

Error HardwareImage::print(HardwareLimits Given, const Hierarchy &Upper,
                           raw_ostream &OS) {
  if (Error E = checkCache())
    return E;
  Written = writeTables();
  if (Error E = Unit == Clam ? chooseSizes(Given) : Error::success())
    return E;

  OS << "// carl-hardware-image " << Version << "\n// pcs "
     << (Rows == View::Names     ? "names"
         : Book.SwitchesByNumber ? "lease-file"
                                 : "binary")
     << '\n';
  if (!Book.PCs.empty())
    OS << formatv("// code {0:x-} {1:x-}\n", *Book.PCs.begin(),
                  *Book.PCs.rbegin());
  for (const UpperLevel &Level : Upper.Levels)
    OS << "// upper " << Level.str() << '\n';
  if (Upper.WriteBacks)
    OS << "// upper-write-backs\n";
  auto Parameter = [&](const char *Name, uint64_t Value) {
    OS << "// parameter " << Name << ' ' << Value << '\n';
  };
  Parameter("UNIT", Unit);
  Parameter("SETS", Cache.sets());
  Parameter("WAYS", Cache.ways());
  Parameter("LINE_BYTES", Cache.LineSize);
  if (Unit == Compact)
    Parameter("SWEEP_PERIOD",
              countdown::sweepPeriod(Cache.ways(), Book.Upper.empty()));
  if (Unit == Clam) {
    for (const Dimension &D : Dimensions)
      Parameter(D.Parameter, *(Sizes.*D.Member));
    bool IsHigh = any_of(Written, [](Write Each) {
      return Each.first == RegPCHigh && Each.second;
    });
    Parameter("PC_BITS", IsHigh ? 64 : 32);
    Parameter("PROBABILITY_BITS",
              std::max<uint64_t>(Book.ProbabilityBits.value_or(0),
                                 board::ProbabilityBits));
  }
  for (auto [To, Value] : Written)
    OS << formatv("{0:x-2}_{1:x-8}\n", unsigned(To), Value);
  OS << formatv("{0:x-2}_00000000\n// end\n", unsigned(RegScope));
  return Error::success();
}

Error HardwareImage::follow(
    const TouchBatch &Batch,
    function_ref<void(ArrayRef<Write>, ArrayRef<Touch>)> Run) {
  if (Unit != Clam) {
    Run({}, Batch.Touches);
    return Error::success();
  }
  if (Listing.Scopes.size() != Batch.Program.Scopes.size()) {
    Listing.Functions = Batch.Program.Functions;
    Listing.Scopes = Batch.Program.Scopes;
  }
  Schedule->follow(
      {Batch.Touches, Batch.Events, Batch.Blocks, Listing, Batch.Sizes},
      [&](ArrayRef<Touch> Part, auto) {
        if (Part.empty())
          return;
        std::vector<Write> Writes;
        if (Book.Scaled)
          if (std::vector<Write> Now = writeTables(); Now != Written)
            Writes = Written = Now;
        if (!Writes.empty() || Loaded != Schedule->loaded())
          Writes.emplace_back(RegScope, Loaded = Schedule->loaded());
        if (!errorToBool(checkSizes()))
          Run(Writes, Part);
      });
  return checkSizes();
}

Error carl::exportHardwareImage(const LeaseBook &Book,
                                const HardwareLimits &Sizes, raw_ostream &OS) {
  return HardwareImage(&Book, Book.Cache, HardwareImage::View::Instructions)
      .print(Sizes, Book.Upper, OS);
}
