//===- Table.cpp - carl table ---------------------------------------------===//

#include "Assume.h"
#include "Command.h"
#include "carl/Report/TableDump.h"
#include "carl/Support/Files.h"
#include "carl/Table/Binary.h"
#include "carl/Table/Verification.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

namespace {

class TableCommand final : public Command {
public:
  void addOptions(OptionParser &Parser) override {
    Parser.addFlag("--json", "Print JSON", JSON);
    Parser.addFlag("--verify", "Check each entry against the machine code",
                   Verify);
    Assumed.addTo(Parser, "Print the scaled leases for these sizes");
  }

  Error run(const Operands &Args) override;

private:
  bool JSON = false;
  bool Verify = false;
  AssumeOption Assumed;
};

} // namespace

Error TableCommand::run(const Operands &Args) {
  Expected<StringRef> Path = Args.single("binary");
  if (!Path)
    return Path.takeError();
  Expected<std::unique_ptr<Binary>> File = Binary::open(*Path);
  if (!File)
    return File.takeError();
  Expected<LeaseTable> Table = (*File)->readTable();
  if (!Table)
    return Table.takeError();
  if (Error E = Assumed.apply(*Table, *Path))
    return E;
  std::optional<Verification> Checked;
  if (Verify)
    if (Error E = verifyTable(**File, *Table).moveInto(Checked))
      return E;

  (JSON ? printTableJSON : printTableText)(*Table, Checked, outs());
  if (!Checked || Checked->Wrong.empty())
    return Error::success();
  return fileError(
      *Path, formatv("{0} of {1} entries are not at a memory instruction, the "
                     "first at {2:x}; build the program again, and run no tool "
                     "that moves its code",
                     Checked->Wrong.size(), Checked->Addresses,
                     Checked->Wrong.front()));
}

const CommandInfo carl::TableInfo = {
    "table",
    "Print or verify the lease table of a linked binary",
    "[options] BINARY",
    "Prints the lease of each load and store instruction in an ELF executable\n"
    "or shared library, by link-time address.",
    "carl table --verify gemm",
    createCommand<TableCommand>};
