//===- Table.cpp - carl table ---------------------------------------------===//

#include "Command.h"
#include "carl/Report/TableDump.h"
#include "carl/Table/Binary.h"
#include "carl/Table/Verification.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

static Error run(Arguments &Args) {
  StringRef Path = Args.Operands[0];
  Expected<std::unique_ptr<Binary>> File = Binary::open(Path);
  Expected<LeaseTable> Table = File ? (*File)->readTable() : File.takeError();
  if (Error E = Table ? applyAssumed(Args, *Table, Path) : Table.takeError())
    return E;
  std::optional<Verification> Checked;
  if (Args.Verifies)
    if (Error E = verifyTable(**File, *Table).moveInto(Checked))
      return E;

  (Args.AsJSON ? printTableJSON : printTableText)(*Table, Checked, outs());
  if (!Checked || Checked->Wrong.empty())
    return Error::success();
  return fileError(
      Path, formatv("{0} of {1} entries are not at a memory instruction, the "
                    "first at {2:x}; build the program again, and run no tool "
                    "that moves its code",
                    Checked->Wrong.size(), Checked->Addresses,
                    Checked->Wrong.front()));
}

const Command carl::TableCommand = {
    "table",
    Taker::Table,
    run,
    "binary",
    "Print or verify the lease table of a linked binary",
    "[options] BINARY",
    "Prints the lease of each load and store instruction in an ELF executable "
    "or shared library, by link-time address.",
    "carl table --verify gemm"};
