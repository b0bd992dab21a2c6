//===- Curves.cpp - Prints miss-ratio curves ------------------------------===//
//
// The JSON has "points", each with "blocks" and a ratio for each curve. Behind
// upper levels a ratio is a share of "reaching_accesses", while "accesses" are
// the program's. The run's other keys are as in Results.cpp.
//
//===----------------------------------------------------------------------===//

#include "Parts.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

/// Whether the curves are estimates, though the counts are not from a sample.
static bool isModelled(const RunResult &R) {
  return R.SampleRate == 1 &&
         any_of(R.Curves.ByName.values(),
                [](const MissCurves::Curve &Each) { return Each.IsSampled; });
}

static void printCurvesJSON(const RunResult &R, raw_ostream &OS) {
  JSON Root = {{"version", OutputVersion}};
  addRun(R, Root);
  if (isModelled(R))
    Root["estimated"] = true;
  Root.update({{"footprint", R.Footprint}, {"line_size", R.Cache.LineSize}});
  printJSON(Root, OS, "points", R.Curves.Sizes.size(),
            [&](size_t Index, JSON &Row) {
              Row["blocks"] = R.Curves.Sizes[Index];
              for (const auto &[Name, Curve] : R.Curves.ByName)
                Row[Name.str()] = Curve.MissRatios[Index];
            });
}

void carl::printCurves(const RunResult &R, const View &How, raw_ostream &OS) {
  if (How.AsJSON)
    return printCurvesJSON(R, OS);
  OS << "Miss ratios of " << formatCount(R.Reaching, "access", "accesses")
     << " to " << formatCount(R.Footprint, "block", "blocks");
  if (!R.Upper.empty())
    OS << ", behind " << R.Upper.str();
  if (R.Threads.Count > 1)
    OS << ", by " << R.Threads.str();
  OS << "\n\n";
  std::vector<TextTable::Column> Columns = {{"Blocks", TextTable::Right},
                                            {"Size", TextTable::Right}};
  for (StringRef Name : R.Curves.ByName.keys())
    Columns.push_back({Name.str(), TextTable::Right});
  TextTable Table(Columns);
  for (auto [Index, Blocks] : enumerate(R.Curves.Sizes)) {
    std::vector<std::string> Row = {formatCount(Blocks),
                                    formatSize(Blocks * R.Cache.LineSize)};
    for (const MissCurves::Curve &Each : R.Curves.ByName.values())
      Row.push_back(formatv("{0:F6}", Each.MissRatios[Index]));
    Table.addRow(std::move(Row));
  }
  Table.print(OS);
  if (isModelled(R))
    OS << "Note: the ratios are estimates.\n";
  for (const std::string &Doubt : describeDoubts(R))
    OS << "Note: " << Doubt << ".\n";
}

void carl::printCurvesCSV(const RunResult &R, const View &, raw_ostream &OS) {
  OS << "blocks,bytes";
  for (StringRef Name : R.Curves.ByName.keys())
    OS << ',' << Name;
  for (auto [Index, Blocks] : enumerate(R.Curves.Sizes)) {
    OS << '\n' << Blocks << ',' << Blocks * R.Cache.LineSize;
    for (const MissCurves::Curve &Each : R.Curves.ByName.values())
      OS << ',' << JSON(Each.MissRatios[Index]).dump();
  }
  OS << '\n';
}
