//===- Options.cpp - Options that several commands share ------------------===//

#include "Options.h"
#include "carl/Support/Files.h"
#include "carl/Support/FunctionPattern.h"
#include "carl/Trace/TraceReader.h"

using namespace llvm;
using namespace carl;

static constexpr uint64_t DefaultTop = 20;

void carl::addLineSizeOption(OptionParser &Parser,
                             std::optional<uint64_t> &LineSize) {
  Parser.add("--line-size", "BYTES",
             "Size of a line (default: the profile's, or " +
                 Twine(CacheGeometry().LineSize) + ")",
             [&LineSize](StringRef Text) -> Error {
               if (Error E = parseSize(Text).moveInto(LineSize))
                 return E;
               return CacheGeometry::create("", 1, *LineSize, 0).takeError();
             });
}

void carl::addRegionOption(OptionParser &Parser, std::string &Region) {
  Parser.add("--region", "GLOB",
             "Count only while a matching function is running",
             [&Region](StringRef Text) {
               Region = Text;
               return FunctionPattern::create(Text).takeError();
             });
}

void CacheOptions::addTo(OptionParser &Parser) {
  Parser.add("--cache-size", "SIZE",
             "Size of the cache, as in 4096 or 32K (default: " +
                 formatSize(CacheGeometry().bytes()) + ")",
             Size);
  Parser.add("--cache-blocks", "N", "Size of the cache in lines", Blocks);
  addLineSizeOption(Parser, LineSize);
  Parser.add("--ways", "N", "Lines in a set (default: 0, fully associative)",
             Ways);
}

Expected<CacheGeometry> CacheOptions::geometry(uint32_t DefaultLineSize) const {
  if (!Size.empty() && Blocks)
    return usageError("give --cache-size or --cache-blocks, not both");
  std::string Bytes =
      Size.empty() && !Blocks ? formatSize(CacheGeometry().bytes()) : Size;
  Expected<CacheGeometry> Cache = CacheGeometry::create(
      Bytes, Blocks.value_or(0), LineSize.value_or(DefaultLineSize),
      Ways.value_or(0));
  if (!Cache)
    return asUsageError(Cache.takeError());
  return Cache;
}

void PolicyOptions::addTo(OptionParser &Parser) {
  AssignOptions Defaults;
  Parser.add("--policy", "NAME",
             "carl, prl or ful (default: " + Defaults.Policy + ")", Policy);
  Parser.add("--phases", "N",
             "Phases that prl budgets for (default: " + Twine(Defaults.Phases) +
                 ")",
             Phases);
  Parser.add("--uniform-lease", "N",
             "The lease under ful, and of sites with no profile", UniformLease);
}

Expected<AssignOptions>
PolicyOptions::resolve(const CacheGeometry &Cache) const {
  AssignOptions Options;
  Options.Cache = Cache;
  Options.UniformLease = UniformLease;
  if (!Policy.empty())
    Options.Policy = StringRef(Policy).lower();
  if (Phases > UINT_MAX)
    return usageError("--phases: " + Twine(*Phases) + " is too many");
  Options.Phases = Phases.value_or(Options.Phases);
  if (Error E = validate(Options))
    return asUsageError(std::move(E));
  return Options;
}

void InputOptions::addTo(OptionParser &Parser) {
  std::string Help =
      "What the input is:\n  profile: a .carlprof file (default)";
  std::string Names = "profile";
  for (const TraceFormat &Known : traceFormats()) {
    Help += ("\n  " + Known.Name + ": " + Known.Description).str();
    Names += (", " + Known.Name).str();
  }
  Parser.add("--format", "NAME", Help, [this, Names](StringRef Text) -> Error {
    Format = Text.equals_insensitive("profile") ? "" : Text;
    if (Format.empty() || findTraceFormat(Format))
      return Error::success();
    return createStringError("unknown format '" + Text +
                             "'; use one of: " + Names);
  });
}

Expected<Profile> InputOptions::read(StringRef Path,
                                     std::optional<uint64_t> LineSize) const {
  if (!Format.empty()) {
    auto Trace =
        openTrace(Path, Format, LineSize.value_or(CacheGeometry().LineSize));
    if (!Trace)
      return Trace.takeError();
    return profileTrace(**Trace);
  }
  Expected<Profile> P = readProfile(Path);
  if (P && LineSize && *LineSize != P->LineSize)
    return fileError(
        Path, "recorded with a line size of " + Twine(P->LineSize) + ", not " +
                  Twine(*LineSize) + "; drop --line-size or record it again");
  return P;
}

Expected<Profile>
InputOptions::readAll(ArrayRef<std::string> Paths,
                      std::optional<uint64_t> LineSize) const {
  Expected<Profile> Sum = read(Paths.front(), LineSize);
  if (!Sum)
    return Sum;
  for (StringRef Path : Paths.drop_front()) {
    Expected<Profile> Part = read(Path, LineSize);
    if (!Part)
      return Part;
    if (Error E = mergeProfiles(*Sum, *Part))
      return fileError(Path, toString(std::move(E)));
  }
  return Sum;
}

void ReportOptions::addTo(OptionParser &Parser) {
  Parser.addFlag("--json", "Print JSON, with every site", JSON);
  Parser.add("--top", "N",
             "Sites to list as text, or 0 for all (default: " +
                 Twine(DefaultTop) + ")",
             Top);
}

size_t ReportOptions::maxSites() const { return Top.value_or(DefaultTop); }
