//===- Summary.cpp - Prints what `carl run` found -------------------------===//
//
// The JSON is that of `carl assign` (Sites/JSON.cpp), with these keys added:
//
//   unseen             The estimated share of the real binary's accesses that
//                      the profile lacks, its parts own_share and
//                      library_share, and the library_calls. There is no
//                      estimate behind upper levels.
//   results            With --trace, as in `carl simulate`.
//   simulated_groups   With --trace and --by, the groups' simulated misses.
//   check              With --check, an object with the keys below.
//
//   accesses           The real binary's accesses.
//   reaching_accesses  Those that get past any upper levels.
//   unlisted_accesses  Of the latter, those with no entry in the table, and as
//                      unlisted_share their share.
//   misses             The table's misses in the real binary.
//   predicted_misses   Those predicted from the profile. It is null for graded
//                      and compact leases, and after a warm-up.
//   unrepeated_functions  Those that ran far less under Valgrind.
//   results            LRU and the table, as in `carl simulate`.
//
//===----------------------------------------------------------------------===//

#include "Parts.h"
#include "carl/Report/Sizes.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

SiteReport carl::reportOn(const ShownLeases &Shown) {
  SiteReport Sites(*Shown.Recorded, Shown.Leases);
  Sites.setSizes(Shown.Sizes);
  if (Shown.Unplaced)
    Sites.markUnplaced(*Shown.Unplaced);
  return Sites;
}

static JSON checkToJSON(const RunResult &R) {
  const RunResult &Real = *R.Checked;
  JSON Root = {{"accesses", Real.Accesses},
               {"reaching_accesses", Real.Reaching},
               {"unlisted_accesses", Real.UnlistedAccesses},
               {"unlisted_share", ratio(Real.UnlistedAccesses, Real.Reaching)},
               {"misses", Real.Results.back().Stats.Misses},
               {"predicted_misses",
                R.PredictedMisses ? JSON(*R.PredictedMisses) : JSON()},
               {"unrepeated_functions", R.Unrepeated},
               {"results", policiesToJSON(Real)}};
  addSizes(Real.Sizes, Root);
  return Root;
}

static void printCheck(const RunResult &R, raw_ostream &OS) {
  const RunResult &Real = *R.Checked;
  OS << "\nThe leased binary, traced with Valgrind"
     << (R.Unrepeated.empty() ? "" : " (not the run that was profiled)")
     << ":\nAccesses:  " << formatCount(Real.Accesses);
  if (!Real.Upper.empty())
    OS << ", of which " << formatCount(Real.Reaching) << " reach the cache";
  OS << "\nNo entry:  " << formatCount(Real.UnlistedAccesses) << " ("
     << formatPercent(ratio(Real.UnlistedAccesses, Real.Reaching)) << ")\n"
     << "Misses:    " << formatCount(Real.Results.back().Stats.Misses);
  if (R.PredictedMisses)
    OS << ", where " << formatCount(*R.PredictedMisses) << " were predicted";
  OS << "\n\n";
  printPolicyTable(Real, OS);
}

static JSON summaryToJSON(const RunResult &R, Grouping By) {
  JSON Root = reportOn(*R.Shown).json(By);
  if (const auto &Unseen = R.Shown->Unseen)
    Root["unseen"] = {{"share", Unseen->total()},
                      {"own_share", Unseen->Own},
                      {"library_share", Unseen->Libraries},
                      {"library_calls", Unseen->LibraryCalls}};
  if (uint64_t WarmUp =
          R.Results.empty() && R.Checked ? R.Checked->WarmUp : R.WarmUp)
    Root["warm_up"] = WarmUp;
  if (!R.Results.empty()) {
    addThreads(R.Threads, Root);
    Root["results"] = policiesToJSON(R);
    addCounts(R, Root);
    JSON Part;
    tabulateMisses(R, By, R.Results.front()).addTo(Part);
    if (Part.contains("groups"))
      Root["simulated_groups"] = std::move(Part["groups"]);
  }
  if (R.Checked)
    Root["check"] = checkToJSON(R);
  return Root;
}

void carl::printRunSummary(const RunResult &R, const View &How,
                           raw_ostream &OS) {
  if (How.AsJSON)
    return printJSON(summaryToJSON(R, How.By.value_or(Grouping::Site)), OS);
  reportOn(*R.Shown).printText(OS, How.maxRows(),
                               How.grouping(R.Shown->Recorded->Program));
  if (const auto &Unseen = R.Shown->Unseen; Unseen && !R.Checked)
    OS << formatv(
        "note: the profile could not see roughly {0:P0} of the "
        "accesses: {1:P0} in register saves and spills, and perhaps "
        "{2:P0} in {3}; --check measures them\n",
        Unseen->total(), Unseen->Own, Unseen->Libraries,
        formatCount(Unseen->LibraryCalls, "library call", "library calls"));
  if (!R.Results.empty()) {
    OS << "\nSimulated:\n";
    printPolicyTable(R, OS);
    printCounts(R, OS);
    printMisses(R, How, OS);
  }
  if (R.Checked)
    printCheck(R, OS);
}
