//===- Advice.cpp - Findings in words, as text and JSON -------------------===//

#include "Parts.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include <cmath>

using namespace llvm;
using namespace carl;

static constexpr StringLiteral Caveat =
    "Carl has not checked that the change is legal.";

static StringRef nameOf(FindingKind Kind) {
  switch (Kind) {
  case FindingKind::Stride:
    return "stride";
  case FindingKind::LongReuse:
    return "long-reuse";
  case FindingKind::SplitLoops:
    return "split-loops";
  case FindingKind::Conflict:
    return "conflict";
  case FindingKind::Irregular:
    return "irregular";
  case FindingKind::Streaming:
    return "streaming";
  }
  llvm_unreachable("unknown kind of finding");
}

static std::string roundedSize(uint64_t Bytes) {
  if (Bytes < 4096)
    return formatCount(Bytes, "byte", "bytes");
  if (Bytes < 4096 << 10)
    return formatCount(divideNearest(Bytes, 1U << 10)) + "K";
  return formatCount(divideNearest(Bytes, 1U << 20)) + "M";
}

/// As in "a, b and c".
static std::string listOf(ArrayRef<std::string> Items) {
  if (Items.size() < 2)
    return join(Items, "");
  return join(Items.drop_back(), ", ") + " and " + Items.back();
}

static std::string nameAccess(const CodePlace &Place) {
  return (Place.Name.empty() ? "the access" : Place.Name) + " at " +
         Place.Label;
}

static std::string nameLoop(const std::optional<CodePlace> &Place,
                            StringRef Otherwise = "the inner loop") {
  if (!Place)
    return Otherwise.str();
  return "the " + Place->Name + (Place->Name.empty() ? "" : " ") + "loop at " +
         Place->Label;
}

static std::string nameCarrier(const Finding &F) {
  return nameLoop(F.Carrier, "an outer loop (in a caller, or unrolled)");
}

/// Says who used the line before, and what came in between.
static std::string describeReuse(const Finding &F) {
  if (!F.Source || F.Cold * 2 > F.Misses)
    return "";
  std::vector<std::string> Names;
  Names.reserve(F.Between.size());
  for (const auto &[Name, Share] : F.Between)
    Names.push_back(formatv("{0} ({1}%)", Name, std::lround(100 * Share)));
  bool IsSame =
      F.Source->Label == F.Sink.Label && F.Source->Name == F.Sink.Name;
  return formatv(
      " The cache line was last used by {0}, and about {1} of data is "
      "touched in between{2}{3}.",
      IsSame ? "the same access" : nameAccess(*F.Source),
      roundedSize(F.BytesBetween), Names.empty() ? "" : ": ", listOf(Names));
}

static std::string describeCause(const Finding &F) {
  std::string Sink = F.Sink.Name.empty() ? "The access" : F.Sink.Name;
  if (F.Kind == FindingKind::Stride || F.Caused)
    return formatv("{0} moves by about {1} in each iteration of {2}. The rest "
                   "of each cache line is not used until later iterations of "
                   "{3}.",
                   Sink, roundedSize(F.StrideBytes), nameLoop(F.Loop),
                   nameCarrier(F));
  if (F.Kind == FindingKind::LongReuse)
    return formatv("{0} uses the same data again in a later iteration of {1}.",
                   Sink, nameCarrier(F));
  if (F.Kind == FindingKind::SplitLoops)
    return Sink + " goes through data that an earlier loop went through in "
                  "the same order.";
  if (F.Kind == FindingKind::Conflict)
    return Sink + " would hit in a fully associative cache, but too many of "
                  "the lines in use fall into one set.";
  std::string Cold =
      F.Cold ? " First touches are " +
                   formatPercent(double(F.Cold) / double(F.Misses)) +
                   " of these misses."
             : "";
  if (F.Kind == FindingKind::Irregular)
    return Sink + " has no steady stride." + Cold;
  if (F.Cold == F.Misses)
    return Sink + " touches its data for the first time.";
  return Sink + " sweeps through more data than the cache keeps." + Cold;
}

static std::string describeTiling(const Finding &F) {
  std::string Text =
      F.TileRows == 1
          ? formatv("Tile {0}: cut it into strips that cover about {1} of each "
                    "array, and run all of {2} on one strip before the next.",
                    nameLoop(F.Loop), roundedSize(F.TileRowBytes),
                    nameLoop(F.Carrier, "the outer loop"))
                .str()
          : formatv("Tile the nest from {0} inward, so that it works on about "
                    "{1} rows of {2} at a time.",
                    nameLoop(F.Carrier, "the outer loop"), F.TileRows,
                    roundedSize(F.TileRowBytes))
                .str();
  if (F.Caused)
    Text += " Interchange would only move the misses to the loop's other "
            "accesses.";
  return Text;
}

static std::string describeChange(const Finding &F) {
  switch (F.Kind) {
  case FindingKind::Stride:
    return formatv(
        "Interchange the loops so that {0} is innermost, or transpose the "
        "array.{1}",
        nameLoop(F.Carrier, "the outer loop"),
        F.Caused ? " The estimate allows for " + formatCount(F.Caused) +
                       " new misses of the loop's other accesses."
                 : "");
  case FindingKind::LongReuse:
    return describeTiling(F);
  case FindingKind::SplitLoops: {
    std::vector<std::string> Names;
    Names.reserve(F.OtherLoops.size());
    for (const CodePlace &Other : F.OtherLoops)
      Names.push_back(nameLoop(Other));
    return formatv("Fuse {0} with {1}.", nameLoop(F.Loop), listOf(Names));
  }
  case FindingKind::Conflict:
    if (F.StrideBytes > F.PaddingBytes)
      return formatv("Pad each row by {0}, so that its steps of about {1} "
                     "reach different sets.",
                     roundedSize(F.PaddingBytes), roundedSize(F.StrideBytes));
    return formatv("Pad each array or row that the loop walks by {0}, so that "
                   "they start in different sets.",
                   roundedSize(F.PaddingBytes));
  case FindingKind::Irregular:
    return "No change to the loops is known to help. Smaller data may, or "
           "storing it in the order of its use.";
  case FindingKind::Streaming:
    return "No change to the loops is known to help. Smaller data would.";
  }
  llvm_unreachable("unknown kind of finding");
}

static std::string describeAdvice(const Finding &F) {
  return describeChange(F) + (F.Avoidable ? " " + Caveat.str() : "");
}

static std::string summarize(const RunResult &R) {
  const Explanation &Result = *R.Explained;
  uint64_t Avoidable = 0;
  for (const Finding &F : Result.Findings)
    Avoidable += F.Avoidable;
  std::string Text = formatv("LRU has {0} in {1}. ",
                             formatCount(Result.Misses, "miss", "misses"),
                             formatCount(R.Accesses, "access", "accesses"));
  if (!Avoidable)
    return Text + "Carl found no change to the loops that would save many.";
  return Text + "The changes that Carl found could save about " +
         formatPercent(double(Avoidable) / double(Result.Misses)) +
         " of the misses.";
}

static ArrayRef<Finding> firstFindings(const Explanation &Result,
                                       size_t Count) {
  return ArrayRef(Result.Findings).take_front(Count ? Count : SIZE_MAX);
}

void carl::printExplanation(const RunResult &R, const View &How,
                            raw_ostream &OS) {
  if (How.AsJSON)
    return printJSON(explanationToJSON(R, 0), OS);
  const Explanation &Result = *R.Explained;
  OS << "Cache: " << R.Cache.str();
  if (!R.Upper.empty())
    OS << ", behind " << R.Upper.str();
  if (!R.Memory.empty())
    OS << ", with " << R.Memory.str();
  OS << '\n';
  auto Print = [&](std::string Text, unsigned Indent = 0) {
    printWrapped(std::string(Indent, ' '), std::move(Text), Indent, OS);
  };
  Print(summarize(R));
  for (const std::string &Doubt : describeDoubts(R))
    Print("Note: " + Doubt + ".");
  for (const std::string &Note : Result.Notes)
    Print(Note);
  ArrayRef<Finding> Shown = firstFindings(Result, How.Top.value_or(5));
  for (auto [Index, F] : enumerate(Shown)) {
    OS << '\n';
    Print(formatv("{0}. {1} at {2}", Index + 1, nameOf(F.Kind), F.Sink.Label));
    Print(formatv(
              "{0} ({1} of all), {2}.", formatCount(F.Misses, "miss", "misses"),
              formatPercent(double(F.Misses) / double(Result.Misses)),
              F.Avoidable ? "about " + formatCount(F.Avoidable) + " avoidable"
                          : "none avoidable"),
          3);
    Print(describeCause(F) + describeReuse(F), 3);
    Print(describeAdvice(F), 3);
  }
  if (size_t Omitted = Result.Findings.size() - Shown.size())
    OS << '\n'
       << formatCount(Omitted, "more finding is", "more findings are")
       << " not shown; --top 0 shows all.\n";
}

static JSON toJSON(const CodePlace &Place) {
  return {{"file", Place.Location.File},
          {"line", Place.Location.Line},
          {"name", Place.Name},
          {"label", Place.Label}};
}

static JSON toJSON(const Finding &F) {
  JSON Row = {{"kind", nameOf(F.Kind)},
              {"file", F.Sink.Location.File},
              {"line", F.Sink.Location.Line},
              {"function", F.Sink.Location.Function},
              {"misses", F.Misses},
              {"avoidable", F.Avoidable},
              {"cold", F.Cold},
              {"access", toJSON(F.Sink)}};
  for (auto [Key, Place] : {std::pair("previous_access", &F.Source),
                            {"loop", &F.Loop},
                            {"carrier", &F.Carrier}})
    if (const std::optional<CodePlace> &Known = *Place)
      Row[Key] = toJSON(*Known);
  for (const CodePlace &Other : F.OtherLoops)
    Row["fuse_with"].push_back(toJSON(Other));
  for (auto [Key, Value] : {std::pair("bytes_between", F.BytesBetween),
                            {"stride_bytes", F.StrideBytes},
                            {"tile_rows", F.TileRows},
                            {"tile_row_bytes", F.TileRowBytes},
                            {"padding_bytes", F.PaddingBytes}})
    if (Value)
      Row[Key] = Value;
  for (const auto &[Name, Share] : F.Between)
    Row["between"].push_back({{"variable", Name}, {"share", Share}});
  Row["cause"] = describeCause(F) + describeReuse(F);
  Row["advice"] = describeAdvice(F);
  return Row;
}

JSON carl::explanationToJSON(const RunResult &R, size_t MaxFindings) {
  const Explanation &Result = *R.Explained;
  JSON Root = {{"version", OutputVersion}, {"cache", cacheToJSON(R.Cache)}};
  addRun(R, Root);
  Root["misses"] = Result.Misses;
  Root["summary"] = summarize(R);
  Root["notes"] = Result.Notes;
  JSON &Rows = Root["findings"] = JSON::array();
  for (const Finding &F : firstFindings(Result, MaxFindings))
    Rows.push_back(toJSON(F));
  return Root;
}
