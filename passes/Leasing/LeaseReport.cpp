//===- LeaseReport.cpp - The file that -carl-report names -----------------===//

#include "Leasing/LeaseReport.h"
#include "Common/Diagnostics.h"
#include "Table/TableEmitter.h"
#include "carl/Report/SiteReport.h"
#include "carl/Support/Files.h"
#include "carl/Support/Outputs.h"
#include "llvm/Support/FileSystem.h"

using namespace llvm;
using namespace carl;

namespace {
/// What -carl-report writes.
struct Report {
  std::string File;
  Profile Recorded;
  Assignment Leases;
  std::vector<FunctionSizes> Sizes = {};
  DenseMap<uint64_t, uint64_t> ProfiledKeys{};

  Error write(const DenseSet<uint64_t> *Unplaced) const {
    SiteReport Sites(Recorded, Leases);
    Sites.setSizes(Sizes);
    if (Unplaced) {
      DenseSet<uint64_t> Keys;
      for (uint64_t Key : *Unplaced)
        Keys.insert(ProfiledKeys.lookup_or(Key, Key));
      Sites.markUnplaced(Keys);
    }
    return writeFile(File, [&](raw_ostream &OS) {
      if (StringRef(File).ends_with_insensitive(".json"))
        Sites.printJSON(OS);
      else
        Sites.printText(OS);
    });
  }
};
} // namespace

/// Writes the report at once, because code may never be generated, as under
/// opt. Writes it again when it is known which sites got no instruction.
static Error writeReport(Report Contents) {
  if (Error E = Contents.write(nullptr))
    return E;
  if (!sys::fs::is_regular_file(Contents.File))
    return Error::success();
  onTableEmitted([Contents = std::move(Contents)](
                     Module &M, const DenseSet<uint64_t> &Unplaced) {
    if (Error E = Contents.write(&Unplaced))
      reportError(M, std::move(E));
  });
  return Error::success();
}

Error carl::writeLeaseReport(StringRef File, LeaseSource Source, Catalog Names,
                             std::vector<Lease> Given,
                             const ScaledFunctions &Scaled,
                             DenseMap<uint64_t, uint64_t> ProfiledKeys) {
  Report Contents{File.str(), {}, std::move(Source.Assigned.Leases)};
  Contents.ProfiledKeys = std::move(ProfiledKeys);
  if (Source.Recorded) {
    Contents.Recorded = std::move(*Source.Recorded);
  } else {
    // With no profile there are only this module's leases to tell of.
    Contents.Recorded.LineSize = Contents.Leases.Cache.LineSize;
    Contents.Recorded.Sites.resize(Given.size());
    Contents.Recorded.Program = std::move(Names);
    Contents.Leases.Sites = std::move(Given);
    Contents.Leases.Tables.clear();
  }
  if (!Scaled.Functions.empty())
    Contents.Sizes = Scaled.applyTo(Contents.Leases, Contents.Recorded.Program);
  return writeReport(std::move(Contents));
}
