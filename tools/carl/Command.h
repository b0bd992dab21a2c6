//===- Command.h - A command of carl, and its command line ------*- C++ -*-===//

#ifndef CARL_TOOLS_COMMAND_H
#define CARL_TOOLS_COMMAND_H

#include "carl/Driver/Resolve.h"
#include "carl/Report/Results.h"
#include "carl/Support/Files.h"
#include "carl/Support/Outputs.h"

namespace carl {

/// What follows the name of a command.
struct Arguments : Settings {
  /// Those that are not options. With --live, only the program.
  std::vector<std::string> Operands;
  /// The index of the first operand that came after "--".
  size_t FirstAfterDashes = 0;

  /// Takes "--name value" and "--name=value", before or after the operands.
  llvm::Error parse(llvm::ArrayRef<llvm::StringRef> Words, Taker Command);
  /// What -o names, or else standard output.
  std::string output() const { return OutputFile.empty() ? "-" : OutputFile; }
  llvm::Error write(Outputs::Writer Write) const {
    return writeFile(output(), Write);
  }

  bool AsksForHelp = false;
  bool AsksForAll = false;
};

struct Command {
  const char *Name;
  Taker Who;
  llvm::Error (*Run)(Arguments &);
  /// What it takes exactly one of, or null if Run checks the operands.
  const char *Operand;
  /// One line, for the list of commands.
  const char *Summary;
  const char *Usage;
  const char *Description;
  const char *Example;
  /// What --policy may name.
  std::vector<llvm::StringRef> (*Policies)() = nullptr;
};

extern const Command AssignCommand, CurveCommand, DiffCommand, ExplainCommand,
    ExportCommand, FlagsCommand, MergeCommand, ReportCommand, RunCommand,
    SampleCommand, ShowCommand, SimulateCommand, TableCommand;

/// Lists the common options, or \p All.
void printHelp(const Command &Topic, bool All);

enum class Markup : uint8_t { Markdown, Roff };
/// Describes all of \p Commands, and lists each option once.
void printReference(llvm::ArrayRef<const Command *> Commands, Markup Form);

/// "; did you mean 'NAME'?" for the closest of \p Names, or empty if none is
/// close to \p Typed.
std::string suggest(llvm::StringRef Typed, llvm::ArrayRef<std::string> Names);

/// The distinct items of "a, B,c", in lower case.
std::vector<std::string> splitList(llvm::StringRef Text);

/// For `carl export`, with a form that holds leases.
llvm::Error exportLeases(const Arguments &Args);

/// The options that describe the tables of the cache in hardware/.
constexpr llvm::StringLiteral SizeOptions[] = {
    "table-rows", "lease-bits", "dual-leases", "scopes", "probability-bits"};
/// The sizes that the first four fix.
HardwareLimits hardwareSizes(const Arguments &Args);

} // namespace carl

#endif // CARL_TOOLS_COMMAND_H
