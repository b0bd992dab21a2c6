//===- Advice.cpp - A finding in words ------------------------------------===//

#include "Parts.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include <cmath>

using namespace llvm;
using namespace carl;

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

static std::string nameLoop(const std::optional<CodePlace> &Place,
                            StringRef Otherwise = "the inner loop") {
  return Place ? Place->asLoop() : Otherwise.str();
}

static std::string nameAccess(const Finding &F, StringRef Otherwise) {
  return F.Sink.Name.empty() ? Otherwise.str() : F.Sink.Name;
}

/// Says who used the line before, and what came in between.
static std::string describeReuse(const Finding &F) {
  if (!F.Source || !F.BytesBetween || F.Cold * 2 > F.Misses)
    return "";
  std::vector<std::string> Names;
  Names.reserve(F.Between.size());
  for (const auto &[Name, Share] : F.Between)
    Names.push_back(formatv("{0} ({1}%)", Name, std::lround(100 * Share)));
  bool IsSame =
      F.Source->Label == F.Sink.Label && F.Source->Name == F.Sink.Name;
  return formatv(" The cache line was last used by {0}, and about {1} of data "
                 "is touched in between{2}{3}.",
                 IsSame ? "the same access" : F.Source->asAccess(),
                 roundedSize(F.BytesBetween), Names.empty() ? "" : ": ",
                 listOf(Names));
}

static std::string describePattern(const Finding &F) {
  std::string Sink = nameAccess(F, "The access");
  std::string Carrier =
      nameLoop(F.Carrier, "an outer loop (in a caller, or unrolled)");
  std::string Cold = F.Cold * 100 >= F.Misses
                         ? " First touches are " +
                               formatPercent(ratio(F.Cold, F.Misses)) +
                               " of these misses."
                         : "";
  switch (F.Kind) {
  case FindingKind::Stride:
  case FindingKind::LongReuse:
    if (F.Kind == FindingKind::LongReuse && !F.CrossesRows)
      return formatv(
          "{0} uses the same data again in a later iteration of {1}.", Sink,
          Carrier);
    return formatv("{0} moves by about {1} in each iteration of {2}. The rest "
                   "of each cache line is not used until later iterations of "
                   "{3}.",
                   Sink, roundedSize(F.StrideBytes), nameLoop(F.Loop), Carrier);
  case FindingKind::SplitLoops:
    return Sink + " goes through data that an earlier loop went through in "
                  "the same order.";
  case FindingKind::Conflict:
    return Sink + " would hit in a fully associative cache, but too many of "
                  "the lines in use fall into one set.";
  case FindingKind::UnusedBytes:
    return formatv("Only {0} of each line that {1} fetches is used{2}{3}.",
                   formatPercent(F.UsedShare), nameAccess(F, "the access"),
                   F.Fields.empty() ? "" : ", for ", listOf(F.Fields));
  case FindingKind::FalseSharing:
    return formatv("One thread writes {0} while another uses {1}. They are "
                   "different bytes of one cache line, which the threads keep "
                   "taking from each other.",
                   F.Sink.asAccess(), F.Source.value_or(F.Sink).asAccess());
  case FindingKind::Indirect:
    return Sink + " has no steady stride, because its address comes from other "
                  "data.";
  case FindingKind::Irregular:
    return Sink + " has no steady stride." + Cold;
  case FindingKind::Streaming:
    return F.Cold == F.Misses
               ? Sink + " touches its data for the first time."
               : Sink + " sweeps through more data than the cache keeps." +
                     Cold;
  }
  llvm_unreachable("unknown kind of finding");
}

std::string carl::describeCause(const Finding &F) {
  return describePattern(F) + describeReuse(F);
}

/// The change as an order, with no capital and no full stop.
static std::string describeChange(const Change &C, const Finding &F,
                                  uint32_t LineSize) {
  std::string Names = listOf(C.Names),
              Outer = nameLoop(C.Other, "the outer loop");
  switch (C.Kind) {
  case ChangeKind::None:
    return "";
  case ChangeKind::Interchange:
    return "interchange the loops so that " + Outer + " is innermost" +
           (C.GoesAlongRows ? " and can be vectorized" : "");
  case ChangeKind::Tile:
    if (C.TileRows == 1)
      return formatv("tile {0}: cut it into strips that cover about {1} of "
                     "each array, and run all of {2} on one strip before the "
                     "next",
                     nameLoop(C.Loop), roundedSize(C.TileRowBytes), Outer);
    return formatv("tile the nest from {0} inward, so that it works on about "
                   "{1} rows of {2} at a time",
                   Outer, C.TileRows, roundedSize(C.TileRowBytes));
  case ChangeKind::Fuse:
    return formatv("fuse {0} with {1}", nameLoop(C.Loop), Outer);
  case ChangeKind::Pad:
    if (F.StrideBytes > C.PaddingBytes)
      return formatv("pad each row by {0}, so that its steps of about {1} "
                     "reach different sets",
                     roundedSize(C.PaddingBytes), roundedSize(F.StrideBytes));
    return formatv("pad each array or row that the loop walks by {0}, so that "
                   "they start in different sets",
                   roundedSize(C.PaddingBytes));
  case ChangeKind::Split:
    return formatv("split {0} off {1} into a separate array, whose elements "
                   "take {2} and not {3}",
                   Names, C.Subject, roundedSize(C.NewBytes),
                   roundedSize(C.OldBytes));
  case ChangeKind::Reorder:
    return formatv("reorder the fields of {0} so that {1} lie side by side, in "
                   "{2} of its {3}",
                   C.Subject, Names, C.NewBytes, roundedSize(C.OldBytes));
  case ChangeKind::Pack:
    return formatv("pack {0} from {1} into {2}, by putting its fields in the "
                   "order of their alignment, the largest first",
                   C.Subject, C.OldBytes, roundedSize(C.NewBytes));
  case ChangeKind::Compact:
    return "store the bytes that the loop uses side by side, in a separate "
           "array";
  case ChangeKind::Separate:
    if (C.GoesAlongRows)
      return formatv(
          "give each thread runs of neighbouring elements that fill whole "
          "lines of {0} bytes, and not elements that lie between another's",
          LineSize);
    return formatv(
        "give each thread a cache line of its own for {0}{1}{2}: put {3} of "
        "padding between theirs, or start each at a multiple of {4} bytes",
        Names.empty() ? "its data" : Names, C.Subject.empty() ? "" : " in ",
        C.Subject, roundedSize(C.PaddingBytes), LineSize);
  case ChangeKind::Prefetch:
    return formatv("prefetch in {0}: load {1} {2} iterations ahead, work out "
                   "the address from it, and pass that to __builtin_prefetch",
                   nameLoop(C.Loop), C.Subject, C.Distance)
               .str() +
           (C.GoesAlongRows ? ", for each line of the row" : "");
  case ChangeKind::Merge:
    return formatv("merge {0}, which are read at the same index, into one "
                   "array of structures of {1}",
                   Names, roundedSize(C.NewBytes));
  }
  llvm_unreachable("unknown kind of change");
}

/// The change in a few words, as the subject of a sentence.
static std::string nameChange(const Change &C) {
  std::string Outer = nameLoop(C.Other, "the outer loop");
  switch (C.Kind) {
  case ChangeKind::Interchange:
    return "Interchange with " + Outer;
  case ChangeKind::Tile:
    return "Tiling " + Outer;
  case ChangeKind::Fuse:
    return "Fusing " + nameLoop(C.Loop) + " with " + Outer;
  case ChangeKind::Pad:
    return "More padding";
  case ChangeKind::Prefetch:
    return "A prefetch";
  case ChangeKind::Merge:
    return "Merging " + listOf(C.Names);
  default:
    return "Another layout of " + (C.Subject.empty() ? "the data" : C.Subject);
  }
}

std::string carl::describeSaving(const Change &C, const Explanation &Whole) {
  std::vector<std::string> Parts;
  if (C.AvoidableCycles)
    Parts.push_back(formatPercent(ratio(C.AvoidableCycles, Whole.Cycles)) +
                    " of the time" +
                    (C.Kind == ChangeKind::Interchange && C.GoesAlongRows
                         ? " (partly by vectorizing)"
                         : ""));
  if (C.Avoidable)
    Parts.push_back(formatCount(C.Avoidable, "miss", "misses"));
  return "about " + listOf(Parts);
}

std::string carl::describeAdvice(const Finding &F, const RunResult &R) {
  // Each of these lists can be long in a real program.
  constexpr size_t MostNamed = 2;
  auto Order = [&](const Change &C) {
    return describeChange(C, F, R.Cache.LineSize);
  };
  std::string Text = Order(F.Advised) + ".";
  Text.front() = toUpper(Text.front());
  if (F.Advised.Kind == ChangeKind::None)
    Text = F.Kind == FindingKind::Irregular
               ? "Carl has no change to advise. Smaller data may help, or "
                 "storing it in the order of its use."
               : "Carl has no change to advise. Smaller data would help.";
  if (F.Advised.Caused)
    Text += " The estimate allows for " + formatCount(F.Advised.Caused) +
            " new misses of the loop's other accesses.";
  if (!F.Advised.Checked.empty())
    Text += " " + F.Advised.Checked;
  for (const Change &Other : ArrayRef(F.Alternatives).take_front(MostNamed))
    Text += " Or else " + Order(Other) +
            (Other.Avoidable || Other.AvoidableCycles
                 ? ", which would save " + describeSaving(Other, *R.Explained)
                 : "") +
            ".";
  for (const Change &Other : ArrayRef(F.Rejected).take_front(MostNamed))
    Text += " " + nameChange(Other) + " is not advised. " + Other.Checked;
  return Text;
}

std::string carl::describeCover(const Finding &F) {
  constexpr size_t MostNamed = 4;
  auto List = [&](ArrayRef<Finding::Part> Parts, auto Name) {
    std::vector<std::string> Items;
    for (const Finding::Part &Each : Parts.take_front(MostNamed))
      if (Items.empty() || Each.Misses * 100 >= F.Misses)
        Items.push_back(
            Name(Each) +
            (Parts.size() > 1
                 ? " (" + formatPercent(ratio(Each.Misses, F.Misses)) + ")"
                 : ""));
    if (Parts.size() > Items.size())
      Items.push_back(formatCount(Parts.size() - Items.size()) + " more");
    return listOf(Items);
  };
  std::string Text =
      "The count covers " + List(F.Lines, [](const Finding::Part &Line) {
        return Line.Place.value_or(CodePlace()).Label;
      });
  if (any_of(F.Data,
             [](auto &Data) { return !Data.Name.empty() || Data.Place; }))
    Text += ", on " + List(F.Data, [](const Finding::Part &Data) {
              return (Data.Name.empty() ? "data" : Data.Name) +
                     (Data.Place ? " allocated at " + Data.Place->Label : "");
            });
  return Text + ".";
}
