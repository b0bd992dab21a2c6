//===- LeaseFileTest.cpp - Assignments as JSON ----------------------------===//

#include "carl/Lease/LeaseFile.h"
#include "ErrorChecks.h"
#include <nlohmann/json.hpp>

using namespace llvm;
using namespace carl;

static Expected<LeaseFile> parse(StringRef Text) {
  return parseLeaseFile({Text, "f"});
}

TEST(LeaseFile, RoundTrips) {
  Catalog Program;
  Program.Region = "k*";
  Program.Functions = {{"\xe9.c@0123abcd", "f\xff", 7}, {"", "unused", 1}};
  Program.Sites = {{0, 3, SiteKind::Store, SiteForm::Plain, {"\xe9.c", 4, 2}},
                   {NoFunction, UINT64_MAX, {}, {}, {}}};
  Assignment A({"prl", {32, 64, 4}, 2});
  A.UniformLease = 9;
  A.Sites = {{1, UINT64_MAX, 1.0 / 3}, Lease::single(8)};
  LeaseFile File = valueOf(parse(leaseFileToJSON(Program, A).dump()));
  EXPECT_EQ(File.Leases.Sites, A.Sites);
  EXPECT_TRUE(File.HasCache && File.Leases.Cache == A.Cache);
  EXPECT_EQ(File.Leases.DefaultLease, 2u);
  EXPECT_EQ(File.Leases.UniformLease, 9u);
  EXPECT_EQ(File.Program.Region, "k*");
  EXPECT_EQ(File.Program.Functions.size(), 2u);
  EXPECT_EQ(File.Program.Sites[0].Kind, SiteKind::Store);
  for (size_t I : {0, 1})
    EXPECT_EQ(File.Program.siteKey(I), Program.siteKey(I));
}

TEST(LeaseFile, NeedsOnlySites) {
  LeaseFile File = valueOf(parse(R"({"note": [], "sites": [
      {"pc": "0X1F", "lease": 8.0}, {"pc": 5, "lease": 0, "long_lease": 6,
       "long_probability": 1}]})"));
  EXPECT_FALSE(File.HasCache);
  EXPECT_EQ(File.Program.siteId(0), "0x1f");
  EXPECT_EQ(File.Leases.Sites,
            (std::vector{Lease::single(8), Lease::single(6)}));
}

TEST(LeaseFile, SaysWhatIsWrong) {
  const std::pair<const char *, const char *> Cases[] = {
      {" ", "f: the lease file is empty"},
      {"{\n\"sites\": [,\n]}", "line 2"},
      {"[]", "no \"sites\""},
      {R"({"version": 4})", "newer"},
      {R"({"format": 1})", "\"format\""},
      {R"({"cache": 8, "sites": []})", "no size"},
      {R"({"cache": {"size": "8K", "blocks": 2}, "sites": []})", "disagree"},
      {R"({"sites": [3]})", "sites[0]: no name"},
      {R"({"sites": [{"id": "main", "lease": 1}]})", "\"id\""},
      {R"({"sites": [{"pc": 1}]})", "no \"lease\""},
      {R"({"sites": [{"pc": 1, "lease": -1}]})", "whole number"},
      {R"({"sites": [{"pc": 1, "lease": 1, "long_lease": 2}]})", "half"},
      {R"({"sites": [{"pc": 1, "lease": 1, "long_probability": 2}]})", "to 1"},
      {R"({"sites": [{"pc": 1, "lease": 1}, {"id": "0x1", "lease": 2}]})",
       "sites[1]: the same site as sites[0]"}};
  for (auto [Text, Message] : Cases)
    EXPECT_TRUE(failsWith(parse(Text), Message)) << Text;
}
