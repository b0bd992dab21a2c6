//===- SiteLeases.cpp - Leases on their way to machine code ---------------===//
//
//   define void @f() !carl.leases !{STAMP, HEAD, !TAG, SITE, !TAG, SITE, ...}
//
// STAMP, HEAD and each SITE are arrays of i64. STAMP holds the version of this
// layout and a checksum of the other arrays. mapHead and mapSite list their
// fields, for writing and reading alike. A scaled function also has
// `!carl.plan !{ptr PLAN, ptr STATE}`.
//
// IR can be saved, edited, and compiled by another release, so the reader
// trusts none of it.
//
//===----------------------------------------------------------------------===//

#include "Placement/SiteLeases.h"
#include "carl/Options/PolicyRegistry.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/Function.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Metadata.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/EndianStream.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;
using namespace carl;

static constexpr StringLiteral LeasesKind = "carl.leases",
                               PlanKind = "carl.plan";

/// Raise this if mapHead or mapSite changes. The first release wrote no stamp.
static constexpr uint64_t LayoutVersion = 5;

/// A policy that this release does not know has no name.
template <typename Mapper>
static void mapPolicy(Mapper &IO, StringRef Field, std::string &Name) {
  uint16_t Code = policyCode(Name);
  IO.field(Field, Code);
  const PolicyInfo *Policy = findPolicyByCode(Code);
  Name = Policy ? Policy->Name.str() : "";
}

template <typename Mapper> static void mapHead(Mapper &IO, FunctionLeases &F) {
  IO.field("line size", F.Cache.LineSize);
  IO.field("number of blocks", F.Cache.Blocks, CacheGeometry::MaxBlocks);
  IO.field("number of ways", F.Cache.Ways);
  IO.field("default lease", F.DefaultLease);
  IO.field("victim rule", F.Evict.Victim, VictimRule::Longest);
  IO.field("pool", F.Evict.Pool);
  IO.field("rule for expired lines", F.Evict.Expired, ExpiredRule::Oldest);
  mapPolicy(IO, "policy", F.Policy);
  IO.field("scope's table", F.Enters.Table);
  IO.field("scope's key", F.Enters.Key);
  IO.field("scope's iteration", F.Enters.Iteration);
  IO.field("default lease's flag", F.DefaultIsChosen);
  IO.field("limit on lengthening", F.LengthensTo);
  IO.field("function's key", F.Scaled.Key);
  IO.field("length of the names", F.Scaled.NameBytes);
  IO.field("hash of the names", F.Scaled.NameHash);
  IO.field("offset of the slots", F.Scaled.Slots);
  IO.field("offset of the curves", F.Scaled.Curves);
  IO.field("write-back flag", F.Upper.WriteBacks);
  IO.length("number of upper levels", F.Upper.Levels);
  for (UpperLevel &Level : F.Upper.Levels) {
    IO.field("upper level's size", Level.Bytes);
    IO.field("upper level's ways", Level.Ways);
    mapPolicy(IO, "upper level's policy", Level.Policy);
  }
}

template <typename Mapper> static void mapSite(Mapper &IO, SiteLease &Site) {
  IO.field("site's key", Site.Key);
  IO.field("site's kind", Site.Kind, SiteKind::Store);
  IO.field("site's form", Site.Form, SiteForm::Call);
  IO.field("row-saving flag", Site.SparesRows);
  IO.field("slot", Site.Slot);
  IO.length("number of rows", Site.Rows);
  for (LeaseBook::Row &Row : Site.Rows) {
    IO.field("row's table", Row.Table);
    IO.field("short lease", Row.Value.Short);
    IO.field("long lease", Row.Value.Long);
    IO.field("probability", Row.Value.LongProbability, 1.0);
    IO.field("MRU mark", Row.Value.Mark, MRUMark::LineEnd);
    IO.field("curve", Row.Value.Curve);
  }
}

/// Doubles that are not negative have the same order as their words.
template <typename T> static uint64_t toWord(T Value) {
  if constexpr (std::is_floating_point_v<T>)
    return bit_cast<uint64_t>(Value);
  else
    return uint64_t(Value);
}

template <typename T> static T fromWord(uint64_t Word) {
  if constexpr (std::is_floating_point_v<T>)
    return bit_cast<T>(Word);
  else
    return T(Word);
}

/// The greatest value of a field that names none. An enumeration must name one.
template <typename T> static constexpr T greatest() {
  static_assert(std::is_unsigned_v<T>, "give this field its greatest value");
  return std::numeric_limits<T>::max();
}

namespace {
/// The same on every host, since bitcode may move between them.
class Checksum {
public:
  void add(uint64_t Word) {
    support::endian::write(OS, Word, endianness::little);
  }
  uint64_t value() const { return xxh3_64bits(Bytes); }

private:
  std::string Bytes;
  raw_string_ostream OS{Bytes};
};

class FieldWriter {
public:
  template <typename T>
  void field(StringRef, T Value, [[maybe_unused]] T Max = greatest<T>()) {
    assert(toWord(Value) <= toWord(Max) && "the reader would refuse this");
    Words.push_back(toWord(Value));
    Sum.add(Words.back());
  }
  template <typename List> void length(StringRef Name, const List &Items) {
    field(Name, uint64_t(Items.size()));
  }

  /// Returns an array of the fields that were written since the last call.
  Metadata *take(LLVMContext &Context) {
    return ConstantAsMetadata::get(
        ConstantDataArray::get(Context, ArrayRef(std::exchange(Words, {}))));
  }
  uint64_t checksum() const { return Sum.value(); }

private:
  SmallVector<uint64_t, 16> Words;
  Checksum Sum;
};

/// Remembers the first fault that it meets, so that a list of fields needs no
/// checks of its own.
class FieldReader {
public:
  /// Calls \p Map, which must read every word of \p Operand.
  void read(const MDOperand &Operand, function_ref<void()> Map) {
    Array = getWords(Operand);
    Position = 0;
    if (!Array)
      return fail("a list of fields is not an array of i64");
    Map();
    if (remaining())
      fail("a list has too many fields");
  }

  template <typename T>
  void field(StringRef Name, T &Value, T Max = greatest<T>()) {
    if (!remaining())
      return fail("the " + Name + " is missing");
    uint64_t Word = Array->getElementAsInteger(Position++);
    if (Word > toWord(Max))
      return fail("the " + Name + " is out of range");
    Value = fromWord<T>(Word);
    Sum.add(Word);
  }
  template <typename List> void length(StringRef Name, List &Items) {
    uint64_t Length = 0;
    field(Name, Length, remaining());
    Items.resize(Length);
  }

  void fail(const Twine &Cause) {
    if (Fault.empty())
      Fault = Cause.str();
  }
  StringRef fault() const { return Fault; }
  uint64_t checksum() const { return Sum.value(); }

  static const ConstantDataArray *getWords(const MDOperand &Operand) {
    auto *Words = mdconst::dyn_extract_or_null<ConstantDataArray>(Operand);
    return Words && Words->getElementType()->isIntegerTy(64) ? Words : nullptr;
  }

private:
  uint64_t remaining() const { return Array->getNumElements() - Position; }

  const ConstantDataArray *Array = nullptr;
  uint64_t Position = 0;
  Checksum Sum;
  std::string Fault;
};
} // namespace

const Lease &SiteLease::in(uint16_t Table) const {
  for (const LeaseBook::Row &Row : Rows)
    if (Row.Table == Table)
      return Row.Value;
  return Rows.front().Value;
}

void carl::addTag(Instruction &I, MDNode *Tag) {
  I.setMetadata(LLVMContext::MD_alias_scope,
                MDNode::concatenate(I.getMetadata(LLVMContext::MD_alias_scope),
                                    MDNode::get(I.getContext(), Tag)));
}

void carl::attachLeases(Function &F, ArrayRef<MemoryAccess> Accesses,
                        FunctionLeases Leases) {
  LLVMContext &Context = F.getContext();
  MDBuilder Builder(Context);
  // When two instructions are merged, the tags of both are kept only if they
  // belong to one domain.
  MDNode *Domain = Builder.createAnonymousAliasScopeDomain("carl");
  FieldWriter Out;
  mapHead(Out, Leases);
  SmallVector<Metadata *> Operands = {/*Stamp=*/nullptr, Out.take(Context)};
  for (auto [Access, Site] : zip_equal(Accesses, Leases.Sites)) {
    assert(!Site.Rows.empty() && !Site.Rows.front().Table &&
           "a site's first row is for table 0");
    Site.Tag = Builder.createAnonymousAliasScope(Domain);
    addTag(*Access.Inst, Site.Tag);
    mapSite(Out, Site);
    append_values(Operands, Site.Tag, Out.take(Context));
  }
  uint64_t Stamp[] = {LayoutVersion, Out.checksum()};
  Operands.front() =
      ConstantAsMetadata::get(ConstantDataArray::get(Context, Stamp));
  F.setMetadata(LeasesKind, MDNode::get(Context, Operands));
  if (const PlanPlace &Place = Leases.Scaled; Place.Plan)
    F.setMetadata(PlanKind,
                  MDNode::get(Context, {ConstantAsMetadata::get(Place.Plan),
                                        ConstantAsMetadata::get(Place.State)}));
}

bool carl::hasAttachedLeases(const Function &F) {
  return F.getMetadata(LeasesKind);
}

Expected<FunctionLeases> carl::readAttachedLeases(const Function &F) {
  assert(hasAttachedLeases(F) && "the function was not leased");
  auto Refuse = [&](const Twine &Cause) {
    return createStringError(F.getParent()->getModuleIdentifier() +
                             ": the leases of '" + F.getName() + "' " + Cause +
                             "; make this file again from its source");
  };
  ArrayRef<MDOperand> Operands = F.getMetadata(LeasesKind)->operands();
  const ConstantDataArray *Stamp =
      Operands.empty() ? nullptr : FieldReader::getWords(Operands.front());
  if (!Stamp)
    return Refuse("are damaged: the version is missing");
  if (Stamp->getNumElements() != 2 ||
      Stamp->getElementAsInteger(0) != LayoutVersion)
    return Refuse("were written by another release of Carl");
  if (Operands.size() % 2)
    return Refuse("are damaged: a list of fields is missing");

  FunctionLeases Leases;
  FieldReader In;
  In.read(Operands[1], [&] { mapHead(In, Leases); });
  PlanPlace &Place = Leases.Scaled;
  if (const MDNode *Pair = F.getMetadata(PlanKind);
      Pair && Pair->getNumOperands() == 2) {
    Place.Plan =
        mdconst::dyn_extract_or_null<GlobalVariable>(Pair->getOperand(0));
    Place.State =
        mdconst::dyn_extract_or_null<GlobalVariable>(Pair->getOperand(1));
  }
  if (!Place.Plan != !Place.Slots || !Place.State != !Place.Slots)
    In.fail("the plan does not match");
  SmallPtrSet<const MDNode *, 32> Tags;
  for (size_t I = 2; I != Operands.size(); I += 2) {
    SiteLease &Site = Leases.Sites.emplace_back();
    Site.Tag = dyn_cast_or_null<MDNode>(Operands[I]);
    if (!Site.Tag || !Site.Tag->isDistinct() || !Tags.insert(Site.Tag).second)
      In.fail("a site has no tag of its own");
    In.read(Operands[I + 1], [&] { mapSite(In, Site); });
    if (Site.Rows.empty() || Site.Rows.front().Table)
      In.fail("a site has no lease in table 0");
    if (Site.Slot != CarlNoSlot && !Place.State)
      In.fail("a site has a slot but no plan");
  }
  if (In.checksum() != Stamp->getElementAsInteger(1))
    In.fail("the checksum does not match");
  if (!In.fault().empty())
    return Refuse("are damaged: " + In.fault());
  return Leases;
}
