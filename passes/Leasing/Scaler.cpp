//===- Scaler.cpp - Choosing the leases that follow sizes -----------------===//
//
// Every site already has a fixed lease. This picks the functions that get a
// plan, and the sites in them that get a slot.
//
// The functions compete for the time that planning takes, and for the rows and
// dual leases that the fixed leases have left in the hardware's table. So they
// take turns: the one with the most accesses first if there is a profile, and
// otherwise the one with the deepest loops.
//
// A profile also has the functions of other files, which are compiled apart and
// draw on the same table. They take their turns here too, and each is assumed
// to use all that it could. Say that 10 rows are left, and that `f`, in another
// file, is the hottest function and has 6 sites with no row. Then this file's
// `g` is scaled only if it needs no more than 4.
//
// With no profile, the hardware's limits hold for each source file alone. With
// one, a function that never ran or has changed keeps its fixed leases.
//
//===----------------------------------------------------------------------===//

#include "Leasing/Scaler.h"
#include "Scaled/PlanEmitter.h"
#include "Sites/Region.h"
#include "carl/Lease/Allocator.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/Statistic.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"

using namespace llvm;
using namespace carl;

#define DEBUG_TYPE "carl-lease"

STATISTIC(NumScaled, "Sites whose leases follow run-time sizes");

/// How many functions of one module are planned at most.
static constexpr unsigned MaxPlans = 24;

static bool isWanted(const Function &F, const PluginOptions &Options) {
  return Options.Region.empty() || isRegion(F);
}

/// The hook and what it calls, which would call it in turn if they were scaled.
static SetVector<const Function *> findHookFunctions(const Module &M) {
  SetVector<const Function *> Found;
  if (const Function *Hook = M.getFunction("carl_leases_changed"))
    Found.insert(Hook);
  for (size_t Next = 0; Next != Found.size(); ++Next)
    for (const Instruction &I : instructions(*Found[Next]))
      if (const auto *Call = dyn_cast<CallBase>(&I))
        if (const Function *Callee = Call->getCalledFunction())
          Found.insert(Callee);
  return Found;
}

/// Calls \p Visit on each access that is in a loop and has a known address,
/// with the number of loops around it.
static void forEachFollowed(std::vector<Statement> &Body,
                            function_ref<void(Statement &, unsigned)> Visit,
                            unsigned Depth = 0) {
  for (Statement &Each : Body) {
    if (Each.Trips)
      forEachFollowed(Each.Body, Visit, Depth + 1);
    else if (Depth && Each.Address)
      Visit(Each, Depth);
  }
}

Scaler::Scaler(const ModuleSites &Sites, const PluginOptions &Options,
               uint32_t LineSize)
    : Sites(Sites), Options(Options) {
  auto Skip = [&](const MemoryAccess &Access, StringRef Reason) {
    skip(Access, Reason);
  };
  Sized.reserve(Sites.Functions.size());
  for (const FunctionSites &Each : Sites.Functions)
    Sized.push_back(isWanted(*Each.F, Options)
                        ? SizedFunction::find(Each, Sites.Names, LineSize, Skip)
                        : std::nullopt);
  for (auto [Each, Found] : zip_equal(Sites.Functions, Sized))
    if (Found)
      HaveSizes.insert(Each.F);
}

void Scaler::skipStatically(const MemoryAccess &Access, StringRef Reason) {
  if (!HaveSizes.contains(Access.Inst->getFunction()))
    skip(Access, Reason);
}

void Scaler::skip(const MemoryAccess &Access, StringRef Reason) {
  Reasons.try_emplace({Access.Inst, Access.Kind}, Reason);
}

/// A function of the program that may get a plan.
struct Scaler::Candidate {
  /// Its index among the module's functions, unless it is another file's.
  std::optional<size_t> Own;
  /// The greatest goes first.
  uint64_t Weight = 0;
  /// The most rows that a plan could add.
  uint64_t Rows = 0;
};

class Scaler::Run {
public:
  Run(Scaler &Found, LeaseSource &Source, MutableArrayRef<SiteChoice> Choices)
      : Found(Found), Sites(Found.Sites), Source(Source),
        Leases(Source.Assigned.Leases), Choices(Choices),
        IsProfiled(!Source.File.empty()), Obstacles(Sites.Functions.size()),
        Places(Sites.Functions.size()) {}

  Expected<std::vector<PlanPlace>> scale(ArrayRef<FunctionMatch> Matches);

private:
  bool hasRow(const Lease &Value) const {
    return !(Value == Lease::single(Leases.DefaultLease));
  }
  std::vector<Candidate> rank(ArrayRef<FunctionMatch> Matches);
  Candidate describe(size_t Function);
  FixedLease fixedOf(uint32_t Site) const;
  Expected<FunctionPlan> plan(size_t Function, uint64_t SpareDuals) const;
  void setFixed(uint32_t Site, const Lease &Value);
  void settle(const FunctionPlan &Planned);
  void report(size_t Function, const FunctionPlan &Planned);
  Error takeTurn(const Candidate &Each, uint64_t SpareDuals);
  void remark(size_t Function) const;

  Scaler &Found;
  const ModuleSites &Sites;
  LeaseSource &Source;
  Assignment &Leases;
  MutableArrayRef<SiteChoice> Choices;
  bool IsProfiled;
  uint64_t RowsLeft = UINT64_MAX;
  unsigned PlansLeft = MaxPlans;
  /// For each function, why it has no plan, in words that follow "because".
  std::vector<std::string> Obstacles;
  std::vector<PlanPlace> Places;
};

/// Also takes the sites that a profile knows better out of the model.
Scaler::Candidate Scaler::Run::describe(size_t Function) {
  const FunctionSites &Its = Sites.Functions[Function];
  SizedFunction &Sized = *Found.Sized[Function];
  Candidate Result = {Function};
  DenseSet<uint32_t> Counted;
  forEachFollowed(Sized.Loops.Body, [&](Statement &Access, unsigned Depth) {
    if (IsProfiled && Sized.Doubtful.contains(Access.Site)) {
      Access.Address.reset();
      Found.skip(Its.Accesses[Access.Site - Its.FirstSite],
                 "its nest has a call or a loop whose trip count is unknown");
      return;
    }
    Result.Weight = std::max<uint64_t>(Result.Weight, Depth);
    if (Counted.insert(Access.Site).second)
      Result.Rows += !hasRow(Choices[Access.Site].Value);
  });
  return Result;
}

std::vector<Scaler::Candidate>
Scaler::Run::rank(ArrayRef<FunctionMatch> Matches) {
  // With a profile these are its functions, so that all files rank them alike.
  const Catalog &Program = Source.Assigned.Program;
  std::vector<Candidate> All(IsProfiled ? Program.Functions.size() : 0);
  for (auto [Index, Each] : enumerate(Program.Sites)) {
    if (!IsProfiled || Each.Function == NoFunction)
      continue;
    All[Each.Function].Weight +=
        Source.Recorded ? Source.Recorded->Sites[Index].accesses() : 1;
    All[Each.Function].Rows += !hasRow(Leases.Sites[Index]);
  }

  SetVector<const Function *> OfHook =
      findHookFunctions(*Sites.Functions.front().F->getParent());
  for (auto [Index, Match] : enumerate(Matches)) {
    // Unless it turns out to be a candidate, it is known to take no row.
    if (IsProfiled && Match.Status == FunctionMatch::Same)
      All[Match.Index].Rows = 0;
    if (OfHook.contains(Sites.Functions[Index].F))
      Obstacles[Index] = "it runs within carl_leases_changed";
    else if (!Found.Sized[Index])
      Obstacles[Index] = "no run-time size of its function was found";
    else if (IsProfiled && Match.Status != FunctionMatch::Same)
      Obstacles[Index] = "its function has changed or was not profiled";
    else if (IsProfiled && !All[Match.Index].Weight)
      Obstacles[Index] = "its function never ran";
    else if (Candidate Own = describe(Index); !Own.Weight)
      continue;
    else if (IsProfiled)
      All[Match.Index] = {Index, All[Match.Index].Weight, Own.Rows};
    else
      All.push_back(Own);
  }

  std::vector<std::pair<uint64_t, size_t>> Order;
  for (auto [Index, Each] : enumerate(All))
    if (Each.Weight)
      Order.emplace_back(UINT64_MAX - Each.Weight, Index);
  sort(Order);
  std::vector<Candidate> Ranked;
  for (size_t Index : make_second_range(Order))
    Ranked.push_back(All[Index]);
  return Ranked;
}

FixedLease Scaler::Run::fixedOf(uint32_t Site) const {
  const SiteChoice &Choice = Choices[Site];
  const Lease &Value = Choice.Value;
  Histogram Reuse;
  if (Choice.Profiled && Source.Recorded)
    Reuse = Histogram(Source.Recorded->Sites[*Choice.Profiled]);
  if (!Reuse.accesses())
    return {Value.Short, Value.mean()};
  double Cost = (1 - Value.LongProbability) * double(Reuse.cost(Value.Short)) +
                Value.LongProbability * double(Reuse.cost(Value.Long));
  return {Value.Short, Cost / double(Reuse.accesses())};
}

Expected<FunctionPlan> Scaler::Run::plan(size_t Function,
                                         uint64_t SpareDuals) const {
  Model &Loops = Found.Sized[Function]->Loops;
  const AssignOptions &Assign = Found.Options.Assign;
  PlanOptions Options;
  Options.LineSize = Leases.Cache.LineSize;
  Options.Blocks =
      uint64_t(double(Leases.Cache.Blocks) *
               (Leases.Evict.Expired == ExpiredRule::Oldest ? LeasedShare : 1));
  Options.Limits = Leases.Limits;
  if (Options.Limits.DualLeases) {
    // The plan also has those that its sites give up.
    DenseSet<uint32_t> Duals;
    forEachFollowed(Loops.Body, [&](Statement &Access, unsigned) {
      if (Choices[Access.Site].Value.isDual())
        Duals.insert(Access.Site);
    });
    Options.Limits.DualLeases = SpareDuals + Duals.size();
  }
  Options.Phases = Leases.Policy == policy::CARL ? 1 : Assign.Phases;
  Options.IsGraded = Leases.Curves != nullptr;
  auto FixedOf = [&](uint32_t Site) { return fixedOf(Site); };
  Options.FixedOf = FixedOf;
  return makePlan(Loops, Options);
}

void Scaler::Run::setFixed(uint32_t Site, const Lease &Value) {
  Choices[Site].Value = Value;
  if (std::optional<size_t> Profiled = Choices[Site].Profiled)
    Leases.Sites[*Profiled] = Value;
}

/// Makes fixed leases of a plan that gives the same ones for all sizes.
void Scaler::Run::settle(const FunctionPlan &Planned) {
  CurveSet Curves = Leases.Curves ? *Leases.Curves : CurveSet();
  auto Results = Planned.Steps.workOut(Planned.Typical);
  for (auto [Site, Slot] : Planned.Slots) {
    std::optional<ScaledLease> &Result = Results[Slot];
    if (!Result)
      continue;
    if (Result->Curve)
      Result->Value.Curve = Curves.add(*Result->Curve);
    setFixed(Site, Result->Value);
    Choices[Site].IsPlanned = true;
  }
  if (Leases.Curves)
    Leases.Curves = std::make_shared<CurveSet>(std::move(Curves));
}

void Scaler::Run::report(size_t Function, const FunctionPlan &Planned) {
  const SizedFunction &Sized = *Found.Sized[Function];
  ScaledFunction Scaled = {Sized.Key,
                           Sites.Names.Functions[Function].displayName(),
                           Sized.SizeNames,
                           Planned.Steps,
                           {}};
  // There are no addresses yet, so each site stands for an instruction.
  for (auto [Site, Slot] : Planned.Slots)
    Scaled.Instructions.push_back({Site, Sites.Names.siteKey(Site), Slot});

  // The other names are for other functions, perhaps in other files.
  value::Bindings::Type Given;
  for (ArrayRef<std::string> Names : Sized.SizeNames)
    for (const auto &Binding : Found.Options.Assumed)
      if (is_contained(Names, Binding.first))
        Given.insert(Binding);
  ScaledFunctions Alone = {{Scaled}};
  // The report itself says so if the sizes stay unknown.
  consumeError(Alone.assume(Given));
  Found.Reported.Assumed.merge(Alone.Assumed);
  Found.Reported.Functions.push_back(std::move(Scaled));
}

Error Scaler::Run::takeTurn(const Candidate &Each, uint64_t SpareDuals) {
  if (!Each.Own) {
    RowsLeft -= std::min(RowsLeft, Each.Rows);
    return Error::success();
  }
  auto GiveUp = [&](const Twine &Obstacle) {
    Obstacles[*Each.Own] = Obstacle.str();
    return Error::success();
  };
  if (Each.Rows > RowsLeft)
    return GiveUp("the table has too few rows left for its function");
  if (!PlansLeft)
    return GiveUp("only " + Twine(MaxPlans) +
                  " functions of a file are planned; -carl-region picks them");
  --PlansLeft;
  Expected<FunctionPlan> Planned = plan(*Each.Own, SpareDuals);
  if (!Planned)
    return GiveUp(toString(Planned.takeError()));
  if (!Planned->Varies && IsProfiled)
    return GiveUp("no reuse interval of its function depends on a size");

  RowsLeft -= Each.Rows;
  // A site whose slot stays empty must not add to the plan's dual leases.
  for (uint32_t Site : make_first_range(Planned->Slots))
    if (const Lease &Old = Choices[Site].Value;
        Leases.Limits.DualLeases && Old.isDual())
      setFixed(Site, {Old.Short, Old.Short, 0, Old.Mark, Old.Curve});
  if (!Planned->Varies) {
    settle(*Planned);
    return Error::success();
  }
  for (auto [Site, Slot] : Planned->Slots) {
    Choices[Site].IsPlanned = true;
    Choices[Site].Slot = Slot;
  }
  NumScaled += Planned->Slots.size();
  if (!Found.Options.ReportFile.empty())
    report(*Each.Own, *Planned);
  return emitPlan(*Found.Sized[*Each.Own], Planned->Steps,
                  Sites.Names.Functions[*Each.Own].displayName())
      .moveInto(Places[*Each.Own]);
}

void Scaler::Run::remark(size_t Function) const {
  using Argument = DiagnosticInfoOptimizationBase::Argument;
  const FunctionSites &Its = Sites.Functions[Function];
  SmallVector<StringRef> Sizes;
  if (const std::optional<SizedFunction> &Sized = Found.Sized[Function])
    for (const std::vector<std::string> &Names : Sized->SizeNames)
      Sizes.push_back(Names.front());
  LLVMContext &Context = Its.F->getContext();
  for (auto [Access, Choice] :
       zip_first(Its.Accesses, Choices.drop_front(Its.FirstSite))) {
    if (Choice.Slot)
      Context.diagnose(OptimizationRemark("carl", "Scaled", Access.Inst)
                       << toString(Access.Kind) << " gets a lease that follows "
                       << Argument("Sizes", join(Sizes, ", ")));
    if (Choice.IsPlanned)
      continue;
    std::string Reason = Found.Reasons.lookup({Access.Inst, Access.Kind});
    if (Reason.empty())
      Reason = Obstacles[Function];
    if (Reason.empty())
      Reason = "its reuse does not follow from the sizes";
    Context.diagnose(OptimizationRemarkMissed("carl", "NotScaled", Access.Inst)
                     << toString(Access.Kind) << " keeps the "
                     << (!Choice.Profiled ? "uniform"
                         : IsProfiled     ? "profile's"
                                          : "static")
                     << " lease " << Argument("Lease", Choice.Value.str())
                     << " because " << Reason);
  }
}

Expected<std::vector<PlanPlace>>
Scaler::Run::scale(ArrayRef<FunctionMatch> Matches) {
  auto LeftOf = [&](std::optional<uint64_t> Limit, auto Takes) {
    uint64_t Most = Limit.value_or(UINT64_MAX);
    return Most - std::min<uint64_t>(Most, count_if(Leases.Sites, Takes));
  };
  RowsLeft = LeftOf(Leases.Limits.Rows,
                    [&](const Lease &Value) { return hasRow(Value); });
  uint64_t Duals = LeftOf(Leases.Limits.DualLeases,
                          [](const Lease &Value) { return Value.isDual(); });
  std::vector<Candidate> Ranked = rank(Matches);
  for (auto [Turn, Each] : enumerate(Ranked))
    if (Error E = takeTurn(Each, Duals / Ranked.size() +
                                     (Turn < Duals % Ranked.size())))
      return E;
  for (auto [Index, Each] : enumerate(Sites.Functions))
    if (isWanted(*Each.F, Found.Options))
      remark(Index);
  return std::move(Places);
}

Expected<std::vector<PlanPlace>>
Scaler::run(LeaseSource &Source, ArrayRef<FunctionMatch> Matches,
            MutableArrayRef<SiteChoice> Choices) {
  if (Sites.Functions.empty())
    return std::vector<PlanPlace>();
  return Run(*this, Source, Choices).scale(Matches);
}
