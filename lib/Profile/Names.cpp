//===- Names.cpp - Sites and functions, named for people ------------------===//

#include "carl/Profile/Names.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace carl;

std::string carl::describeSource(const Site &S) {
  const SourceLocation &At = S.Location;
  if (At.Line)
    return formatv("{0}:{1}:{2}", sys::path::filename(At.File), At.Line,
                   At.Column);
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
