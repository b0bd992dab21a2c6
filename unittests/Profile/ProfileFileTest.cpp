//===- ProfileFileTest.cpp - Catalogs, files and merging ------------------===//

#include "ErrorChecks.h"
#include "TestProfiles.h"
#include "carl/Format/ProfileFormat.h"
#include "carl/Profile/CatalogMerger.h"

using namespace llvm;
using namespace carl;
using namespace std::string_literals;

static std::string bytesOf(const Profile &P) {
  std::string Bytes;
  raw_string_ostream OS(Bytes);
  writeProfile(P, OS);
  return Bytes;
}

static Expected<Profile> parse(StringRef Bytes) {
  return parseProfile({Bytes, "p"});
}

/// Not normalized: its functions, sites and scopes are out of order.
static Profile sample() {
  Profile P;
  P.LineSize = 32;
  P.Program.Region = "kernel_*";
  P.Program.Functions = {{"a.c@0123abcd", "f", 7}, {"", "main", UINT64_MAX}};
  P.Program.Sites = {{0, 3, SiteKind::Store, SiteForm::Block, {"a.c", 4, 2}},
                     {1, 0, SiteKind::Load, SiteForm::Plain, {}},
                     {1, 1, SiteKind::Load, SiteForm::Plain, {}}};
  P.Program.Scopes = {{NoFunction, 9, ScopeKind::Manual, {}},
                      {1, 0, ScopeKind::LoopNest, {"m.c", 8, 1}}};
  P.Sites = {{true, CellList({{1001, 2, 1, 1, 5}, {1003, 1, 0, 2, 127}})},
             {false, CellList({{4, 3}, {NeverReused, 1}, {4, 2}})},
             {}};
  return P;
}

TEST(FunctionId, ParsesWhatItPrints) {
  EXPECT_EQ((FunctionId{"a.c@0123abcd", "f", 0xab}).str(),
            "a.c@0123abcd:f:00000000000000ab");
  for (const FunctionId &Id :
       {FunctionId{"", "-[A b:c:]", 1}, FunctionId{"", "", 0},
        FunctionId{"x:@y\xe9%41.c@0123abcd", "f@@V1", UINT64_MAX}}) {
    std::optional<FunctionId> Parsed = FunctionId::parse(Id.str());
    ASSERT_TRUE(Parsed);
    EXPECT_EQ(std::tie(Parsed->Unit, Parsed->Symbol, Parsed->Hash),
              std::tie(Id.Unit, Id.Symbol, Id.Hash));
  }
  EXPECT_FALSE(FunctionId::parse("main:12"));
}

TEST(CatalogMerger, JoinsEqualSites) {
  Catalog Full = sample().Program, Bare;
  Bare.Functions = {Full.Functions[1], Full.Functions[0]};
  Bare.Sites = {{1, 3, SiteKind::Store, SiteForm::Block, {}}};
  CatalogMerger Merger;
  CatalogMapping Mapping;
  ASSERT_FALSE(Merger.addEncoded(Bare.encode(), Mapping));
  ASSERT_FALSE(Merger.addEncoded(Full.encode(), Mapping));
  EXPECT_EQ(Mapping.Sites, (std::vector<uint32_t>{0, 0, 1, 2}));
  EXPECT_EQ(Merger.catalog().Sites[0].Location.Line, 4u);
  Bare.Region = "other";
  EXPECT_TRUE(failsWith(Merger.add(Bare, Mapping), "region"));
}

TEST(ProfileFile, KeepsTheSectionsOfACatalog) {
  Profile P = sample();
  EXPECT_EQ(bytesOf(P)[8], 1);
  P.Program.Functions[0].AccessHash = 11;
  P.Program.Loops = {{0, 0, {"a.c", 2, 1}, "i"}, {0, 1, {"a.c", 3, 1}, "j"}};
  Site &Given = P.Program.Sites[0];
  Given.Fingerprint = UINT64_MAX;
  Given.Expression = "C[j][i]";
  Given.Variable = "C";
  Given.Location.Function = "inner";
  Given.InlinedAt = {{"b.c", 9, 3, "f"}};
  Given.Loop = 2;
  Given.Strides = {-800, Site::UnknownStride};
  EXPECT_EQ(bytesOf(P)[8], 2);
  ASSERT_FALSE(mergeProfiles(P, Profile(P)));

  // Sorting puts main and its site first.
  Catalog Read = valueOf(parse(bytesOf(P))).Program;
  EXPECT_EQ(Read.Functions[1].AccessHash, 11u);
  const Site &S = Read.Sites[1];
  EXPECT_EQ(S.Fingerprint, UINT64_MAX);
  EXPECT_EQ(S.Expression + S.Variable + S.Location.Function, "C[j][i]Cinner");
  EXPECT_EQ(S.InlinedAt.at(0).File + S.InlinedAt.at(0).Function, "b.cf");
  EXPECT_EQ(S.Strides, (std::vector<int64_t>{-800, Site::UnknownStride}));
  ASSERT_EQ(Read.Loops.size(), 2u);
  const SourceLoop &Inner = Read.Loops.at(S.Loop - 1);
  EXPECT_EQ(Inner.Function, 1u);
  EXPECT_EQ(Inner.Counter + Read.Loops.at(Inner.Parent - 1).Counter, "ji");
}

/// A function with two loops, and one that only makes a call in a loop.
static Catalog withFacts(StringRef Name) {
  Catalog Part;
  Part.Functions = {{"", Name.str(), 1}, {"", "shared", 2}};
  Part.Loops = {{0, 0, {}, "i", 1, Recurrence::None, {2}},
                {0, 0, {}, "j", 8, Recurrence::RoundedReduction},
                {1, 0, {}, "k"}};
  Part.Layouts = {{Name.str(), 4},
                  {"Node", 16, {{"key", 0, 4, 4}, {"next", 8, 8, 8}}}};
  Site &S = Part.Sites.emplace_back();
  S.Function = 0;
  S.Facts = {AddressKind::Indirect, "q[i]", 0, 3, 8, 12, 2, {1}};
  Part.Calls = {{1,
                 CallKind::Scan,
                 "strlen",
                 {"h.h", 3, 1, "size"},
                 {{"a.c", 9, 2, "shared"}},
                 3,
                 {true},
                 "names[k]"},
                {0, CallKind::Wait, "sem_wait"}};
  return Part;
}

TEST(CatalogMerger, KeepsFactsAndCalls) {
  CatalogMerger Merger;
  CatalogMapping Mapping;
  ASSERT_FALSE(Merger.addEncoded(withFacts("f").encode(), Mapping));
  EXPECT_EQ(Merger.catalog().encode(), withFacts("f").encode());
  ASSERT_FALSE(Merger.addEncoded(withFacts("g").encode(), Mapping));
  const Catalog &Both = Merger.catalog();

  ASSERT_EQ(Both.Layouts.size(), 3u);
  const SiteFacts &Facts = Both.Sites.at(1).Facts;
  EXPECT_EQ(std::tie(Facts.Address, Facts.Lead, Facts.Subscript,
                     Facts.ElementBytes, Facts.Work, Facts.Layout),
            std::tuple(AddressKind::Indirect, "q[i]", 3u, 8u, 12u, 2u));
  EXPECT_EQ(Both.Layouts[1].Fields.at(Facts.Fields.at(0)).Name, "next");
  ASSERT_EQ(Both.Loops.size(), 5u);
  EXPECT_EQ(Both.Loops[3].Needs, std::vector<uint32_t>{5});
  EXPECT_EQ(Both.Loops[4].Factor, 8u);
  EXPECT_EQ(Both.Loops[4].Carries, Recurrence::RoundedReduction);
  EXPECT_EQ(Mapping.Calls, (std::vector<uint32_t>{0, 1, 0, 2}));
  EXPECT_EQ(Both.Calls.at(2).Function, 2u);
  const Call &Scan = Both.Calls[0];
  EXPECT_EQ(Scan.Callee + Scan.Lead + Scan.Location.Function +
                Scan.InlinedAt.at(0).File,
            "strlennames[k]sizea.c");
  EXPECT_EQ(Scan.Varies, std::vector<bool>{true});
}

TEST(CatalogMerger, RefusesFactsThatDoNotFit) {
  for (auto *Damage :
       {+[](Catalog &C) { C.Sites[0].Facts.Layout = 3; },
        +[](Catalog &C) { C.Sites[0].Facts.Fields = {2}; },
        +[](Catalog &C) { C.Sites[0].Facts.LeadDepth = 1; },
        +[](Catalog &C) { C.Sites[0].Loop = 3; },
        +[](Catalog &C) { C.Layouts[1].Fields[1].Offset = 2; },
        +[](Catalog &C) { C.Layouts[1].Fields[1].Bytes = 9; },
        +[](Catalog &C) { C.Layouts[1].Fields[1].Alignment = 0; },
        +[](Catalog &C) { C.Loops[0].Needs = {4}; },
        +[](Catalog &C) { C.Calls[0].Function = 2; },
        +[](Catalog &C) { C.Calls[0].Loop = 4; },
        +[](Catalog &C) { C.Calls[0].Varies.clear(); }}) {
    Catalog Part = withFacts("f");
    Damage(Part);
    EXPECT_TRUE(failsWith(decodeCatalog(Part.encode()).takeError(), "damaged"));
  }
}

TEST(ProfileFile, DropsWhatOnlyAdviceNeeds) {
  Profile P;
  P.Program = withFacts("f");
  P.Sites = {{false, CellList({{4, 3}})}};
  ASSERT_FALSE(normalize(P));
  Catalog Bare = withFacts("f");
  Bare.Functions.pop_back();
  Bare.Loops = {{0, 0, {}, "i"}, {0, 0, {}, "j"}};
  Bare.Sites[0].Facts = {};
  Bare.Layouts.clear();
  Bare.Calls.clear();
  EXPECT_EQ(P.Program.encode(), Bare.encode());
}

TEST(ProfileFile, NormalizesAndRoundTrips) {
  Profile P = valueOf(parse(bytesOf(sample())));
  ASSERT_EQ(P.Sites.size(), 2u);
  EXPECT_EQ(P.Program.siteId(0), "main:ffffffffffffffff:0");
  EXPECT_EQ(P.Program.Sites[1].Location.File, "a.c");
  EXPECT_EQ(P.Sites[0].Cells.unpack().back().Count, 5u);
  // Two intervals that sum to 2001 now share the bin's longest, 1003.
  Cell C = P.Sites[1].Cells.unpack().back();
  EXPECT_EQ(C.Interval, 1003u);
  EXPECT_EQ(C.Slack, 5u);
  EXPECT_EQ(P.Program.Scopes[C.Scope - 1].Kind, ScopeKind::Manual);
  EXPECT_EQ(bytesOf(valueOf(parse(bytesOf(P)))), bytesOf(P));
}

TEST(ProfileFile, FollowsTheFormat) {
  std::string Bytes = "CARLPROF\1\0\0\0\x40\1\0"
                      "\1\x0c\0\0\0\1\0\x2a\1\0\0\0\0\0"
                      "\2\0\0\0\1\x09\7\3\0"
                      "\0"s;
  uint64_t Sum = carlChecksum(CARL_CHECKSUM_SEED,
                              StringRef(Bytes).bytes_begin(), Bytes.size());
  for (int I = 0; I != 8; ++I)
    Bytes += char(Sum >> 8 * I);
  Profile P = profileOf({{{7, 3, 0, 0, 9}}});
  P.Program.Sites[0].Ordinal = 42;
  P.Program.Sites[0].Kind = SiteKind::Store;
  EXPECT_EQ(bytesOf(P), Bytes);
}

TEST(ProfileFile, SaysWhatIsWrong) {
  std::string Bytes = bytesOf(sample());
  EXPECT_TRUE(failsWith(parse(""), "p: the profile is empty"));
  EXPECT_TRUE(failsWith(parse("int main"), "not a Carl profile"));
  EXPECT_TRUE(failsWith(parse(Bytes + "x"), "damaged"));
  for (size_t Size = 1; Size != Bytes.size(); ++Size)
    EXPECT_TRUE(failsWith(parse(Bytes.substr(0, Size)), "truncated")) << Size;
  for (size_t Bit = 0; Bit != 8 * Bytes.size(); ++Bit) {
    std::string Flipped = Bytes;
    Flipped[Bit / 8] ^= 1 << Bit % 8;
    EXPECT_TRUE(failsWith(parse(Flipped), "p: ")) << Bit;
  }
  Bytes[8] = CarlNewestProfileVersion + 1;
  EXPECT_TRUE(failsWith(parse(Bytes), "newer"));
}

TEST(MergeProfiles, AddsInEitherOrder) {
  Profile A = valueOf(parse(bytesOf(sample()))), B = profileOf({{{2, 10}}});
  EXPECT_TRUE(failsWith(mergeProfiles(A, B), "line size"));
  B.LineSize = A.LineSize;
  EXPECT_TRUE(failsWith(mergeProfiles(A, B), "region"));
  B.Program.Region = A.Program.Region;
  Profile AB = A, BA = B;
  ASSERT_FALSE(mergeProfiles(AB, B));
  ASSERT_FALSE(mergeProfiles(BA, A));
  EXPECT_EQ(bytesOf(AB), bytesOf(BA));
  ASSERT_FALSE(mergeProfiles(AB, A));
  EXPECT_EQ(AB.Sites.size(), 3u);
  EXPECT_EQ(AB.accesses(), 9u + 10 + 9);
}

TEST(MergeProfiles, RefusesOverflow) {
  Profile P = profileOf({{{2, uint64_t(1) << 63}}});
  EXPECT_TRUE(failsWith(mergeProfiles(P, P), "64 bits"));
  EXPECT_EQ(P.accesses(), uint64_t(1) << 63);
}

static Profile filteredSample() {
  Profile P = sample();
  P.Upper = {{{32768, 8, "lru"}, {96, 0, "ship++"}}, /*WriteBacks=*/true};
  P.IssuedAccesses = 1000;
  return P;
}

TEST(ProfileFile, OnlyUpperLevelsNeedVersionTwo) {
  EXPECT_EQ(bytesOf(sample())[8], 1);
  std::string Bytes = bytesOf(filteredSample());
  EXPECT_EQ(Bytes[8], 2);
  Profile P = valueOf(parse(Bytes));
  EXPECT_EQ(P.Upper.str(), "32K:8:lru and 96:0:ship++, with write-backs");
  EXPECT_EQ(P.programAccesses(), 1000u);
  for (size_t Size = 1; Size != Bytes.size(); ++Size)
    EXPECT_TRUE(failsWith(parse(Bytes.substr(0, Size)), "truncated")) << Size;
}

TEST(ProfileFile, RefusesAnImpossibleUpperLevel) {
  Profile P = filteredSample();
  P.Upper.Levels[1].Ways = 2;
  EXPECT_TRUE(failsWith(parse(bytesOf(P)), "damaged"));
}

TEST(ProfileFile, MergesOnlyBehindTheSameLevels) {
  Profile P = valueOf(parse(bytesOf(filteredSample()))), Other = P;
  ASSERT_FALSE(mergeProfiles(P, Other));
  EXPECT_EQ(P.Upper, Other.Upper);
  EXPECT_EQ(P.IssuedAccesses, 2000u);
  Other.Upper.WriteBacks = false;
  EXPECT_TRUE(failsWith(mergeProfiles(P, Other), "same upper levels"));
  Other.Upper = {};
  EXPECT_TRUE(failsWith(mergeProfiles(P, Other), "behind no cache"));
}
