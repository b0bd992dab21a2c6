//===- SourceTextTest.cpp - Cutting accesses out of source text -----------===//

#include "carl/Support/SourceText.h"
#include "llvm/ADT/Twine.h"
#include "gtest/gtest.h"
#include <ctime>
#include <random>

using namespace llvm;
using namespace carl;

namespace {
/// Text in which an @ stands before the position.
class Marked {
public:
  explicit Marked(std::string Written)
      : Text(std::move(Written)), Offset(Text.find('@')) {
    Text.erase(Offset, 1);
  }
  TextPoint point() const { return {Text, Offset}; }

private:
  std::string Text;
  size_t Offset;
};
} // namespace

static std::string access(std::string Text, const AccessClues &Clues = {}) {
  return cutAccess(Marked(std::move(Text)).point(), Clues).str();
}

static std::string counter(std::string Text) {
  return cutCounter(Marked(std::move(Text)).point()).str();
}

static AccessClues with(bool AccessClues::*Clue) {
  AccessClues Clues;
  Clues.*Clue = true;
  return Clues;
}

TEST(SourceText, AnAssignmentStoresToItsLeft) {
  EXPECT_EQ(access("x; C[i][j] @+= 1;"), "C[i][j]");
  EXPECT_EQ(access("if (c) *p++ @= 0;"), "*p++");
  EXPECT_EQ(access("; *(int *)m->at(k).x @<<= 2;"), "*(int *)m->at(k).x");
  EXPECT_EQ(access("return ns::a[b[i]] @= 0;"), "ns::a[b[i]]");
  EXPECT_EQ(access("a[i] @== 0"), "");
}

TEST(SourceText, NotEveryApostropheIsAQuote) {
  EXPECT_EQ(access("s += @a[i % 1'000'000]; b[0x1'F] = 0;"),
            "a[i % 1'000'000]");
  EXPECT_EQ(access("a[1'0]; b[i & 0xF'F] @= 0;"), "b[i & 0xF'F]");
  EXPECT_EQ(access("x; a['1'+u8']'] @= 0;"), "a['1'+u8']']");
  EXPECT_EQ(access("@a[i /* isn't ] */]; b['c']"), "a[i /* isn't ] */]");
  EXPECT_EQ(access("b['c']; a[/* isn't [ */ i] @= 0"), "a[/* isn't [ */ i]");
  EXPECT_EQ(access("b['c'];\na[ // isn't\ni] @= 0"), "");
}

TEST(SourceText, ACopyReadsItsRight) {
  AccessClues Source = with(&AccessClues::IsCopySource);
  EXPECT_EQ(access("a[i] @= b[j].pair;", Source), "b[j].pair");
  EXPECT_EQ(access("a[i] @= *(T *)p++, c;", Source), "*(T *)p++");
}

TEST(SourceText, AStepBelongsToOneSide) {
  EXPECT_EQ(access("n = a[i]@++ + b;"), "a[i]");
  EXPECT_EQ(access("n = @--a[i] + b;"), "a[i]");
  EXPECT_EQ(access("if (c) (*p)@++;"), "(*p)");
}

TEST(SourceText, ALoadIsAtItsStartOrItsMember) {
  EXPECT_EQ(access("s += @*p++ * 2;"), "*p++");
  EXPECT_EQ(access("s += @A[i][j] * 2;"), "A[i][j]");
  EXPECT_EQ(access("s += m->@rows[k][j];"), "m->rows");
  EXPECT_EQ(access("s += v[i].@size() + 1;"), "v[i].size()");
  EXPECT_EQ(access("s += @get<0>(t) + 1;"), "get<0>(t)");
}

TEST(SourceText, CluesChooseAmongTheLoadsOfAChain) {
  const char *Chain = "x = @m->rows[k][j];";
  AccessClues Clues;
  Clues.PointersBefore = 0;
  EXPECT_EQ(access(Chain, Clues), "m->rows[k]");
  Clues.PointersBefore = 7;
  EXPECT_EQ(access(Chain, Clues), "m->rows[k][j]");
  EXPECT_EQ(access(Chain, with(&AccessClues::IsVariable)), "m");
  EXPECT_EQ(access("@p[i]", with(&AccessClues::IsFixed)), "p");
  EXPECT_EQ(access("@p[3]", with(&AccessClues::IsFixed)), "p[3]");
}

TEST(SourceText, AStoreWithNoOperatorIsAMacroOrNothing) {
  AccessClues Store = with(&AccessClues::IsAtStore);
  EXPECT_EQ(access("@SWAP(a[i], a[j]);", Store), "SWAP(a[i], a[j])");
  EXPECT_EQ(access("int @a[2] = {1, 2};", Store), "");
}

TEST(SourceText, BracketsInLiteralsDoNotCount) {
  EXPECT_EQ(access("@count[']'] + 1"), "count[']']");
  EXPECT_EQ(access(R"(; m["\"["] @= 1)"), R"(m["\"["])");
  EXPECT_EQ(access(R"(@m["\\"] + n["x"])"), R"(m["\\"])");
}

TEST(SourceText, TextThatIsCutShortHasNoAccess) {
  for (const char *Text : {"@", "@=", "i]] @= 0", "@*(p", "->@", ".@x", "@++"})
    EXPECT_EQ(access(Text), "") << Text;
}

TEST(SourceText, KnowsAPlainCall) {
  EXPECT_TRUE(isPlainCall("AT(a, (i))"));
  EXPECT_TRUE(isPlainCall("std::get<1>(t)"));
  for (const char *Text : {"", "f", "f(x", "f(x)[i]", "v.at(i)", "sizeof(x)"})
    EXPECT_FALSE(isPlainCall(Text)) << Text;
}

TEST(SourceText, NamesTheVariable) {
  EXPECT_EQ(variableOf("A[i][j]"), "A");
  EXPECT_EQ(variableOf("A[i].x"), "A");
  EXPECT_EQ(variableOf("m->rows[i]"), "m->rows");
  EXPECT_EQ(variableOf("nodes[i]->key"), "nodes[]->key");
  EXPECT_EQ(variableOf("nodes[i].edges[j].to"), "nodes[].edges");
  EXPECT_EQ(variableOf("this->data[i]"), "data");
  EXPECT_EQ(variableOf("*(const char *)(p++)"), "p");
  EXPECT_EQ(variableOf("(*(*(::T **)p))[i]"), "p");
  EXPECT_EQ(variableOf("g.cells.at(i)"), "g.cells");
  EXPECT_EQ(variableOf("AT(a, i)"), "");
}

TEST(SourceText, FindsTheCounterOfALoop) {
  EXPECT_EQ(counter("@for (int i = 0; i < n; i++)"), "i");
  EXPECT_EQ(counter("@for (; p != end;\n     ++p)"), "p");
  EXPECT_EQ(counter("@for (k = f(0); k; k -= 2)"), "k");
  EXPECT_EQ(counter("@for (const std::string &s : names)"), "s");
  for (const char *Text : {"@for (;;)", "@for (; a; a[0]++)", "@for (i = 0; i",
                           "@while (i++)", "@format(a; b; c)"})
    EXPECT_EQ(counter(Text), "") << Text;
}

TEST(SourceText, CutsOutTheOperandThatWasPutIn) {
  std::mt19937 Dice(1);
  auto Pick = [&](std::initializer_list<const char *> Choices) {
    return Choices.begin()[Dice() % Choices.size()];
  };
  for (int Trial = 0; Trial != 2000; ++Trial) {
    std::string Operand = Pick({"", "*", "**", "*(char *)"});
    Operand += Pick({"a", "ns::b2", "(p + 1)", "f(x, ')')"});
    for (unsigned Left = Dice() % 5; Left; --Left)
      Operand += Pick({"[i]", "[b[j] - 1]", "[\"]\"]", ".x", "->y", ".at(k)"});
    std::string Before = Pick({"", "{ ", "x;\n\t", "else ", "y = 1, "});
    std::string After = Pick({"", ";", ", z)", " + 1", "\n[[x]]"});
    ASSERT_EQ(access((Twine(Before) + Operand + " @= 0" + After).str()),
              Operand);
    ASSERT_EQ(access((Twine(Before) + "t @= " + Operand + After).str(),
                     with(&AccessClues::IsCopySource)),
              Operand);
  }
}

/// At this length a pass over the text for each piece takes minutes.
TEST(SourceText, TakesLinearTime) {
  auto Repeat = [](StringRef Piece, size_t Count = 100000) {
    std::string Text;
    while (Count--)
      Text += Piece;
    return Text;
  };
  auto IsQuick = [Start = std::clock()] {
    return std::clock() - Start < 10 * CLOCKS_PER_SEC;
  };
  for (const char *Opening : {"(", "(*", "( &", "(++", "(--"}) {
    EXPECT_EQ(variableOf(Repeat(Opening) + "p" + Repeat(")")), "p");
    ASSERT_TRUE(IsQuick()) << "looking for a cast at each " << Opening;
  }
  std::string Members = "a" + Repeat(".b");
  EXPECT_TRUE(access("@" + Members) == Members);
  ASSERT_TRUE(IsQuick()) << "looking for template arguments after each name";
  std::string Long = Repeat("long_name_", 1000000);
  EXPECT_TRUE(variableOf(Long + Repeat("[i].b")).size() ==
              Long.size() + 99999 * StringRef("[].b").size());
  ASSERT_TRUE(IsQuick()) << "copying the path at each subscript and member";
}
