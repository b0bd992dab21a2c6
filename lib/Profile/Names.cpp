//===- Names.cpp - Sites and functions, named for people ------------------===//

#include "carl/Profile/Names.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

/// Debug information does not mark system headers, so the path must tell.
bool carl::isSystemHeader(StringRef Path) {
  if (Path.contains("/include/c++/") || Path.contains("/lib/clang/") ||
      Path.contains("/usr/include/"))
    return true;
  return Path.starts_with("/usr/") && Path.contains("/include/") &&
         !Path.contains("/src/") && !Path.starts_with("/usr/home/");
}

/// \p Ending of \p Path with one more folder, or at first the base name.
static StringRef lengthen(StringRef Ending, StringRef Path) {
  // Even a path that ends in a slash gains a character.
  size_t Slash = Path.rfind('/', Path.size() - Ending.size() - 1);
  return Slash == StringRef::npos ? Path : Path.substr(Slash + 1);
}

FileNames::FileNames(const Catalog &Program) {
  for (const Site &S : Program.Sites) {
    Paths.insert(S.Location.File);
    for (const SourceLocation &Call : S.InlinedAt)
      Paths.insert(Call.File);
  }
  for (const Call &C : Program.Calls) {
    Paths.insert(C.Location.File);
    for (const SourceLocation &Outer : C.InlinedAt)
      Paths.insert(Outer.File);
  }
  for (const SourceLoop &Loop : Program.Loops)
    Paths.insert(Loop.Location.File);
  for (StringRef Path : Paths)
    for (StringRef Ending; Ending.size() != Path.size();)
      ++Endings[Ending = lengthen(Ending, Path)];
}

StringRef FileNames::file(StringRef Path) const {
  StringRef Ending;
  while (Ending.size() != Path.size() &&
         (Ending.empty() || Endings.lookup(Ending) > 1))
    Ending = lengthen(Ending, Path);
  return Ending;
}

std::string FileNames::line(const SourceLocation &At) const {
  return formatv("{0}:{1}", file(At.File), At.Line);
}

std::string FileNames::site(const Site &S) const {
  if (S.Location.Line)
    return formatv("{0}:{1}", line(S.Location), S.Location.Column);
  if (S.pc())
    return formatv("{0:x}", *S.pc());
  return formatv("site {0}", S.Ordinal);
}

std::string carl::fitColumn(StringRef Name) {
  constexpr size_t MaxLength = 40;
  if (Name.size() <= MaxLength)
    return Name.empty() ? "-" : Name.str();
  size_t Cut = MaxLength - 3;
  // A UTF-8 character stays whole.
  while (Cut && (Name[Cut] & 0xc0) == 0x80)
    --Cut;
  return (Name.take_front(Cut) + "...").str();
}

std::string carl::describeFunction(const Catalog &Program, size_t Index) {
  return fitColumn(Program.functionName(Index));
}
