//===- RunSummary.cpp - What carl run prints ------------------------------===//

#include "RunSummary.h"
#include "Check.h"
#include "carl/Report/JSON.h"
#include "carl/Report/Results.h"
#include "carl/Report/TextTable.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

static void printUnseen(const UnseenShare &Unseen, raw_ostream &OS) {
  OS << formatv(
      "note: the profile could not see roughly {0:P0} of the "
      "accesses: {1:P0} in register saves and spills, and perhaps "
      "{2:P0} in {3}; --check measures them\n",
      Unseen.total(), Unseen.Own, Unseen.Libraries,
      formatCount(Unseen.LibraryCalls, "library call", "library calls"));
}

void RunSummary::print(const ReportOptions &Report) const {
  if (Report.JSON) {
    Grouping By = Report.By.value_or(Grouping::Site);
    JSON Root = Sites.json(By);
    if (Unseen)
      Root["unseen"] = {{"share", Unseen->total()},
                        {"own_share", Unseen->Own},
                        {"library_share", Unseen->Libraries},
                        {"library_calls", Unseen->LibraryCalls}};
    if (const auto &Any = Simulated ? Simulated : Checked; Any && Any->WarmUp)
      Root["warm_up"] = Any->WarmUp;
    if (Simulated) {
      addThreads(Simulated->Threads, Root);
      Root["results"] = resultsToJSON(*Simulated);
      addMissKinds(*Simulated, Root);
      if (By != Grouping::Site) {
        JSON Part;
        tabulateMisses(*Simulated, By, Simulated->Results.front()).addTo(Part);
        Root["simulated_groups"] = std::move(Part["groups"]);
      }
    }
    if (Checked)
      Root["check"] = checkToJSON(*Checked, Root);
    return printJSON(Root, outs());
  }
  Grouping By = Report.By.value_or(defaultGrouping(Sites.program()));
  Sites.printText(outs(), Report.maxSites(), By);
  if (Unseen && !Checked)
    printUnseen(*Unseen, outs());
  if (Simulated) {
    outs() << "\nSimulated:\n";
    printPolicyTable(*Simulated, outs());
    printMissKinds(*Simulated, outs());
    printMisses(*Simulated, By, Report.maxSites(), outs());
  }
  if (Checked)
    printCheck(*Checked, Sites.json(), outs());
}
