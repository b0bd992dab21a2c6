//===- Help.cpp - Describes the commands and their options ----------------===//
//
// The same rows make the help of one command, and the reference of them all.
// That is docs/commands.md in Markdown, and the man page in roff.
//
//===----------------------------------------------------------------------===//

#include "Command.h"
#include "carl/Board/Samples.h"
#include "carl/Report/TextTable.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatAdapters.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Regex.h"

using namespace llvm;
using namespace carl;

static constexpr unsigned NameWidth = 24;

static std::string spelling(const OptionInfo &Option) {
  return (Twine(Option.Name == "output" ? "-o, --" : "--") + Option.Name +
          (Option.Meta.empty() ? "" : " ") + Option.Meta)
      .str();
}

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
    printOption(spelling(Option), Option.Help);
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

namespace {
/// Prints the parts of the reference. In their text, options and whatever
/// stands between single quotes are set as code.
class Page {
public:
  explicit Page(Markup Form) : IsRoff(Form == Markup::Roff) {}

  void title() const {
    outs() << (IsRoff ? ".TH CARL 1 \"\" \"Carl " CARL_VERSION "\"\n"
                        ".nh\n.ad l\n.SH NAME\n"
                        "carl \\- the compiler for lease caches\n"
                        ".SH DESCRIPTION\n"
                      : "# Commands and options\n");
  }
  void section(StringRef Heading) const {
    outs() << (IsRoff ? ".SH " + Heading.upper() : "\n## " + Heading) << '\n';
  }
  void subsection(const Twine &Heading) const {
    outs() << (IsRoff ? ".SS " : "\n### ") << Heading << '\n';
  }
  void paragraph(const Twine &Text) const {
    outs() << (IsRoff ? ".PP\n" : "\n") << prose(Text.str()) << '\n';
  }
  void item(StringRef Name, const Twine &Text) const {
    outs() << (IsRoff ? ".TP\n" : "\n") << code(Name) << (IsRoff ? "\n" : ": ")
           << prose(Text.str()) << ".\n";
  }

private:
  std::string escape(StringRef Text) const {
    std::string Escaped;
    for (char C : Text) {
      if (StringRef(IsRoff ? "-" : "*<\\").contains(C))
        Escaped += '\\';
      Escaped += C;
      // A long list of choices may be broken here.
      if (IsRoff && C == '|')
        Escaped += "\\:";
    }
    return Escaped;
  }
  std::string code(StringRef Text) const {
    return IsRoff ? "\\fB" + escape(Text) + "\\fR" : ("`" + Text + "`").str();
  }
  std::string prose(StringRef Text) const {
    static const Regex Code("(^|[ (])('[^']+'|--[a-z=-]+)");
    std::string Marked;
    for (SmallVector<StringRef, 3> Groups; Code.match(Text, &Groups);) {
      StringRef Found = Groups[2];
      Marked += escape(Text.take_front(Found.begin() - Text.begin())) +
                code(Found.trim('\''));
      Text = Text.drop_front(Found.end() - Text.begin());
    }
    return Marked + escape(Text);
  }

  bool IsRoff;
};

struct Term {
  StringLiteral Name;
  StringLiteral Help;
};
} // namespace

/// Sets of takers that have many options in common. A set comes before its
/// subsets.
static constexpr std::pair<StringLiteral, unsigned> TakerSets[] = {
    {"builds", Taker::Builds},
    {"readers", Taker::Readers},
    {"simulators", Taker::Simulators}};

static constexpr Term Variables[] = {
    {"CARL_PROFILE_FILE",
     "Where the profile goes (default: default.carlprof, in the folder where "
     "the program started). '%p' is the process number, '%h' the host name and "
     "'%%' a percent sign"},
    {"CARL_TRACE_FILE", "Also write a trace, named in the same way"},
    {"CARL_SAMPLE_RATE",
     "Profile one access in this many, up to 1,048,576 (default: 1)"},
    {"CARL_DUMP_ON",
     "Write the profile on these signals, separated by commas: HUP, INT, QUIT, "
     "TERM, USR1, USR2, ALRM, PIPE, XCPU, ABRT, SEGV, BUS, FPE or ILL"}};

static std::string
listTakers(unsigned Takers, ArrayRef<const Command *> Commands, bool UsesSets) {
  SmallVector<StringRef> Names;
  for (auto [Name, Members] : TakerSets)
    if (UsesSets && (Takers & Members) == Members) {
      Names.push_back(Name);
      Takers &= ~Members;
    }
  for (const Command *Each : Commands)
    if (Takers & Each->Who)
      Names.push_back(Each->Name);
  if (Takers & Taker::Plugin)
    Names.push_back(Takers & Taker::Flags ? "plugin, CMake" : "plugin");
  return join(Names, ", ");
}

static void printOptions(const Page &Out, ArrayRef<const Command *> Commands) {
  Out.section("Options");
  Out.paragraph(
      "Commands take '--cache-size 32K' or '--cache-size=32K', the plugin "
      "takes '-mllvm -carl-cache-size=32K', and 'carl_lease' in CMake takes "
      "'CACHE_SIZE 32K'. K, M and G are powers of 1024. An option that has no "
      "effect draws a warning. Brackets say who takes each option, with "
      "these abbreviations.");
  for (auto [Name, Members] : TakerSets)
    Out.item(Name, listTakers(Members, Commands, /*UsesSets=*/false));
  StringRef Heading;
  for (const OptionInfo &Option : allOptions()) {
    if (Option.Group != Heading)
      Out.subsection(Heading = Option.Group);
    Out.item(spelling(Option),
             Option.Help + " [" +
                 listTakers(Option.Takers, Commands, /*UsesSets=*/true) + "]");
  }
}

void carl::printReference(ArrayRef<const Command *> Commands, Markup Form) {
  Page Out(Form);
  Out.title();
  Out.paragraph(
      "With 'carl' you can find out why a program misses the cache, give it "
      "leases, and see what they gain. A failure prints one line and exits "
      "with status 1, or 2 if the command line is at fault. This page is the "
      "output of 'carl help --markdown', and is installed as 'man carl'.");
  Out.section("Commands");
  for (const Command *Each : Commands) {
    Out.subsection(Twine("carl ") + Each->Name);
    Out.paragraph(Twine("'carl ") + Each->Name + " " + Each->Usage + "'");
    for (StringRef Paragraph : split(Each->Description, "\n\n"))
      Out.paragraph(Paragraph);
  }
  printOptions(Out, Commands);
  Out.section("Policies");
  for (const PolicyInfo &Policy : allPolicies())
    Out.item(Policy.Name, Policy.Help);
  Out.section("Trace formats");
  for (const TraceFormat &Format : inputFormats())
    Out.item(Format.Name, Format.Description);
  Out.section("Files");
  Out.paragraph(
      "Only 'carl merge' may write over a file that it reads, and no two "
      "outputs may share a file. An output appears once it is whole, so a "
      "failure or an interruption leaves older files as they were.");
  Out.section("Environment");
  Out.paragraph("A program that was built for profiling reads these.");
  for (const Term &Variable : Variables)
    Out.item(Variable.Name, Variable.Help);
}
