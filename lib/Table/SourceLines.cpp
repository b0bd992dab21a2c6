//===- SourceLines.cpp - From addresses to source lines -------------------===//

#include "carl/Board/Board.h"
#include "carl/Support/Files.h"
#include "carl/Support/FunctionPattern.h"
#include "carl/Table/Binary.h"
#include "llvm/DebugInfo/DWARF/DWARFCompileUnit.h"
#include "llvm/DebugInfo/DWARF/DWARFContext.h"

using namespace llvm;
using namespace carl;

/// What cannot be read is taken to be missing.
static std::unique_ptr<DWARFContext> readDebug(const object::ObjectFile &File) {
  auto Ignore = [](Error E) { consumeError(std::move(E)); };
  return DWARFContext::create(File,
                              DWARFContext::ProcessDebugRelocations::Process,
                              nullptr, "", Ignore, Ignore);
}

bool Binary::isFortran(uint64_t Address) const {
  std::unique_ptr<DWARFContext> Debug = readDebug(*Object);
  if (DWARFUnit *Unit = Debug->getCompileUnitForCodeAddress(Address))
    if (std::optional<uint64_t> Language = Unit->getUnitDIE().getLanguage())
      return dwarf::isFortran(dwarf::SourceLanguage(*Language));
  // Flang signs the file, and GNU's compiler calls a library of its own.
  return Buffer->getBuffer().contains("flang version") ||
         Buffer->getBuffer().contains("_gfortran_");
}

void Binary::locateSites(Catalog &Program) const {
  if (none_of(Program.Sites, [](const Site &S) { return S.pc(); }))
    return;
  std::unique_ptr<DWARFContext> Debug = readDebug(*Object);
  DILineInfoSpecifier Wanted(
      DILineInfoSpecifier::FileLineInfoKind::AbsoluteFilePath,
      DINameKind::LinkageName);
  // The board records only the low bits of an address.
  uint64_t HighBits =
      expectedToOptional(Object->getStartAddress()).value_or(0) &
      ~maxUIntN(board::SampledPCBits);
  for (Site &S : Program.Sites) {
    if (!S.pc())
      continue;
    uint64_t PC =
        *S.pc() >> board::SampledPCBits ? *S.pc() : *S.pc() | HighBits;
    std::optional<DILineInfo> Found =
        Debug->getLineInfoForAddress({PC}, Wanted);
    if (!Found || !Found->Line)
      continue;
    S.Location = {canonicalPath(Found->FileName), Found->Line, Found->Column};
    if (Found->FunctionName != DILineInfo::BadString)
      S.Location.Function = readableName(Found->FunctionName);
  }
}
