//===- Report.cpp - carl report -------------------------------------------===//

#include "Input.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace carl;

static Error reportOnSuite(const Arguments &Args) {
  for (const Settings::Argument &Each : Args.Given)
    if (!Each.Option->NamesOutput &&
        !is_contained({"suite", "trace"}, Each.Option->Name))
      warnIdle("--" + Each.Option->Name, "a profile or a trace");
  constexpr uint64_t MaxBytes = 1 << 20;
  auto Results = readFile(Args.Operands[0], MaxBytes);
  auto Page = Results ? suiteToHTML(**Results) : Results.takeError();
  if (!Page)
    return Page.takeError();
  return Args.write([&](raw_ostream &OS) { OS << *Page; });
}

static Error reportOnRun(Arguments &Args) {
  if (Args.Variable)
    return usageError("a report is on the fixed-size cache; drop --variable");
  // A trace holds all that its profile does, but for the upper levels.
  StringRef First = Args.Operands.front(), Last = Args.Operands.back();
  std::optional<uint64_t> Profiled;
  if (Args.Operands.size() == 2) {
    Expected<Profile> P = readProfile(First);
    if (!P)
      return P.takeError();
    if (!P->Upper.empty() && !defaultUpper(Args, P->Upper))
      return fileError(First, "was recorded behind " + P->Upper.str() +
                                  "; drop --upper, or the profile");
    Profiled = P->programAccesses();
  }
  auto Result = simulate(Args.Operands.back(), Args, /*IsReport=*/true,
                         [&](Query &Asked, const CacheGeometry &) {
                           Asked.addReport(Args.has("policy"));
                           if (!Args.Annotates)
                             Asked.addCharts();
                         });
  if (!Result)
    return Result.takeError();
  if (Result->Results.empty() && Profiled)
    return fileError(Last, "is not a trace; give the profile first");
  if (Result->Results.empty() && !takesLeases(Result->Subject))
    return fileError(Last, "is a profile, which does not tell the misses of " +
                               Result->Subject +
                               "; give a trace, or a lease policy");
  if (Profiled && Profiled != Result->Shown->Recorded->programAccesses())
    warn(First + ": is of another run than " + Last +
         ", which is what the report describes");
  View How(Args, sys::path::stem(Result->Source));
  if (Error E = noteSources(*Result, How))
    return E;
  return Args.write([&](raw_ostream &OS) {
    (Args.Annotates ? printAnnotatedSource : printHTML)(*Result, How, OS);
  });
}

static Error run(Arguments &Args) {
  if (Args.IsLive && Args.IsSuite)
    return usageError("give --live or --suite, not both");
  if (!Args.TracePath.empty())
    Args.Operands.push_back(Args.TracePath);
  if (Args.Operands.empty() || Args.Operands.size() > (Args.IsSuite ? 1 : 2))
    return usageError("give a profile, a trace, or both");
  // --html is another name for -o.
  for (const auto &[Option, Path] : Args.Given)
    if (Option->NamesOutput)
      Args.OutputFile = Path;
  bool IsUnnamed = Args.OutputFile.empty() && !Args.Annotates;
  if (IsUnnamed)
    if (Error E = claimOutput(Args.OutputFile = "carl-report.html", "--output"))
      return E;
  if (Error E = Args.IsSuite ? reportOnSuite(Args) : reportOnRun(Args))
    return E;
  if (IsUnnamed)
    outs() << "Wrote " << Args.OutputFile << '\n';
  return Error::success();
}

const Command carl::ReportCommand = {
    "report",
    Taker::Report,
    run,
    nullptr,
    "Write an HTML report, or print the annotated source",
    "[options] [PROFILE] [TRACE] | --live [options] -- PROGRAM [ARG...]",
    "Writes one self-contained page (default: carl-report.html) that shows "
    "which lines miss most. With a trace it also has simulated misses, "
    "miss-ratio curves and the cache over time. The misses are those of the "
    "first lease policy, and a second is drawn beside it (default: prl,carl). "
    "If --policy names none, they are those of the first policy, and on a "
    "--machine with no --policy they are LRU's.",
    "carl report -o gemm.html gemm.carltrace",
    simulatedPolicies};
