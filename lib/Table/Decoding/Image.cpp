//===- Image.cpp - A binary as the reader of a trace needs it -------------===//

#include "Disassembler.h"
#include "carl/Support/Files.h"
#include "carl/Support/FunctionPattern.h"
#include "llvm/Object/ELFObjectFile.h"

using namespace llvm;
using namespace carl;

/// DenseMap reserves the greatest addresses.
static constexpr uint64_t MaxAddress = UINT64_MAX - 2;

static Error findRegion(const Binary &File, ProgramImage &Image) {
  Expected<FunctionPattern> Pattern = FunctionPattern::create(Image.Region);
  if (!Pattern)
    return Pattern.takeError();
  const auto &Object = cast<object::ELFObjectFileBase>(File.object());
  // By address, the name of a function that matches, and of one that does not.
  std::map<uint64_t, StringRef> Matching, Others;
  for (auto Symbols : {Object.symbols(), Object.getDynamicSymbolIterators()}) {
    for (object::ELFSymbolRef Symbol : Symbols) {
      if (Symbol.getELFType() != ELF::STT_FUNC)
        continue;
      StringRef Name;
      uint64_t Address;
      if (Error E = joinErrors(Symbol.getName().moveInto(Name),
                               Symbol.getAddress().moveInto(Address)))
        return File.damaged(std::move(E));
      if (!Image.contains(Address))
        continue;
      bool Matches =
          Pattern->match(Name, /*IsFortran=*/false) ||
          (Pattern->match(Name, /*IsFortran=*/true) && File.isFortran(Address));
      // The optimizer's copies of a function have a suffix after a dot.
      (Matches ? Matching : Others)[Address] = Name.split('.').first;
      uint64_t Size =
          std::clamp<uint64_t>(Symbol.getSize(), 1, Image.End - Address);
      if (Matches)
        Image.RegionCode.insert({Address, Address + Size});
    }
  }
  if (Matching.empty())
    return fileError(Image.Path,
                     "has no function matching '" + Image.Region +
                         "'; check --region, and that the binary is not "
                         "stripped and the function not inlined");
  for (auto [Address, Name] : Matching)
    if (auto Twin = Others.find(Address);
        Twin != Others.end() &&
        readableName(Twin->second) != readableName(Name))
      warn(Image.Path + ": " + readableName(Twin->second) +
           " has the same address as " + readableName(Name) +
           ", so its calls count as the region's too; link without --icf");
  return Error::success();
}

/// The result keeps \p Owner, which is \p File or null.
static Expected<MachineCode> codeOf(const Binary &File,
                                    std::shared_ptr<const Binary> Owner) {
  std::shared_ptr<const Disassembler> Decoder;
  if (Error E = Disassembler::create(File).moveInto(Decoder))
    return E;
  MachineCode Code = {File.path().str(), MaxAddress};
  for (const Disassembler::Section &Each : Decoder->sections()) {
    Code.Begin = std::min(Code.Begin, Each.Address);
    Code.End =
        std::clamp(Each.Address + Each.Bytes.size(), Code.End, MaxAddress);
  }
  Code.Decode = [Owner = std::move(Owner), Decoder](uint64_t Address) {
    return Decoder->decode(Address);
  };
  return Code;
}

static Expected<MachineCode> openLibrary(StringRef Path) {
  std::shared_ptr<const Binary> File;
  if (Error E = Binary::open(Path).moveInto(File))
    return E;
  return codeOf(*File, File);
}

Expected<ProgramImage> Binary::image(StringRef Region, StringRef Name) const {
  ProgramImage Image;
  if (Error E =
          codeOf(*this, nullptr).moveInto(static_cast<MachineCode &>(Image)))
    return E;
  Image.Path = Name;
  Image.LoadedFrom = Path;
  Image.Region = Region;
  Image.OpenLibrary = openLibrary;
  if (Error E = Object->getStartAddress().moveInto(Image.Entry))
    return damaged(std::move(E));
  if (cast<object::ELFObjectFileBase>(*Object).getEType() == ELF::ET_EXEC)
    Image.Bias = 0;
  Expected<std::optional<LeaseTable>> Table = findTable();
  if (!Table)
    return Table.takeError();
  if (*Table)
    for (const auto &[PC, Entry] : (*Table)->Scopes)
      if (PC < Image.End)
        Image.Scopes[PC] = Entry.Table;
  if (!Region.empty())
    if (Error E = findRegion(*this, Image))
      return E;
  return Image;
}
