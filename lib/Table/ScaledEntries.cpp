//===- ScaledEntries.cpp - Entries that follow run-time sizes -------------===//
//
// A scaled function's record has a link to its plan, and its rows name slots.
//
// The plan itself is in read-only data. After its words come the function's
// name and then the names of each size. Each name ends with a zero byte, and
// each size's names with one more:
//
//   smooth 0 rows 0 arg1 0 0 columns 0 arg2 0 0
//
//===----------------------------------------------------------------------===//

#include "ScaledEntries.h"
#include "carl/LoopModel/ScaledFunctions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Endian.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;
using namespace carl;

/// Takes a plan from the front of \p Bytes.
static Expected<Plan> takePlan(ArrayRef<uint8_t> &Bytes) {
  constexpr size_t WordSize = sizeof(uint32_t);
  if (Bytes.size() < sizeof(CarlPlan))
    return damaged("a plan is missing");
  std::vector<uint32_t> Words(std::min<size_t>(
      support::endian::read32le(&Bytes[offsetof(CarlPlan, Words)]),
      Bytes.size() / WordSize));
  for (uint32_t &Word : Words) {
    Word = support::endian::read32le(Bytes.data());
    Bytes = Bytes.drop_front(WordSize);
  }
  return Plan::read(std::move(Words));
}

static Expected<ScaledFunction> readPlan(const LinkedFunction &Linked,
                                         const TableSection &Section) {
  ArrayRef<uint8_t> Bytes = Section.bytesAt(Linked.Plan);
  Expected<Plan> Steps = takePlan(Bytes);
  if (!Steps)
    return Steps.takeError();
  const FunctionTable::Scaling &Fields = *Linked.Scaled;
  StringRef Names = toStringRef(Bytes.take_front(Fields.NameBytes));
  if (Lo_32(xxh3_64bits(Names)) != Fields.NameHash)
    return damaged("the names of a plan are altered");
  auto TakeName = [&] {
    auto [Name, Rest] = Names.split('\0');
    Names = Rest;
    return Name.str();
  };
  ScaledFunction Function = {Fields.Key, TakeName(), {}, std::move(*Steps), {}};
  while (!Names.empty()) {
    std::vector<std::string> &OfSize = Function.SizeNames.emplace_back();
    for (std::string Name = TakeName(); !Name.empty(); Name = TakeName())
      OfSize.push_back(Name);
  }
  if (Function.SizeNames.size() != Function.Steps.head().NumSizes)
    return damaged("a size has no name");
  return Function;
}

/// \p Table must have an entry for \p PC.
static TableEntry &entryAt(LeaseTable &Table, uint64_t PC) {
  return Table.Entries[Table.find(PC) - Table.Entries.data()];
}

Error carl::addScaledFunctions(ArrayRef<LinkedFunction> Linked,
                               const TableSection &Section, LeaseTable &Table) {
  std::vector<ScaledFunction> Functions;
  for (const LinkedFunction &Each : Linked) {
    Expected<ScaledFunction> Function = readPlan(Each, Section);
    if (!Function)
      return Function.takeError();
    if (bool(Function->Steps.head().Flags & CarlPlanGraded) !=
        bool(Table.Curves))
      return createStringError("only some of its parts have graded leases; "
                               "compile every file with the same policy");
    for (auto [Row, PC] : zip_equal(Each.Rows, Each.Addresses)) {
      for (FunctionTable::Slot Slot : Row.Slots) {
        if (Row.Scope || Row.IsSpared ||
            Slot.Number >= Function->Steps.head().NumSlots)
          return damaged("a slot is not in its plan");
        Function->Instructions.push_back({PC, Slot.Site, Slot.Number});
        entryAt(Table, PC).IsScaled = true;
      }
    }
    Function->Added = Each.Scaled->Added;
    Function->LengthensTo = Each.Scaled->Limit;
    Functions.push_back(std::move(*Function));
  }
  if (Functions.empty())
    return Error::success();
  auto Order = [](const ScaledFunction &F) {
    return std::pair(F.Key, F.Instructions.empty() ? 0 : F.Instructions[0].PC);
  };
  sort(Functions,
       [&](const auto &A, const auto &B) { return Order(A) < Order(B); });
  auto Scaled = std::make_shared<ScaledFunctions>();
  Scaled->Functions = std::move(Functions);
  Table.Scaled = std::move(Scaled);
  return Error::success();
}

void carl::applySizes(LeaseTable &Table, const ScaledFunction &Function,
                      ArrayRef<int32_t> Sizes) {
  std::vector<std::optional<ScaledLease>> Slots = Function.Steps.workOut(Sizes);
  // For each address, the longest lease and the site that offers it.
  std::map<uint64_t, std::pair<Lease, ScaledFunction::Instruction>> Longest;
  for (const ScaledFunction::Instruction &Each : Function.Instructions) {
    const std::optional<ScaledLease> &Slot = Slots[Each.Slot];
    Lease Offered =
        Slot ? Function.lengthen(Slot->Value) : entryAt(Table, Each.PC).Length;
    auto [Known, IsFirst] = Longest.try_emplace(Each.PC, Offered, Each);
    if (isLonger(Offered, Known->second.first))
      Known->second = {Offered, Each};
  }

  CurveSet Curves = Table.Curves ? *Table.Curves : CurveSet();
  for (const auto &[Length, Site] : make_second_range(Longest)) {
    const std::optional<ScaledLease> &Slot = Slots[Site.Slot];
    if (!Slot)
      continue;
    TableEntry &Entry = entryAt(Table, Site.PC);
    Entry.SiteKey = Site.SiteKey;
    Entry.Length = Length;
    Entry.Assigned.reset();
    if (!(Length == Slot->Value))
      Entry.Assigned = Slot->Value;
    if (!Slot->Curve)
      continue;
    Entry.Length.Curve = carl_slot_curve_key(Lo_32(Site.SiteKey));
    if (Entry.Assigned)
      Entry.Assigned->Curve = Entry.Length.Curve;
    Curves.ByKey[Entry.Length.Curve] = *Slot->Curve;
  }
  if (Table.Curves)
    Table.Curves = std::make_shared<CurveSet>(std::move(Curves));
}
