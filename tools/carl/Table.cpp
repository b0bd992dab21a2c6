//===- Table.cpp - carl table ---------------------------------------------===//

#include "Command.h"
#include "carl/Report/Dump.h"
#include "carl/Table/LeaseTable.h"

using namespace llvm;
using namespace carl;

namespace {

class TableCommand final : public Command {
public:
  void addOptions(OptionParser &Parser) override {
    Parser.addFlag("--json", "Print JSON", JSON);
  }

  Error run(const Operands &Args) override {
    Expected<StringRef> Path = Args.single("binary");
    if (!Path)
      return Path.takeError();
    Expected<LeaseTable> Table = readLeaseTable(*Path);
    if (!Table)
      return Table.takeError();
    if (JSON)
      printTableJSON(*Table, outs());
    else
      printTableText(*Table, outs());
    return Error::success();
  }

private:
  bool JSON = false;
};

} // namespace

const CommandInfo carl::TableInfo = {
    "table",
    "Print the lease table of a linked binary",
    "[options] BINARY",
    "Prints the lease of each load and store instruction in an ELF executable\n"
    "or shared library, by link-time address.",
    "carl table gemm",
    createCommand<TableCommand>};
