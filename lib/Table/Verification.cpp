//===- Verification.cpp - Checking a table against the code ---------------===//
//
// Each function is decoded from its start, since on x86 the middle of one
// instruction may well look like another.
//
//===----------------------------------------------------------------------===//

#include "carl/Table/Verification.h"
#include "Decoding/Disassembler.h"
#include "llvm/Object/ELFObjectFile.h"
#include <set>

using namespace llvm;
using namespace carl;

static Expected<std::set<uint64_t>> findFunctionStarts(const Binary &File) {
  std::set<uint64_t> Starts;
  for (object::ELFSymbolRef Symbol : File.object().symbols()) {
    if (Symbol.getELFType() != ELF::STT_FUNC)
      continue;
    Expected<uint64_t> Address = Symbol.getAddress();
    if (!Address)
      return File.damaged(Address.takeError());
    Starts.insert(*Address);
  }
  return Starts;
}

Expected<Verification> carl::verifyTable(const Binary &File,
                                         const LeaseTable &Table) {
  Expected<std::unique_ptr<Disassembler>> Code = Disassembler::create(File);
  if (!Code)
    return Code.takeError();
  Expected<std::set<uint64_t>> Starts = findFunctionStarts(File);
  if (!Starts)
    return Starts.takeError();

  Verification Result;
  std::set<uint64_t> Unseen;
  for (const TableEntry &Entry : Table.Entries)
    Unseen.insert(Entry.PC);
  Result.Addresses = Unseen.size();
  auto CheckFunction = [&](uint64_t At, uint64_t End) {
    uint64_t Without = 0, With = 0;
    while (At < End) {
      DecodedInst Next = (*Code)->decode(At);
      if (Next.touchesMemory())
        ++(Unseen.erase(At) ? With : Without);
      At += std::min(Next ? Next.Size : (*Code)->alignment(), End - At);
    }
    Result.WithoutEntry += Without;
    Result.WithoutEntryInLeased += With ? Without : 0;
  };
  for (const Disassembler::Section &Section : (*Code)->sections()) {
    uint64_t At = Section.Address, End = At + Section.Bytes.size();
    for (auto It = Starts->upper_bound(At); It != Starts->end() && *It < End;
         At = *It++)
      CheckFunction(At, *It);
    CheckFunction(At, End);
  }
  Result.Wrong.assign(Unseen.begin(), Unseen.end());
  return Result;
}
