//===- Sizes.cpp - What the reports say of sizes --------------------------===//

#include "carl/Report/Sizes.h"
#include "carl/Report/JSON.h"
#include "carl/Report/TextTable.h"

using namespace llvm;
using namespace carl;

void carl::addSizes(ArrayRef<FunctionSizes> Sizes, JSON &Root) {
  for (const FunctionSizes &Each : Sizes) {
    JSON Values = JSON::array();
    for (auto [Index, Name] : enumerate(Each.Names))
      Values.push_back(
          {{"name", Name},
           {"value", Each.Values.empty() ? JSON() : JSON(Each.Values[Index])}});
    Root["scaled_functions"].push_back(
        {{"function", Each.Function},
         {"sizes", Values},
         {"source", Each.Source == SizeSource::Trace     ? "trace"
                    : Each.Source == SizeSource::Assumed ? "assumed"
                                                         : "none"},
         {"varied", Each.Varied}});
  }
}

/// Prints a line for each of the first few functions.
static void printEach(ArrayRef<FunctionSizes> Sizes, StringRef Prefix,
                      raw_ostream &OS,
                      function_ref<void(const FunctionSizes &)> Print) {
  constexpr size_t MaxLines = 8;
  for (const FunctionSizes &Each : Sizes.take_front(MaxLines)) {
    OS << Prefix;
    Print(Each);
    OS << '\n';
  }
  if (Sizes.size() > MaxLines)
    OS << Prefix << "JSON also lists the sizes of "
       << formatCount(Sizes.size() - MaxLines, "more function",
                      "more functions")
       << '\n';
}

void carl::printShownSizes(ArrayRef<FunctionSizes> Sizes, raw_ostream &OS) {
  printEach(Sizes, "note: ", OS, [&](const FunctionSizes &Each) {
    if (Each.Source == SizeSource::None)
      OS << "the fixed leases are shown for " << Each.str()
         << " unknown; assume values to see its scaled leases";
    else
      OS << "the scaled leases are shown for " << Each.str()
         << (Each.Source == SizeSource::Assumed ? ", as assumed"
             : Each.Varied ? ", the last of several sizes in the trace"
                           : ", as in the trace");
  });
}

void carl::printPlayedSizes(ArrayRef<FunctionSizes> Sizes, StringRef Prefix,
                            raw_ostream &OS) {
  printEach(Sizes, Prefix, OS, [&](const FunctionSizes &Each) {
    if (Each.Source == SizeSource::None)
      OS << "the fixed leases were simulated for " << Each.str() << " unknown";
    else if (Each.Varied)
      OS << "scaled leases were simulated for each of the trace's sizes, "
            "ending in "
         << Each.str();
    else
      OS << "scaled leases were simulated for " << Each.str()
         << (Each.Source == SizeSource::Assumed ? ", as assumed"
                                                : ", as in the trace");
  });
}
