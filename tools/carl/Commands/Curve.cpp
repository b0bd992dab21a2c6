//===- Curve.cpp - carl curve ---------------------------------------------===//

#include "Input.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

static Error chooseCurves(const Arguments &Args, Input &In,
                          CurveOptions &Curves) {
  Expected<GivenLeases> Given = In.leases();
  if (!Given)
    return Given.takeError();
  for (const std::string &Name : splitList(Args.Policy)) {
    const StringRef *Known = find(curveNames(), Name);
    if (Known == curveNames().end())
      return usageError("unknown curve '" + Name + "'; choose from " +
                        join(curveNames(), ", "));
    Curves.Names.push_back(*Known);
  }
  bool HasMarks = Given->Book && Given->Book->hasMarks();
  if (Curves.Names.empty())
    for (StringRef Name : curveNames())
      if (Name != "rl-99" && (HasMarks || Name != GivenMarksPolicy))
        Curves.Names.push_back(Name);
  bool UsesMarks = Curves.has(GivenMarksPolicy);
  if (HasMarks)
    Curves.Marks = *Given->Book;
  else if (UsesMarks)
    return usageError(
        "lru-mru needs marks from --mru-sites, --leases or --binary");
  if (!In.leaseOption().empty() && !UsesMarks)
    warnIdle(In.leaseOption(), "the curve lru-mru, which needs MRU marks");
  return Error::success();
}

static Error run(Arguments &Args) {
  if (Args.AsJSON && Args.AsCSV)
    return usageError("give --json or --csv, not both");
  if (Args.EverySize && !Args.CurveSizes.empty())
    return usageError("give --all or --blocks, not both");
  Query Asked;
  Asked.Curves.EverySize = Args.EverySize;
  for (const std::string &Text : splitList(Args.CurveSizes)) {
    uint32_t Blocks;
    if (StringRef(Text).getAsInteger(10, Blocks) || !Blocks)
      return usageError("--blocks: '" + Text + "' is not a number of lines");
    Asked.Curves.Sizes.push_back(Blocks);
  }
  sort(Asked.Curves.Sizes);
  Input In(Args);
  if (Error E = chooseCurves(Args, In, Asked.Curves))
    return E;
  auto File = In.open(Args.Operands[0], Asked.needsManyPasses());
  if (!File)
    return File.takeError();
  bool IsTrace = (*File)->hasAccesses();
  // Marks ask for lru-mru, and are not dropped in silence.
  if (!IsTrace && splitList(Args.Policy).empty()) {
    bool UsesMarks = Asked.Curves.has(GivenMarksPolicy);
    Asked.Curves.Names = profileCurveNames();
    if (UsesMarks)
      Asked.Curves.Names.push_back(GivenMarksPolicy);
  }
  auto Result = IsTrace ? Study(**File).answer(Asked)
                        : curvesOfProfile(**File, Asked.Curves);
  if (Result)
    (Args.AsCSV ? printCurvesCSV : printCurves)(*Result, View(Args), outs());
  return Result.takeError();
}

const Command carl::CurveCommand = {
    "curve",
    Taker::Curve,
    run,
    "trace or profile",
    "Print miss ratios at all cache sizes",
    "[options] TRACE|PROFILE",
    "Prints miss-ratio curves for fully associative caches. --policy chooses "
    "among lru, opt, ful, carl-avg, carl-max, rl-99, hotl and, with marks, "
    "lru-mru (default: all but rl-99). A profile gives only ful and carl-avg. "
    "'-' reads standard input.",
    "carl curve --policy lru,opt,carl-avg --csv gemm.carltrace"};
