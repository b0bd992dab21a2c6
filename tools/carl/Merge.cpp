//===- Merge.cpp - carl merge ---------------------------------------------===//

#include "Command.h"
#include "Input.h"
#include "Options.h"
#include "carl/Support/Files.h"

using namespace llvm;
using namespace carl;

namespace {

class MergeCommand final : public Command {
public:
  void addOptions(OptionParser &Parser) override {
    Parser.add("-o, --output", "OUT", "The profile to write", Output);
    Input.addTo(Parser);
    addLineSizeOption(Parser, LineSize);
  }

  Error run(const Operands &Args) override {
    if (Output.empty())
      return usageError("no output given; add -o OUT");
    if (Args.Words.empty())
      return usageError("no profile given");
    Expected<Profile> Sum = Input.readAll(Args.Words, LineSize);
    if (!Sum)
      return Sum.takeError();
    return writeFile(Output, [&](raw_ostream &OS) { writeProfile(*Sum, OS); });
  }

private:
  std::string Output;
  InputOptions Input;
  std::optional<uint64_t> LineSize;
};

} // namespace

const CommandInfo carl::MergeInfo = {
    "merge",
    "Add up the profiles of several runs",
    "[options] -o OUT PROFILE...",
    "Adds up profiles that share a line size and a region. With --format it\n"
    "turns traces into a profile. OUT may be one of the inputs.",
    "carl merge -o all.carlprof small.carlprof large.carlprof",
    createCommand<MergeCommand>};
