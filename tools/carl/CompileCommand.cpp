//===- CompileCommand.cpp - A user's arguments to clang -------------------===//

#include "CompileCommand.h"
#include "OptionParser.h"
#include "Process.h"
#include "llvm/ADT/BitVector.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace carl;

/// Whether the argument after \p Option is its value, which could otherwise be
/// taken for a source file or an option.
static bool takesValue(StringRef Option) {
  return Option.starts_with("-X") ||
         is_contained({"-mllvm", "-include", "-imacros", "-isystem", "-iquote",
                       "-I", "-L", "-D", "-U", "-MF", "-MT", "-MQ", "-x",
                       "-target"},
                      Option);
}

static bool isCXXSource(StringRef Path) {
  return is_contained({".cc", ".cp", ".cpp", ".cxx", ".c++", ".C", ".CC",
                       ".CPP", ".CXX", ".ii"},
                      sys::path::extension(Path));
}

Expected<CompileCommand> CompileCommand::create(std::string Clang,
                                                ArrayRef<std::string> Args) {
  bool IsCXX = false, HasDebugOption = false, HasLanguage = false;
  BitVector IsCSource(Args.size());
  size_t LastInput = 0;
  StringRef Target;
  for (size_t I = 0; I < Args.size(); ++I) {
    StringRef Arg = Args[I];
    if (Arg == "-o" || Arg == "--output" || Arg.starts_with("--output="))
      return usageError("give -o before '--', not among clang's arguments");
    if (is_contained({"-c", "-S", "-E", "-shared", "-fsyntax-only"}, Arg))
      return usageError("with " + Arg +
                        " there is no program to run; use 'carl flags'");
    if (Arg == "-")
      return usageError("the source is compiled twice, so it cannot be '-'");

    StringRef Value = takesValue(Arg) && I + 1 != Args.size()
                          ? StringRef(Args[++I])
                          : StringRef();
    if (Arg == "-target" || Arg.starts_with("--target=")) {
      Target = Value.empty() ? Arg.split('=').second : Value;
    } else if (Arg.starts_with("-x")) {
      HasLanguage = true;
      IsCXX |= Arg.contains("c++") || Value.contains("c++");
    } else if (Arg.starts_with("-")) {
      HasDebugOption |= Arg.starts_with("-g") && !Arg.starts_with("-gcc");
    } else {
      LastInput = I;
      IsCXX |= isCXXSource(Arg);
      IsCSource[I] = !HasLanguage && Arg.ends_with(".c");
    }
  }

  CompileCommand Command;
  Command.Clang = std::move(Clang);
  Command.Target = Target;
  if (IsCXX)
    Command.Arguments.push_back("--driver-mode=g++");
  if (!HasDebugOption)
    Command.Arguments.push_back("-g");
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

Error CompileCommand::build(const ArgumentList &Flags, StringRef Output) const {
  Process Compiler;
  Compiler.Program = Clang;
  Compiler.Arguments = {Clang};
  append_range(Compiler.Arguments, Flags);
  append_range(Compiler.Arguments, Arguments);
  append_values(Compiler.Arguments, "-o", Output.str());
  Compiler.OutputToStderr = true;
  return Compiler.run();
}
