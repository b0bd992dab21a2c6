//===- Help.cpp - Describes a command and its options ---------------------===//

#include "Command.h"
#include "carl/Board/Samples.h"
#include "carl/Report/TextTable.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatAdapters.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

static constexpr unsigned NameWidth = 24;

static void printOption(const Twine &Spelling, StringRef Help) {
  std::string Name = ("  " + Spelling).str();
  if (Name.size() + 2 > NameWidth)
    outs() << std::exchange(Name, "") << '\n';
  Name.resize(NameWidth, ' ');
  printWrapped(Name, Help.str(), NameWidth, outs());
}

static void printChoices(const OptionInfo &Option, const Command &Topic) {
  auto Print = [](StringRef Name, StringRef Help) {
    printWrapped(formatv("{0}{1,-11}", fmt_repeat(" ", NameWidth + 2), Name),
                 Help.str(), NameWidth + 13, outs());
  };
  if (Option.Name == "policy" && Topic.Policies)
    for (StringRef Name : Topic.Policies())
      Print(Name, findPolicy(Name)->Help);
  if (Option.Name == "format")
    for (const TraceFormat &Format : inputFormats())
      Print(Format.Name, Format.Description);
}

void carl::printHelp(const Command &Topic, bool All) {
  outs() << "Usage: carl " << Topic.Name << ' ' << Topic.Usage << "\n\n";
  for (StringRef Paragraph : split(Topic.Description, '\n'))
    printWrapped("", Paragraph.str(), 0, outs());
  auto Taken = make_filter_range(allOptions(), [&](const OptionInfo &Option) {
    return Option.isTakenBy(Topic.Who);
  });
  // A short list needs no groups, and leaves nothing out.
  bool IsShort = range_size(Taken) < 8;
  StringRef Heading;
  size_t Omitted = 0;
  for (const OptionInfo &Option : Taken) {
    if (!All && !IsShort && !Option.IsCommon) {
      ++Omitted;
      continue;
    }
    if (StringRef Group = IsShort ? "Options" : Option.Group; Group != Heading)
      outs() << '\n' << (Heading = Group) << ":\n";
    printOption(Twine(Option.Name == "output" ? "-o, --" : "--") + Option.Name +
                    " " + Option.Meta,
                Option.Help);
    if (All)
      printChoices(Option, Topic);
  }
  if (IsShort)
    printOption("-h, --help", "Print this help");
  if (Omitted)
    outs() << "\n'carl help " << Topic.Name << " --all' lists " << Omitted
           << " more options, and the names that some take.\n";
  outs() << "\nExample:\n  " << Topic.Example << '\n';
}
