//===- ELFReader.cpp - Finding the lease table in a binary ----------------===//

#include "carl/Support/Files.h"
#include "carl/Table/LeaseTable.h"
#include "carl/lease_table.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/BinaryFormat/Magic.h"
#include "llvm/Object/ObjectFile.h"

using namespace llvm;
using namespace carl;

static constexpr uint64_t MaxBinarySize = uint64_t(64) << 30;

static Error unreadable(Error Cause) {
  return createStringError("damaged ELF file (" + toString(std::move(Cause)) +
                           "); build the program again");
}

static Expected<LeaseTable> readFromELF(MemoryBufferRef Buffer) {
  switch (identify_magic(Buffer.getBuffer())) {
  case file_magic::elf_executable:
  case file_magic::elf_shared_object:
    break;
  case file_magic::elf_relocatable:
  case file_magic::archive:
  case file_magic::bitcode:
    return createStringError("an object file's instructions have no addresses "
                             "yet; link it and give the linked binary");
  default:
    return createStringError("not a linked ELF binary; give an executable or a "
                             "shared library built with leases");
  }

  auto Object = object::ObjectFile::createELFObjectFile(Buffer);
  if (!Object)
    return unreadable(Object.takeError());
  for (const object::SectionRef &Section : (*Object)->sections()) {
    Expected<StringRef> Name = Section.getName();
    if (!Name)
      return unreadable(Name.takeError());
    if (*Name != CARL_TABLE_SECTION || Section.isVirtual() ||
        !Section.getSize())
      continue;
    Expected<StringRef> Contents = Section.getContents();
    if (!Contents)
      return unreadable(Contents.takeError());
    return decodeLeaseTable(
        {arrayRefFromStringRef(*Contents), Section.getAddress(),
         (*Object)->getBytesInAddress() == 8,
         (*Object)->isLittleEndian() ? endianness::little : endianness::big});
  }
  return createStringError("has no lease table; build it with 'carl run' or "
                           "with the flags from 'carl flags lease'");
}

Expected<LeaseTable> carl::readLeaseTable(StringRef Path) {
  auto Buffer = readFile(Path, MaxBinarySize);
  if (!Buffer)
    return Buffer.takeError();
  Expected<LeaseTable> Table = readFromELF(**Buffer);
  if (!Table)
    return fileError(Path, toString(Table.takeError()));
  return Table;
}
