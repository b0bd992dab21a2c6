//===- Binary.cpp - A linked ELF file -------------------------------------===//

#include "carl/Table/Binary.h"
#include "carl/Support/Files.h"
#include "carl/lease_table.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/BinaryFormat/Magic.h"
#include "llvm/Object/ELFObjectFile.h"

using namespace llvm;
using namespace carl;

static constexpr uint64_t MaxBinarySize = uint64_t(64) << 30;

Binary::~Binary() = default;

Error Binary::damaged(Error Cause) const {
  return fileError(Path, "damaged ELF file (" + toString(std::move(Cause)) +
                             "); build the program again");
}

Expected<std::unique_ptr<Binary>> Binary::open(StringRef Path) {
  std::unique_ptr<Binary> Result(new Binary());
  Result->Path = Path;
  if (Error E = readFile(Path, MaxBinarySize).moveInto(Result->Buffer))
    return E;
  switch (identify_magic(Result->Buffer->getBuffer())) {
  case file_magic::elf_executable:
  case file_magic::elf_shared_object:
    break;
  case file_magic::elf_relocatable:
  case file_magic::archive:
  case file_magic::bitcode:
    return fileError(Path, "an object file's instructions have no addresses "
                           "yet; link it and give the linked binary");
  default:
    return fileError(Path, "not a linked ELF binary; give an executable or a "
                           "shared library built with leases");
  }
  if (Error E = object::ObjectFile::createELFObjectFile(*Result->Buffer)
                    .moveInto(Result->Object))
    return Result->damaged(std::move(E));
  return Result;
}

static ArrayRef<uint8_t> bytesAt(const object::ObjectFile &Object,
                                 uint64_t Address) {
  for (object::ELFSectionRef Section : Object.sections()) {
    uint64_t Offset = Address - Section.getAddress();
    if (!(Section.getFlags() & ELF::SHF_ALLOC) || Section.isVirtual() ||
        Offset >= Section.getSize())
      continue;
    if (std::optional<StringRef> Bytes =
            expectedToStdOptional(Section.getContents()))
      return arrayRefFromStringRef(Bytes->substr(Offset));
  }
  return {};
}

/// Prints what the plugin left for a linker to print, if that has not done so.
static void printWarnings(StringRef Path, const object::SectionRef &Section) {
  StringRef Texts = expectedToStdOptional(Section.getContents()).value_or("");
  for (StringRef Text : split(Texts, '\0'))
    if (Text.consume_front("carl: "))
      warn(Path + ": " + Text);
}

Expected<std::optional<LeaseTable>> Binary::findTable() const {
  std::optional<object::SectionRef> Found;
  SmallVector<object::SectionRef, 1> Checks;
  for (const object::SectionRef &Section : Object->sections()) {
    Expected<StringRef> Name = Section.getName();
    if (!Name)
      return damaged(Name.takeError());
    if (*Name == CARL_CHECKS_SECTION)
      Checks.push_back(Section);
    if (*Name == ".gnu.warning")
      printWarnings(Path, Section);
    if (*Name != CARL_TABLE_SECTION || Section.isVirtual() ||
        !Section.getSize())
      continue;
    if (Found)
      return fileError(Path, "the linker split its lease table in two; compile "
                             "every file with the same -fPIC or -fno-pic, or "
                             "link with lld");
    Found = Section;
  }
  if (!Found)
    return std::nullopt;
  Expected<StringRef> Contents = Found->getContents();
  if (!Contents)
    return damaged(Contents.takeError());
  TableSection Records = {
      arrayRefFromStringRef(*Contents), Found->getAddress(),
      Object->getBytesInAddress() == 8,
      Object->isLittleEndian() ? endianness::little : endianness::big,
      [&](uint64_t Address) { return bytesAt(*Object, Address); }};
  for (const object::SectionRef &Each : Checks)
    if (Error E = checkLeaseTable(Records, Each.getAddress(), Each.getSize()))
      return fileError(Path, toString(std::move(E)));
  Expected<LeaseTable> Table = decodeLeaseTable(Records);
  if (!Table)
    return fileError(Path, toString(Table.takeError()));
  return std::move(*Table);
}

Expected<LeaseTable> Binary::readTable() const {
  Expected<std::optional<LeaseTable>> Table = findTable();
  if (!Table)
    return Table.takeError();
  if (!*Table)
    return fileError(Path, "has no lease table; build it with 'carl run' or "
                           "with the flags from 'carl flags lease'");
  return std::move(**Table);
}

Expected<LeaseTable> carl::readLeaseTable(StringRef Path) {
  Expected<std::unique_ptr<Binary>> File = Binary::open(Path);
  if (!File)
    return File.takeError();
  return (*File)->readTable();
}
