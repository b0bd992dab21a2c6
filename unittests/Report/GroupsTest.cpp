//===- GroupsTest.cpp - Tests of grouping sites ---------------------------===//

#include "carl/Report/Groups.h"
#include "carl/Report/Describe.h"
#include "carl/Support/FunctionPattern.h"
#include "llvm/ADT/StringExtras.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace carl;

namespace {

/// main has inlined two copies of total, whose loop at line 6 reads a vector at
/// line 7. It also calls std::fill at line 22, and has a site with no location.
class GroupsTest : public testing::Test {
protected:
  GroupsTest() {
    const std::string Headers = "/usr/bin/../lib/gcc/14/../../include/c++/14/";
    SourceLocation Index = {Headers + "stl_vector.h", 1131, 9, "operator[]"};
    SourceLocation Sum = {"/usr/src/include/s.h", 7, 12, "total"};
    SourceLocation Fill = {Headers + "stl_algobase.h", 952, 2, "fill"};
    auto InMain = [](uint32_t Line) {
      return SourceLocation{"/m.cpp", Line, 3, "main"};
    };
    Program.Functions = {{"", "main"}};
    Program.Loops = {{0, 0, {Sum.File, 6, 3}, "I"},
                     {0, 0, {Sum.File, 6, 3}, "I"},
                     {0, 0, {Fill.File, 951, 7}, "__first"}};
    add(Index, {Sum, InMain(20)}, "V[I]", "V", 1);
    add(Sum, {InMain(21)}, "W[I]", "W", 2);
    add(Fill, {InMain(22)}, "", "V", 3);
    add({}, {}, "", "", 0);
  }

  void add(const SourceLocation &At, std::vector<SourceLocation> Calls,
           StringRef Expression, StringRef Variable, uint32_t Loop) {
    Site &S = Program.Sites.emplace_back(Site{0, Program.Sites.size()});
    S.Location = At;
    S.InlinedAt = std::move(Calls);
    S.Expression = Expression;
    S.Variable = Variable;
    S.Loop = Loop;
  }

  /// For each group: its name, weight, functions, callers and expressions.
  std::string rows(Grouping By) const {
    const std::vector<uint64_t> Weights = {30, 40, 50, 1};
    std::string Text;
    for (const SiteGroup &G : groupSites(Program, {0, 1, 2, 3}, Weights, By))
      Text += G.Name + "|" + utostr(sumOver(G, Weights)) + "|" +
              join(G.Functions, ",") + "|" + join(G.Callers, ",") + "|" +
              join(G.Expressions, ",") + "\n";
    return Text;
  }

  Catalog Program;
};

TEST_F(GroupsTest, ALineTakesWhatItInlinesFromSystemHeaders) {
  EXPECT_EQ(rows(Grouping::Line), "s.h:7|70|total|main|W[I],V[I]\n"
                                  "m.cpp:22|50|main||\n"
                                  "site 3|1|main||\n");
}

TEST_F(GroupsTest, CopiesOfALoopAreOne) {
  EXPECT_EQ(rows(Grouping::Loop), "s.h:6 (I)|70|total|main|W[I],V[I]\n"
                                  "m.cpp:22|50|main||\n"
                                  "(no loop)|1|main||\n");
}

TEST_F(GroupsTest, AFunctionHasTheLinesOfItsSource) {
  EXPECT_EQ(rows(Grouping::Function), "total|70|total|main|W[I],V[I]\n"
                                      "main|51|main||\n");
}

TEST_F(GroupsTest, AVariableSpansFunctions) {
  EXPECT_EQ(rows(Grouping::Variable), "V|80|main,total|main|V[I]\n"
                                      "W|40|total|main|W[I]\n"
                                      "(unnamed)|1|main||\n");
}

TEST_F(GroupsTest, FunctionsOfOneNameInTwoFilesStayApart) {
  Program.Sites[1].Location.File = "/other.h";
  EXPECT_EQ(rows(Grouping::Function), "main|51|main||\n"
                                      "total|40|total|main|W[I]\n"
                                      "total|30|total|main|V[I]\n");
}

TEST(ShortFunctionName, KeepsOnlyScopesAndTheName) {
  EXPECT_EQ(shortFunctionName("main"), "main");
  EXPECT_EQ(shortFunctionName("void a::f<b, c<d..."), "a::f...");
  EXPECT_EQ(shortFunctionName(
                "unsigned long* a::b<c<int, 2>>::f<d>(int (*)(e)) const"),
            "a::b::f");
  EXPECT_EQ(
      shortFunctionName("bool (anonymous namespace)::operator< <int>(a, b)"),
      "operator<");
  EXPECT_EQ(shortFunctionName("a::f(int) const::$_0::operator()(int) const"),
            "a::f::$_0::operator()");
  EXPECT_EQ(shortFunctionName("a<b>::operator bool() const"),
            "a::operator bool");
}

} // namespace
