//===- FunctionPattern.cpp - A glob over function names -------------------===//

#include "carl/Support/FunctionPattern.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Demangle/Demangle.h"

using namespace llvm;
using namespace carl;

Expected<FunctionPattern> FunctionPattern::create(StringRef Text) {
  constexpr size_t MaxAlternatives = 1024;
  FunctionPattern Result;
  Result.Text = Text;
  Result.LowerText = std::make_unique<std::string>(Text.lower());
  if (Error E =
          GlobPattern::create(Text, MaxAlternatives).moveInto(Result.Glob))
    return createStringError("bad region '" + Text +
                             "': " + toString(std::move(E)));
  // A range such as [Z-a] has no lower case.
  Result.LowerGlob = expectedToOptional(GlobPattern::create(*Result.LowerText,
                                                            MaxAlternatives))
                         .value_or(Result.Glob);
  return Result;
}

/// Flang writes _Q, and then each scope as a capital and a name in lower case.
/// It names a procedure outside any module by a trailing underscore.
std::string carl::readableName(StringRef Symbol) {
  StringRef Rest = Symbol;
  if (Rest == "_QQmain" || !Rest.consume_front("_Q") || Rest.empty() ||
      !StringRef("MFP").contains(Rest.front()))
    return demangle(Symbol);
  std::string Name;
  for (char C : Rest) {
    if (!isUpper(C))
      Name += C;
    else if (!Name.empty())
      Name += "::";
  }
  return Name;
}

std::string carl::shortFunctionName(StringRef Name) {
  std::string Short;
  unsigned Depth = 0;
  bool HadParameters = false;
  for (StringRef Rest = Name; !Rest.empty();) {
    if (Rest.consume_front("(anonymous namespace)::"))
      continue;
    if (Rest.starts_with("[abi:")) {
      Rest = Rest.split(']').second;
      continue;
    }
    // The brackets in an operator's name open nothing.
    char Before = Rest.size() == Name.size() ? ' ' : Rest.data()[-1];
    if (!isAlnum(Before) && Before != '_' && Rest.consume_front("operator")) {
      size_t Size = Rest.starts_with("()") ? 2 : Rest.find_first_not_of("<>=-");
      if (!Depth)
        Short += ("operator" + Rest.take_front(Size)).str();
      Rest = Rest.substr(Size);
      if (!Depth && Rest.consume_front(" ") && !Size)
        Short += ' ';
      continue;
    }
    char C = Rest.front();
    Rest = Rest.drop_front();
    if (C == '<' || C == '(') {
      HadParameters |= !Depth++ && C == '(';
    } else if (Depth) {
      Depth -= C == '>' || C == ')';
    } else if (C != ' ') {
      Short += C;
    } else if (HadParameters) {
      Rest = Rest.drop_while([](char Next) { return Next != ':'; });
    } else {
      Short.clear();
    }
  }
  // A name that was cut short may leave brackets open.
  return Short.empty() ? Name.str() : Depth ? Short + "..." : Short;
}

bool FunctionPattern::matchesCXX(const ItaniumPartialDemangler &Name) const {
  auto Take = [](char *Allocated) {
    std::string Result = Allocated ? Allocated : "";
    std::free(Allocated);
    return Result;
  };
  std::string Qualified = Take(Name.getFunctionName(nullptr, nullptr));
  std::string Short = shortFunctionName(Qualified);
  std::string Parameters = Take(Name.getFunctionParameters(nullptr, nullptr));
  // Types are looked at only if the glob speaks of them, or *grid* would take
  // in every function that is passed a grid.
  return Glob.match(Take(Name.getFunctionBaseName(nullptr, nullptr))) ||
         Glob.match(Short) ||
         (Text.find_first_of("<([") != StringRef::npos &&
          Glob.match(Qualified)) ||
         (Text.find_first_of("( ") != StringRef::npos &&
          (Glob.match(Take(Name.finishDemangle(nullptr, nullptr))) ||
           Glob.match(Qualified + Parameters) ||
           Glob.match(Short + Parameters)));
}

bool FunctionPattern::match(StringRef Symbol, bool IsFortran) const {
  // LLVM marks an assembler name so.
  Symbol.consume_front("\1");
  // These two only choose among a function's versions. The third is a part of
  // an OpenMP region that Clang sets apart only with -g, and then inlines.
  if (Symbol.ends_with(".resolver") || Symbol.ends_with(".ifunc") ||
      Symbol.contains(".omp_outlined_debug__"))
    return false;
  // Versions, copies and parts of a function have suffixes.
  StringRef Stem = Symbol.split('.').first.split("$ompvariant").first;
  Stem = Stem.split("@@").first;
  bool IsMangled = Stem.starts_with("_Z") || Stem.starts_with("_Q");
  if ((!IsMangled || Text.starts_with("_")) &&
      (Glob.match(Stem) || (Text.contains('.') && Glob.match(Symbol))))
    return true;
  if (Stem.starts_with("_Q")) {
    std::string Fortran = readableName(Stem);
    return LowerGlob.match(Fortran) ||
           LowerGlob.match(StringRef(Fortran).rsplit("::").second);
  }
  if (!IsMangled) {
    // A procedure that is bound to C has no underscore.
    Stem.consume_back("_");
    return IsFortran && LowerGlob.match(Stem);
  }
  std::string Terminated = Stem.str();
  ItaniumPartialDemangler Name;
  return !Name.partialDemangle(Terminated.c_str()) && Name.isFunction() &&
         matchesCXX(Name);
}
