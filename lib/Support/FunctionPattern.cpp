//===- FunctionPattern.cpp - A glob over function names -------------------===//

#include "carl/Support/FunctionPattern.h"
#include "llvm/Demangle/Demangle.h"

using namespace llvm;
using namespace carl;

Expected<FunctionPattern> FunctionPattern::create(StringRef Glob) {
  Expected<GlobPattern> Parsed =
      GlobPattern::create(Glob, /*MaxSubPatterns=*/1024);
  if (!Parsed)
    return createStringError("bad region '" + Glob +
                             "': " + toString(Parsed.takeError()));
  return FunctionPattern(std::move(*Parsed));
}

bool FunctionPattern::match(StringRef Symbol) const {
  if (Glob.match(Symbol))
    return true;
  std::string Terminated = Symbol.str();
  ItaniumPartialDemangler Name;
  if (Name.partialDemangle(Terminated.c_str()) || !Name.isFunction())
    return false;
  auto Matches = [&](char *Text) {
    bool Result = Text && Glob.match(Text);
    std::free(Text);
    return Result;
  };
  return Matches(Name.finishDemangle(nullptr, nullptr)) ||
         Matches(Name.getFunctionName(nullptr, nullptr)) ||
         Matches(Name.getFunctionBaseName(nullptr, nullptr));
}
