//===- CompileCommand.cpp - A user's arguments to clang -------------------===//

#include "carl/Driver/CompileCommand.h"
#include "carl/Driver/Process.h"
#include "carl/Support/Files.h"
#include "carl/Support/Outputs.h"
#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

using namespace llvm;
using namespace carl;

/// Whether the argument after \p Option is its value, which could otherwise be
/// taken for a source file or an option.
static bool takesValue(StringRef Option) {
  return Option.starts_with("-X") ||
         is_contained({"-mllvm",     "-include",
                       "-imacros",   "-isystem",
                       "-iquote",    "-I",
                       "-L",         "-D",
                       "-U",         "-MF",
                       "-MT",        "-MQ",
                       "-x",         "-target",
                       "-idirafter", "-isysroot",
                       "--sysroot",  "-include-pch",
                       "-MJ",        "-B",
                       "-T",         "-u",
                       "-e",         "-z",
                       "-l",         "-rpath",
                       "-dumpdir",   "--config",
                       "-J",         "-module-dir",
                       "-mmlir",     "-fintrinsic-modules-path"},
                      Option);
}

static bool isCXXSource(StringRef Path) {
  return is_contained({".cc", ".cp", ".cpp", ".cxx", ".c++", ".C", ".CC",
                       ".CPP", ".CXX", ".ii"},
                      sys::path::extension(Path));
}

static bool isClangSource(StringRef Path) {
  return isCXXSource(Path) ||
         is_contained({".c", ".i", ".s", ".S"}, sys::path::extension(Path));
}

static bool isFortranSource(StringRef Path) {
  return is_contained(
      {".f", ".for", ".fpp", ".f77", ".f90", ".f95", ".f03", ".f08", ".f18"},
      sys::path::extension(Path).lower());
}

/// Others that start with -g, such as -gz and -gsplit-dwarf, only say how debug
/// information is written if there is any.
static bool setsDebugLevel(StringRef Option) {
  return is_contained({"-g", "-g0", "-g1", "-g2", "-g3", "-gmlt"}, Option) ||
         Option.starts_with("-ggdb") || Option.starts_with("-gline-");
}

static bool namesOutput(StringRef Option) {
  return (Option.starts_with("-o") && !Option.starts_with("-obj")) ||
         Option == "--output" || Option.starts_with("--output=");
}

static bool makesNoProgram(StringRef Option) {
  return is_contained({"-c", "-S", "-E", "-M", "-MM", "-r", "-shared",
                       "--shared", "-fsyntax-only", "--precompile", "--analyze",
                       "-###"},
                      Option);
}

static Expected<ArgumentList> readResponseFiles(ArrayRef<std::string> Args) {
  SmallVector<const char *> Words;
  for (const std::string &Arg : Args)
    Words.push_back(Arg.c_str());
  BumpPtrAllocator Storage;
  if (Error E = cl::ExpansionContext(Storage, cl::TokenizeGNUCommandLine)
                    .expandResponseFiles(Words))
    return createStringError(toString(std::move(E)) +
                             "; check the response files after '--'");
  return ArgumentList(Words.begin(), Words.end());
}

/// Whether \p Compiler has a use for \p Option, which may have a value.
static bool accepts(StringRef Compiler, StringRef Target,
                    ArrayRef<std::string> Option) {
  SmallVector<StringRef> Words = {Compiler, "-###", "-Werror"};
  if (!Target.empty())
    append_values(Words, "-target", Target);
  append_range(Words, Option);
  append_values(Words, "-x", isFlang(Compiler) ? "f95" : "c", "/dev/null");
  // An empty path discards a stream.
  std::optional<StringRef> Streams[] = {"", "", ""};
  return !sys::ExecuteAndWait(Compiler, Words, std::nullopt, Streams);
}

/// Whether \p Option goes to clang, and whether to flang. One that neither
/// takes goes to both, so that they say what is wrong with it.
static std::pair<bool, bool> findTakers(StringRef Clang, StringRef Flang,
                                        StringRef Target,
                                        ArrayRef<std::string> Option) {
  StringRef Name = Option.front();
  // Each driver passes on any standard.
  if (Name.consume_front("-std="))
    return {!Name.starts_with("f"), Name.starts_with("f")};
  // There may be too many of these to ask about.
  if (is_contained({"-D", "-I", "-L", "-U", "-l"}, Name.take_front(2)) ||
      Name.starts_with("-Wl,"))
    return {true, true};
  bool InClang = accepts(Clang, Target, Option);
  bool InFlang = accepts(Flang, Target, Option);
  return {InClang || !InFlang, InFlang || !InClang};
}

Expected<CompileCommand> CompileCommand::createMixed(StringRef Name,
                                                     ArrayRef<std::string> Args,
                                                     StringRef Target) {
  std::string Clang, Flang;
  if (Error E = findClang(isFlang(Name) ? "" : Name, /*ForFortran=*/false)
                    .moveInto(Clang))
    return std::move(E);
  if (Error E = findClang(isFlang(Name) ? Name : "", /*ForFortran=*/true)
                    .moveInto(Flang))
    return std::move(E);

  ArgumentList ForClang = {"-Qunused-arguments"}, ForFlang, Sources;
  while (!Args.empty()) {
    StringRef Arg = Args.front();
    ArrayRef<std::string> Words = Args.take_front(1 + takesValue(Arg));
    Args = Args.drop_front(Words.size());
    if (Arg.starts_with("-x"))
      return usageError("with both Fortran and C or C++, a file's extension "
                        "must tell its language; drop -x");
    if (!Arg.starts_with("-")) {
      (isClangSource(Arg) ? Sources : ForFlang).push_back(Arg.str());
      continue;
    }
    auto [ToClang, ToFlang] = findTakers(Clang, Flang, Target, Words);
    if (ToClang)
      append_range(ForClang, Words);
    if (ToFlang)
      append_range(ForFlang, Words);
  }
  if (any_of(Sources, isCXXSource))
    append_values(
        ForFlang,
        is_contained(ForClang, "-stdlib=libc++") ? "-lc++" : "-lstdc++", "-lm");

  Expected<CompileCommand> Command = create(Flang, ForFlang);
  if (!Command)
    return Command;
  for (const std::string &Source : Sources) {
    ArgumentList Words = ForClang;
    Words.push_back(Source);
    if (Error E = create(Clang, Words).moveInto(Command->Parts.emplace_back()))
      return std::move(E);
    Command->Parts.back().Arguments.emplace_back("-c");
  }
  return Command;
}

Expected<CompileCommand> CompileCommand::create(StringRef Clang,
                                                ArrayRef<std::string> Given) {
  ArgumentList Args;
  if (Error E = readResponseFiles(Given).moveInto(Args))
    return std::move(E);

  CompileCommand Command;
  // Any word may name an input, whole or as in @FILE or -Wl,-x=FILE.
  for (StringRef Word : concat<const std::string>(Given, Args))
    for (StringRef Part : split(Word, ','))
      for (StringRef Path :
           {Word, Word.ltrim('@'), Part, Part.split('=').second})
        if (Error E = Path == "-" ? Error::success() : noteInput(Path))
          return std::move(E);
  bool IsCXX = false, IsFortran = false, NeedsClang = false,
       HasDebugOption = false, HasLanguage = false, UsesLTO = false,
       HasLinker = false;
  BitVector IsCSource(Args.size());
  size_t LastInput = 0;
  StringRef Target;
  for (size_t I = 0; I < Args.size(); ++I) {
    StringRef Arg = Args[I];
    if (namesOutput(Arg))
      return usageError("give -o before '--', not among clang's arguments");
    if (makesNoProgram(Arg))
      return usageError("with " + Arg +
                        " there is no program to run; use 'carl flags'");
    if (Arg == "-" || Arg == "/dev/stdin")
      return usageError("the source is compiled twice, so it cannot be '" +
                        Arg + "'");

    StringRef Value = takesValue(Arg) && I + 1 != Args.size()
                          ? StringRef(Args[++I])
                          : StringRef();
    if (Arg == "-target" || Arg.starts_with("--target=")) {
      Target = Value.empty() ? Arg.split('=').second : Value;
    } else if (Arg.starts_with("-x")) {
      HasLanguage = true;
      IsCXX |= Arg.contains("c++") || Value.contains("c++");
    } else if (Arg.starts_with("-")) {
      Command.Options.insert(Arg);
      HasDebugOption |= setsDebugLevel(Arg);
      HasLinker |=
          Arg.starts_with("-fuse-ld=") || Arg.starts_with("--ld-path=");
      if (Arg == "-flto" || Arg.starts_with("-flto=") || Arg == "-fno-lto")
        UsesLTO = Arg != "-fno-lto";
    } else {
      LastInput = I;
      IsCXX |= isCXXSource(Arg);
      NeedsClang |= isClangSource(Arg);
      IsFortran |= isFortranSource(Arg);
      IsCSource[I] = !HasLanguage && Arg.ends_with(".c");
    }
  }

  if (IsFortran && NeedsClang)
    return createMixed(Clang, Args, Target);
  if (Error E = findClang(Clang, IsFortran).moveInto(Command.Clang))
    return std::move(E);
  Command.Target = Target;
  if (IsCXX)
    Command.Arguments.push_back("--driver-mode=g++");
  if (!HasDebugOption)
    Command.Arguments.push_back("-g");
  // No other linker can load the plugin.
  if (UsesLTO && !HasLinker)
    Command.Arguments.push_back("-fuse-ld=lld");
  for (auto [Index, Arg] : enumerate(Args)) {
    // clang++ would compile a C file as C++.
    bool ForceC = IsCXX && IsCSource[Index];
    if (ForceC)
      Command.Arguments.push_back("-xc");
    Command.Arguments.push_back(Arg);
    // After the last input this would draw a warning.
    if (ForceC && Index != LastInput)
      Command.Arguments.push_back("-xnone");
  }
  return Command;
}

ArgumentList CompileCommand::sideFileFlags(StringRef Output) const {
  auto Has = [&](StringRef Prefix) {
    return any_of(Options.keys(),
                  [&](StringRef Option) { return Option.starts_with(Prefix); });
  };
  ArgumentList Flags;
  if (!Has("-dumpdir") && !isFlang(Clang))
    append_values(Flags, "-dumpdir", (Output + "-").str());
  if (!Has("-MD") && !Has("-MMD"))
    return Flags;
  if (!Has("-MT") && !Has("-MQ"))
    append_values(Flags, "-MQ", Output.str());
  if (!Has("-MF")) {
    SmallString<128> List = Output;
    sys::path::replace_extension(List, "d");
    append_values(Flags, "-MF", List.str().str());
  }
  return Flags;
}

Error CompileCommand::build(const ArgumentList &Flags, StringRef Output) const {
  Process Compiler;
  Compiler.Program = Clang;
  Compiler.Arguments = {Clang};
  append_range(Compiler.Arguments, Flags);
  append_range(Compiler.Arguments, Arguments);
  append_values(Compiler.Arguments, "-o", Output.str());
  // The user's response files may have held more than a command line can.
  SmallVector<StringRef> Words(Compiler.Arguments.begin() + 1,
                               Compiler.Arguments.end());
  if (!sys::commandLineFitsWithinSystemLimits(Clang, Words)) {
    std::string Path = (Output + ".rsp").str();
    if (Error E = writeFile(Path, [&](raw_ostream &OS) {
          for (StringRef Word : Words) {
            sys::printArg(OS, Word, /*Quote=*/true);
            OS << '\n';
          }
        }))
      return E;
    Compiler.Arguments = {Clang, "@" + Path};
  }
  // A compiler that is stopped may leave its own temporary files behind. It
  // would replace a '%' in the name of their folder.
  if (StringRef Folder = sys::path::parent_path(Output); !Folder.contains('%'))
    Compiler.Environment = {("TMPDIR=" + Folder).str()};
  Compiler.OutputToStderr = true;
  return Compiler.run();
}
