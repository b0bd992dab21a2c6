//===- RunReport.cpp - All that is known of one run -----------------------===//

#include "carl/Report/RunReport.h"
#include "carl/Lease/Prediction.h"
#include "carl/Support/Files.h"
#include <cmath>

using namespace llvm;
using namespace carl;

static Expected<Trained> applyGiven(TraceFile &File,
                                    const ComparisonOptions &Options,
                                    StringRef Policy) {
  Expected<Profile> P = File.profile();
  if (!P)
    return P.takeError();
  std::optional<Assignment> Leases = Options.Given->assignTo(P->Program);
  if (!Leases)
    return fileError(Options.GivenFile,
                     "has a lease for no site of " + File.name() +
                         "; build both from one source with the same options");
  Leases->Policy = Policy;
  Leases->Upper = P->Upper;
  Leases->Cache = Options.Training.Cache;
  return Trained{std::make_shared<Profile>(std::move(*P)), std::move(*Leases)};
}

static void listSites(RunReport &Report) {
  const Profile &P = *Report.Main.Recorded;
  std::unordered_map<uint64_t, size_t> TraceSites;
  const std::optional<Comparison> &Simulated = Report.Simulated;
  for (size_t I = 0; Simulated && I != Simulated->SiteAccesses.size(); ++I)
    TraceSites[Simulated->Program.siteKey(I)] = I;

  ProgramPrediction Predicted = predict(P, Report.Main.Leases);
  for (auto [Site, Part] : enumerate(Predicted.Sites)) {
    RunReport::SiteRow Row = {
        uint32_t(Site), Part.Accesses, uint64_t(std::round(Part.Misses)), {}};
    if (Simulated) {
      size_t Index = TraceSites[P.Program.siteKey(Site)];
      for (const PolicyResult &R : Simulated->Results)
        Row.MissesByPolicy.push_back(R.Stats.SiteMisses[Index]);
      Row.Kinds = Simulated->Kinds[Index];
      Row.Misses =
          Simulated->find(Report.Main.Leases.Policy)->Stats.SiteMisses[Index];
    }
    Report.Sites.push_back(std::move(Row));
  }
  sort(Report.Sites, [](const auto &A, const auto &B) {
    return std::tie(B.Misses, A.Site) < std::tie(A.Misses, B.Site);
  });
}

static Error addCharts(Trainer &Source, const ComparisonOptions &Options,
                       RunReport &Report) {
  TraceFile &File = Source.file();
  // OPT's curve slows as it grows, and a page has no use for one without end.
  CurveOptions Wanted = {{"lru", "opt", "ful", "carl-avg", "carl-max"}};
  Wanted.MaxSize =
      std::max<uint64_t>(4096, 4 * Report.Main.Leases.Cache.Blocks);
  if (Error E = Source.profile().moveInto(Wanted.Recorded))
    return E;
  if (Error E = computeCurves(File, Wanted).moveInto(Report.Curves))
    return E;

  if (Error E = explainMisses(File, Options.Training.Cache)
                    .moveInto(Report.Explained))
    return E;

  std::vector<LeaseBook> Books;
  for (const PolicyResult &R : Report.Simulated->Results) {
    if (R.Leases && R.Stats.Vacancy && Books.size() != 2) {
      Books.push_back(*R.Leases);
      Report.Timelines.emplace_back(R.Policy, Timeline());
    }
  }
  auto Timelines = recordTimelines(File, Report.Simulated->Simulated,
                                   cacheConfig(Options.Training), Books);
  if (!Timelines)
    return Timelines.takeError();
  for (auto [Named, Each] : zip_equal(Report.Timelines, *Timelines))
    Named.second = std::move(Each);
  return Error::success();
}

Expected<RunReport> carl::buildRunReport(TraceFile *File,
                                         ComparisonOptions Options,
                                         std::optional<Trained> Main,
                                         ReportDepth Depth) {
  std::vector<std::string> &Policies = Options.Policies;
  if (none_of(Policies, takesLeases))
    Policies.push_back((Options.Given ? GivenPolicy : DefaultPolicy).str());
  std::string Policy = *find_if(Policies, takesLeases);
  // One profile of the trace serves every policy and the curves.
  std::optional<Trainer> Source;
  if (File)
    Source.emplace(*File, Options.Training);
  if (!Main)
    if (Error E = (Options.Given ? applyGiven(*File, Options, Policy)
                                 : Source->train(*findPolicy(Policy)))
                      .moveInto(Main))
      return E;

  RunReport Report;
  Report.Main = std::move(*Main);
  Report.Phases = Options.Training.Phases;
  if (File && File->hasAccesses()) {
    if (Depth == ReportDepth::Charts && count_if(Policies, takesLeases) == 1)
      Policies.insert(std::next(find(Policies, Policy)),
                      Policy == "carl" ? "prl" : "carl");
    if (!is_contained(Policies, "lru"))
      Policies.insert(Policies.begin(), "lru");
    if (!is_contained(Policies, "opt"))
      Policies.push_back("opt");
    if (!Options.Given)
      Options.Given.emplace(Report.Main.Recorded->Program, Report.Main.Leases);
    Options.GivenFor = Policy;
    Options.FindsConflicts = true;
    if (Error E = trainAndCompare(*Source, Options).moveInto(Report.Simulated))
      return E;
    if (Depth == ReportDepth::Charts)
      if (Error E = addCharts(*Source, Options, Report))
        return E;
  }
  if (Options.Given && Options.Given->Scaled)
    Report.Sizes = Options.Given->Scaled->applyTo(
        Report.Main.Leases, Report.Main.Recorded->Program,
        Report.Simulated ? ArrayRef(Report.Simulated->Sizes)
                         : ArrayRef<FunctionSizes>());
  listSites(Report);
  return Report;
}
