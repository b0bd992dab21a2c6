//===- TraceExport.cpp - Traces for other simulators ----------------------===//
//
// An address is the first of its line. A site's PC is its address in the
// binary, or else a hash of its name, which its lease file knows too. Threads
// are always interleaved.
//
// Behind upper levels, text tells the kind of each request, and gives a blind
// prefetch the PC 0. ChampSim's format has no kinds, so there a write-back
// becomes a store and a prefetch is refused.
//
//===----------------------------------------------------------------------===//

#include "carl/Analysis/Export.h"
#include "carl/Board/Board.h"
#include "carl/Format/ChampSimTrace.h"
#include "carl/Support/Files.h"

using namespace llvm;
using namespace carl;

static void writeChampSim(uint64_t PC, uint64_t Address, Touch T,
                          raw_ostream &OS) {
  ChampSimRecord Record;
  Record.PC = PC;
  Record.add(Address, T.IsWrite);
  Record.write(OS);
}

static void writeText(uint64_t PC, uint64_t Address, Touch T, raw_ostream &OS) {
  OS << "0x";
  OS.write_hex(PC) << ",0x";
  OS.write_hex(Address) << (T.isWriteBack()  ? ",WB\n"
                            : T.isPrefetch() ? ",P\n"
                            : T.IsWrite      ? ",W\n"
                                             : ",R\n");
}

/// Reads \p Trace with \p Take, and tells of sites that the binary lacks, whose
/// PCs have to be made up.
static Error readPlaced(Study &Trace, const SitePlaces &Places,
                        function_ref<Error(const Batch &)> Take) {
  std::vector<bool> IsPlaced;
  uint64_t Accesses = 0, Placed = 0;
  if (Error E = Trace.read([&](const Batch &Part) {
        const Catalog &Program = Part.Program;
        for (size_t Site = IsPlaced.size(); Site < Program.Sites.size(); ++Site)
          IsPlaced.push_back(Places.Binary.empty() ||
                             Program.Sites[Site].pc() ||
                             Places.Addresses.count(Program.siteKey(Site)));
        Accesses += Part.Accesses.size();
        for (const Access &A : Part.Accesses)
          Placed += IsPlaced[A.Site];
        return Take(Part);
      }))
    return E;
  StringRef Name = Trace.file().name();
  if (Accesses && !Placed)
    return fileError(Places.Binary,
                     "has a lease for no site of " + Name +
                         "; build both from one source with the same options");
  // A few are usual, such as the sites of calls to memcpy.
  if (constexpr uint64_t MinPercent = 90; 100 * Placed < MinPercent * Accesses)
    warn(Places.Binary + ": has no instruction for " +
         Twine(Accesses - Placed) + " of the " + Twine(Accesses) +
         " accesses in " + Name + ", so their PCs are made up");
  return Error::success();
}

Error carl::checkAddress(const Access &A, const TraceFile &File) {
  if (A.Block <= UINT64_MAX / File.lineSize())
    return Error::success();
  return fileError(File.name(), "has an object number too large for an "
                                "address; give a smaller --line-size");
}

Error carl::exportTrace(Study &Trace, ExportedForm Form,
                        const SitePlaces &Places, raw_ostream &OS) {
  const TraceFile &File = Trace.file();
  std::vector<uint64_t> PCs;
  auto *Write = Form == ExportedForm::Text ? writeText : writeChampSim;
  return readPlaced(Trace, Places, [&](const Batch &Part) -> Error {
    if (Form == ExportedForm::Text && PCs.empty())
      OS << "pc,address,type\n";
    while (PCs.size() < Part.Program.Sites.size())
      PCs.push_back(pcOf(Part.Program, PCs.size(), Places.Addresses));
    for (auto [A, T] : zip_equal(Part.Accesses, Part.Touches)) {
      // Whatever simulates the cache under study has its prefetcher too.
      if (T.isOwn())
        continue;
      if (T.isPrefetch() && Form != ExportedForm::Text)
        return fileError(File.name(), "ChampSim's format has no prefetches; "
                                      "export it without them, or as text");
      if (Error E = checkAddress(A, File))
        return E;
      bool IsBlind = T.isPrefetch() && Trace.options().BlindPrefetches;
      Write(IsBlind ? 0 : PCs[A.Site], A.Block * File.lineSize(), T, OS);
    }
    return Error::success();
  });
}

uint64_t carl::sampledPC(const Catalog &Program, size_t Site,
                         const SiteAddressMap &Addresses) {
  auto Known = Addresses.find(Program.siteKey(Site));
  return Program.Sites[Site].pc().value_or(
      Known != Addresses.end() ? Known->second : 4 * Site);
}

uint64_t SampledScopes::numberOf(const Catalog &Program, uint32_t Index) {
  auto [It, IsNew] = Numbers.try_emplace(Index);
  if (!IsNew)
    return It->second;
  for (const Scope &S : Program.Scopes)
    if (S.Kind == ScopeKind::Manual)
      Last = std::max(Last, S.Ordinal);
  const Scope &S = Program.Scopes[Index - 1];
  return It->second = S.Kind == ScopeKind::Manual ? S.Ordinal : ++Last;
}

Error carl::sampleTrace(TraceFile &File, const SitePlaces &Places,
                        HardwareSampler &Sampler) {
  std::vector<uint32_t> PCs;
  SampledScopes Scopes;
  Study Trace(File);
  return readPlaced(Trace, Places, [&](const Batch &Part) -> Error {
    const Catalog &Program = Part.Program;
    while (PCs.size() < Program.Sites.size())
      PCs.push_back(sampledPC(Program, PCs.size(), Places.Addresses) &
                    maxUIntN(board::SampledPCBits));
    for (const Access &A : Part.Accesses) {
      uint64_t Number = Scopes.numberOf(Program, A.Scope);
      if (Number > UINT8_MAX)
        return fileError(File.name(), "a sample has room for only 255 scopes; "
                                      "narrow the region");
      Sampler.access(Number << board::SampledPCBits | PCs[A.Site], A.Block);
    }
    return Error::success();
  });
}
