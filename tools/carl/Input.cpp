//===- Input.cpp - Opens the files that a command line names --------------===//

#include "Input.h"
#include "carl/Board/LeaseForms.h"
#include "carl/Board/Samples.h"
#include "carl/Driver/Live.h"
#include "carl/Support/Outputs.h"
#include "carl/Trace/LineReader.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Program.h"

using namespace llvm;
using namespace carl;

Error Input::findFormat() {
  StringRef Name = Values.Format;
  Format = findTraceFormat(Name, inputFormats());
  Values.Board |= Format && Format->IsFromBoard;
  if (Format || Name.empty() || Name.equals_insensitive("profile"))
    return Error::success();
  auto Names = map_range(inputFormats(), std::mem_fn(&TraceFormat::Name));
  return usageError("--format: unknown format '" + Name +
                    "'; use one of: profile, " + join(Names, ", "));
}

Error Input::openBinary() {
  if (Program || Values.BinaryFile.empty())
    return Error::success();
  return Binary::open(Values.BinaryFile).moveInto(Program);
}

Expected<std::optional<LeaseTable>> Input::table() {
  if (Error E = openBinary())
    return E;
  return Program ? Program->findTable() : std::nullopt;
}

Expected<SiteAddressMap> Input::siteAddresses() {
  std::optional<LeaseTable> Table;
  if (Error E = table().moveInto(Table))
    return E;
  return Table ? std::move(Table->Addresses) : SiteAddressMap();
}

static Expected<GivenLeases> markSites(StringRef PCs) {
  Catalog Program;
  for (const std::string &Text : splitList(PCs))
    if (!parseHex(Text, Program.Sites.emplace_back().Ordinal))
      return usageError("--mru-sites: '" + Text + "' is not a hex number");
  Assignment Marks;
  Marks.Policy = GivenMarksPolicy;
  Marks.Sites.assign(Program.Sites.size(), {0, 0, 0, MRUMark::Always});
  return GivenLeases{LeaseBook(Program, Marks), "--mru-sites"};
}

Expected<GivenLeases> Input::leases() {
  if (!Values.MRUSites.empty())
    return Values.LeaseFile.empty()
               ? markSites(Values.MRUSites)
               : usageError("give --leases or --mru-sites, not both");
  if (!Values.LeaseFile.empty()) {
    Expected<LeaseFile> Read = readAnyLeases(Values.LeaseFile);
    if (!Read)
      return Read.takeError();
    return GivenLeases{Read->book(), Values.LeaseFile,
                       Read->HasCache ? std::optional(Read->Leases.Cache)
                                      : std::nullopt};
  }
  std::optional<LeaseTable> Table;
  if (Error E = table().moveInto(Table))
    return E;
  if (Table)
    return GivenLeases{*Table, Values.BinaryFile, Table->Cache};
  if (Program && splitList(Values.Policy) != splitList(policy::LRU))
    warn(Values.BinaryFile +
         ": has no lease table, so any leases are assigned from the trace");
  return GivenLeases();
}

Error Input::addImage(TraceOptions &Options) {
  if (Error E = openBinary())
    return E;
  if (Program)
    Options.Locate = [this](Catalog &Names) { Program->locateSites(Names); };
  if (!Program || !hasFormat({"lackey"})) {
    if (Values.LoadAddress ||
        (!Values.Region.empty() && Format && !hasFormat({"carl"})))
      return usageError("--region and --load-address need --format lackey and "
                        "the --binary that was traced");
    if (!Program || !Format || !Format->IsFromBoard) {
      Options.RecordedRegion = Values.Region;
      return Error::success();
    }
  }
  Expected<ProgramImage> Image =
      Program->image(Values.Region, Values.BinaryFile);
  if (!Image)
    return Image.takeError();
  if (Values.LoadAddress)
    Image->Bias = Values.LoadAddress;
  Options.Image = std::make_shared<ProgramImage>(std::move(*Image));
  return Error::success();
}

/// Finds the mistakes that would waste a run, or cut it short.
static Error checkBeforeRun(const Settings &Values) {
  if (Error E = checkFolderOf(Values.OutputFile))
    return E;
  // Given leases bring a cache of their own.
  if (!Values.LeaseFile.empty() || !Values.BinaryFile.empty())
    return Error::success();
  return resolve(Values).takeError();
}

Expected<std::unique_ptr<TraceFile>>
Input::start(StringRef Name, TraceOptions Options, bool ManyPasses) {
  if (!Values.Format.empty())
    return usageError("--live reads no file; drop --format");
  if (Error E = checkBeforeRun(Values))
    return E;
  ErrorOr<std::string> Path = sys::findProgramByName(Name);
  if (!Path)
    return fileError(Name, "no such program; give its path, as in ./" + Name);
  Process Run = {*Path, {Name.str()}};
  append_range(Run.Arguments, Values.ProgramArgs);
  for (StringRef Word :
       concat<const std::string>(ArrayRef(*Path), Values.ProgramArgs))
    if (Error E = Word == "-" ? Error::success() : noteInput(Word))
      return E;
  return runLive(std::move(Run), Name, Values, std::move(Options), ManyPasses);
}

Expected<std::unique_ptr<TraceFile>>
Input::open(StringRef Path, bool ManyPasses, bool Explains) {
  if (Error E = findFormat())
    return E;
  TraceOptions Options = {Format, uint32_t(Values.LineSize.value_or(0)),
                          nullptr, ""};
  Options.Radix = Values.Radix;
  if (!Values.TopByte.empty())
    Options.Top = Values.TopByte == "tag" ? TopByte::Tag : TopByte::Address;
  Options.Warn = warn;
  Options.Explains = Explains;
  if (Options.Radix && !hasFormat({"text", "txt"}))
    warn("--radix has no effect without --format text");
  if (Options.Top && (!Format || Format->IsFromBoard ||
                      hasFormat({"carl", "objects", "oracle"})))
    warn("--top-byte has no effect on this format");
  if (Values.UpperWriteBacks && Values.UpperLevels.empty())
    warn("--upper-write-backs has no effect without --upper");
  if (Values.BlindPrefetches && Values.Prefetchers.empty() &&
      !(Format && Format->NamesKinds))
    warn("--blind-prefetches has no effect without --prefetch");
  if (Error E = Values.memory().check(Values.upper()))
    return asUsageError(std::move(E));
  if (Error E = addImage(Options))
    return E;
  if (Values.IsLive)
    return start(Path, std::move(Options), ManyPasses);
  auto File =
      TraceFile::open(Path, std::move(Options), TraceFile::Passes(ManyPasses));
  if (!File)
    return File;
  if (!Values.UpperLevels.empty())
    if (Error E = (*File)->setUpper(Values.upper()))
      return E;
  if (!Values.memory().empty() && !(*File)->hasAccesses())
    return fileError(Path, "does not list each access, which --prefetch and "
                           "--random-pages need; give a trace");
  // An exported trace is one stream.
  if (is_contained({"champsim", "text"}, Values.Form))
    (*File)->shareCache();
  if (ThreadModel Threads = (*File)->threads(); Threads.Count > 1)
    errs() << "carl: note: " << Path << ": read " << Threads.str() << '\n';
  return File;
}

Expected<std::shared_ptr<const Profile>>
Input::readAll(ArrayRef<std::string> Paths) {
  // With "FILE*", a shell names the threads that FILE already stands for.
  StringSet<> Whole;
  std::shared_ptr<Profile> Sum;
  auto IsLaterThread = [&](StringRef Path) {
    auto [First, Number] = Path.rsplit(".t");
    return !Number.empty() && all_of(Number, isDigit) &&
           is_contained(Paths, First);
  };
  SmallVector<StringRef> Ordered(
      make_filter_range(Paths, std::not_fn(IsLaterThread)));
  copy_if(Paths, std::back_inserter(Ordered), IsLaterThread);
  for (StringRef Path : Ordered) {
    if (IsLaterThread(Path) && Whole.contains(Path.rsplit(".t").first))
      continue;
    auto File = open(Path);
    auto Part = File ? Study(**File).profile() : File.takeError();
    if (!Part || Paths.size() == 1)
      return Part;
    if ((*File)->threads().Count > 1)
      Whole.insert(Path);
    if (!Sum)
      Sum = std::make_shared<Profile>(**Part);
    else if (Error E = mergeProfiles(*Sum, **Part))
      return fileError(Path, toString(std::move(E)));
  }
  return Sum;
}
