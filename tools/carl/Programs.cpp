//===- Programs.cpp - The traces and tables of a simulation ---------------===//

#include "Programs.h"

using namespace llvm;
using namespace carl;

Expected<GivenLeases> Programs::leases() {
  if (Members.size() == 1)
    return Members.front().In.leases();
  for (auto [Name, File] : {std::pair("leases", &Settings::LeaseFile),
                            {"binary", &Settings::BinaryFile}}) {
    std::vector<std::string> Files = Values.all(Name);
    if (!Files.empty() && Files.size() != Members.size())
      return usageError("give --" + Twine(Name) + " once for each of the " +
                        Twine(Members.size()) + " traces, in the same order");
    for (auto [Each, Path] : zip(Members, Files))
      Each.Own.*File = Path;
  }
  Expected<GivenLeases> All = Members.front().In.leases();
  for (Member &Each : drop_begin(Members)) {
    Expected<GivenLeases> Next = All ? Each.In.leases() : All.takeError();
    if (!Next)
      return Next;
    All->File += ", " + Next->File;
    if (bool(All->Book) != bool(Next->Book))
      return fileError(
          Each.Path,
          "only some of the programs have leases; give a table for each");
    if (Error E = Next->Book ? All->Book->shareWith(std::move(*Next->Book))
                             : Error::success())
      return fileError(All->File, toString(std::move(E)));
  }
  return All;
}

Expected<SiteAddressMap> Programs::siteAddresses() {
  SiteAddressMap All;
  for (Member &Each : Members) {
    Expected<SiteAddressMap> Own = Each.In.siteAddresses();
    if (!Own)
      return Own;
    All.merge(*Own);
  }
  return All;
}

Expected<std::unique_ptr<TraceFile>> Programs::open(bool ManyPasses,
                                                    bool Explains) {
  std::vector<std::unique_ptr<TraceFile>> Files;
  for (Member &Each : Members) {
    // The leases may have given these their defaults.
    Each.Own.UpperLevels = Values.UpperLevels;
    Each.Own.UpperWriteBacks = Values.UpperWriteBacks;
    Each.Own.LineSize = Values.LineSize;
    if (Error E =
            Each.In.open(Each.Path, ManyPasses || Members.size() > 1, Explains)
                .moveInto(Files.emplace_back()))
      return E;
    Values.Board |= Each.Own.Board;
  }
  if (Files.size() == 1)
    return std::move(Files.front());
  return TraceFile::mix(std::move(Files));
}
