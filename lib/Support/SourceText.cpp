//===- SourceText.cpp - Cutting accesses out of source text ---------------===//
//
// Optimized IR has lost how an access was written, but it still has a line and
// a column. Clang puts them at a known token of the expression:
//
//   C[i][j] += m->rows[k][j] * *p++;
//   ^       ^  ^  ^            ^
//   |       |  |  m->rows      *p++
//   |       |  m->rows[k] and m->rows[k][j]
//   |       the load and the store of C[i][j]
//   C[i], if that is a pointer
//
// So it is enough to match brackets outwards from that token, with no parser.
// Where several loads share a token, AccessClues says which one is meant.
//
//===----------------------------------------------------------------------===//

#include "carl/Support/SourceText.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

static constexpr StringLiteral Blanks = " \t";

static bool isNameChar(char C) {
  return isAlnum(C) || C == '_' || C == '$' || !isASCII(C);
}

static bool isName(StringRef Word) {
  return !Word.empty() && !isDigit(Word.front()) &&
         !is_contained({"break", "case", "co_await", "co_return", "co_yield",
                        "continue", "delete", "do", "else", "for", "goto", "if",
                        "new", "return", "sizeof", "switch", "throw", "while"},
                       Word);
}

/// Whether the apostrophe at \p At is within a number, as in 1'000.
static bool separatesDigits(StringRef Text, size_t At) {
  size_t Start = At;
  while (Start &&
         (isNameChar(Text[Start - 1]) ||
          (Start > 1 && Text[Start - 1] == '\'' && isAlnum(Text[Start - 2]))))
    --Start;
  return isDigit(Text[Start]) && At + 1 != Text.size() &&
         isHexDigit(Text[At + 1]);
}

/// The length of the brackets that open at the start of \p Text, or that close
/// at its end if \p Backwards. Zero if they do not match.
static size_t groupLength(StringRef Text, bool Backwards = false) {
  StringRef Opening = Backwards ? ")]}" : "([{";
  StringRef Closing = Backwards ? "([{" : ")]}";
  int Depth = 0;
  char Quote = 0;
  for (size_t Length = 1; Length <= Text.size(); ++Length) {
    size_t At = Backwards ? Text.size() - Length : Length - 1;
    char C = Text[At];
    StringRef Pair = Text.substr(At - (Backwards && At), 2);
    if (Quote) {
      // The quote was in a comment, or opened a raw string.
      if (C == '\n')
        return 0;
      if (C == Quote && (Text.take_front(At).size() -
                         Text.take_front(At).rtrim('\\').size()) %
                                2 ==
                            0)
        Quote = 0;
    } else if (Pair == "//") {
      return 0;
    } else if (Pair == (Backwards ? "*/" : "/*")) {
      size_t End = Backwards ? Text.take_front(At - 1).rfind("/*")
                             : Text.find("*/", At + 2);
      if (End == StringRef::npos)
        return 0;
      Length = Backwards ? Text.size() - End : End + 2;
    } else if (C == '"' || (C == '\'' && !separatesDigits(Text, At))) {
      Quote = C;
    } else {
      Depth += int(Opening.contains(C)) - int(Closing.contains(C));
    }
    if (Depth <= 0)
      return Length > 1 ? Length : 0;
  }
  return 0;
}

// Each take function removes something from the front of its text, and each
// drop function from the back. Outside brackets they stay on one line, so that
// they never run into a comment.

static bool take(StringRef &Text, StringRef Token) {
  StringRef Rest = Text.ltrim(Blanks);
  if (!Rest.consume_front(Token))
    return false;
  Text = Rest;
  return true;
}

static bool drop(StringRef &Text, StringRef Token) {
  StringRef Rest = Text.rtrim(Blanks);
  if (!Rest.consume_back(Token))
    return false;
  Text = Rest;
  return true;
}

static StringRef takeGroup(StringRef &Text, char Opening) {
  StringRef Rest = Text.ltrim(Blanks);
  size_t Length = Rest.starts_with(Opening) ? groupLength(Rest) : 0;
  if (Length)
    Text = Rest.drop_front(Length);
  return Rest.take_front(Length);
}

static bool dropGroup(StringRef &Text, char Closing) {
  StringRef Rest = Text.rtrim(Blanks);
  size_t Length =
      Rest.ends_with(Closing) ? groupLength(Rest, /*Backwards=*/true) : 0;
  if (Length)
    Text = Rest.drop_back(Length);
  return Length;
}

/// Takes the qualifiers too, and the template arguments of a call or a cast.
static StringRef takeName(StringRef &Text) {
  StringRef Start = Text.ltrim(Blanks), Rest = Start;
  if (!isName(Rest.take_while(isNameChar)))
    return {};
  do
    Rest = Rest.drop_while(isNameChar);
  while (Rest.consume_front("::"));
  if (size_t End = Rest.starts_with('<') ? Rest.find_first_of("();\n") : 0;
      End && Rest.substr(End - 1).starts_with(">("))
    Rest = Rest.drop_front(End);
  Text = Rest;
  return Start.drop_back(Rest.size());
}

static StringRef dropName(StringRef &Text) {
  StringRef Rest = Text.rtrim(Blanks);
  StringRef Name =
      Rest.take_back(find_if_not(reverse(Rest), isNameChar) - Rest.rbegin());
  if (!isName(Name))
    return {};
  Text = Rest.drop_back(Name.size());
  return Name;
}

static bool takeStep(StringRef &Text) {
  return take(Text, "++") || take(Text, "--");
}

static bool dropStep(StringRef &Text) {
  return drop(Text, "++") || drop(Text, "--");
}

static bool dropSelector(StringRef &Text) {
  return drop(Text, ".") || drop(Text, "->");
}

/// Only a cast to a pointer can be told from an expression in parentheses.
static bool takeCast(StringRef &Text) {
  // No type starts so. Matching each bracket of (*(*(*p))) would be quadratic.
  StringRef Rest = Text;
  if (!take(Rest, "(") ||
      Rest.ltrim(Blanks).take_front().find_first_of("(*&+-") == 0)
    return false;
  Rest = Text;
  StringRef Group = takeGroup(Rest, '(');
  if (!drop(Group, ")") || !drop(Group, "*"))
    return false;
  Text = Rest;
  return true;
}

static bool dropCast(StringRef &Text) {
  StringRef Rest = Text;
  return drop(Rest, ")") && drop(Rest, "*") && dropGroup(Text, ')');
}

/// Takes a subscript, the arguments of a call, or a member.
static bool takeSuffix(StringRef &Text) {
  if (!takeGroup(Text, '[').empty() || !takeGroup(Text, '(').empty())
    return true;
  StringRef Rest = Text;
  if ((!take(Rest, ".") && !take(Rest, "->")) || takeName(Rest).empty())
    return false;
  Text = Rest;
  return true;
}

static bool takePrimary(StringRef &Text) {
  return !takeName(Text).empty() || !takeGroup(Text, '(').empty();
}

/// The operand, such as *(int *)p->next++, with which \p Text starts.
static StringRef operandAfter(StringRef Text) {
  StringRef Rest = Text;
  while (take(Rest, "*") || take(Rest, "&") || takeStep(Rest) || takeCast(Rest))
    ;
  if (!takePrimary(Rest))
    return {};
  while (takeSuffix(Rest) || takeStep(Rest))
    ;
  return Text.drop_back(Rest.size()).ltrim(Blanks);
}

/// Drops a name or parentheses, with all the suffixes after it.
static bool dropPostfix(StringRef &Text) {
  while (true) {
    if (dropGroup(Text, ']') || dropStep(Text))
      continue;
    if (dropGroup(Text, ')')) {
      // Arguments follow their function directly, and `if (c) (*p)++` has none.
      StringRef Rest = Text;
      if (Text.ends_with(']') ||
          (!Text.empty() && isNameChar(Text.back()) && !dropName(Rest).empty()))
        continue;
      return !Text.ends_with('>');
    }
    if (dropName(Text).empty())
      return false;
    if (!dropSelector(Text) && !drop(Text, "::"))
      return true;
  }
}

/// The operand with which \p Text ends.
static StringRef operandBefore(StringRef Text, bool WithPrefixes) {
  StringRef Rest = Text;
  if (!dropPostfix(Rest))
    return {};
  while (WithPrefixes && (drop(Rest, "*") || dropStep(Rest) || dropCast(Rest)))
    ;
  return Text.drop_front(Rest.size()).trim(Blanks);
}

static bool takeAssignment(StringRef &Text) {
  return !Text.starts_with("==") &&
         any_of(
             ArrayRef<StringRef>({"=", "+=", "-=", "*=", "/=", "%=", "&=", "|=",
                                  "^=", "<<=", ">>="}),
             [&](StringRef Operator) { return Text.consume_front(Operator); });
}

/// The part of a chain such as a[i]->b[j] that a load at its start reads.
static StringRef cutChain(StringRef Text, const AccessClues &Clues) {
  StringRef Rest = Text;
  if (!takePrimary(Rest))
    return {};
  StringRef Primary = Text.drop_back(Rest.size());
  StringRef Next = Rest.ltrim(Blanks);
  bool HasFixedIndex = take(Next, "[") && !Next.empty() && isDigit(Next[0]);
  if (!Next.starts_with('(') &&
      (Clues.IsVariable || (Clues.IsFixed && !HasFixedIndex)))
    return Primary;

  SmallVector<StringRef, 4> Elements;
  while (takeSuffix(Rest))
    if (StringRef Part = Text.drop_back(Rest.size());
        Part.ends_with(']') && !Rest.starts_with('.'))
      Elements.push_back(Part);
  if (Elements.empty())
    return Text.drop_back(Rest.size());
  return Clues.PointersBefore && *Clues.PointersBefore < Elements.size()
             ? Elements[*Clues.PointersBefore]
             : Elements.back();
}

StringRef carl::cutAccess(TextPoint Point, const AccessClues &Clues) {
  StringRef Before = Point.Text.take_front(Point.Offset);
  StringRef After = Point.Text.drop_front(Point.Offset);
  if (StringRef Rest = After; takeAssignment(Rest))
    return Clues.IsCopySource ? operandAfter(Rest)
                              : operandBefore(Before, /*WithPrefixes=*/true);
  if (StringRef Rest = After; takeStep(Rest)) {
    StringRef Left = Before;
    bool IsPostfix = drop(Left, "]") || !dropName(Left).empty();
    StringRef Operand = IsPostfix ? "" : operandAfter(Rest);
    return Operand.empty() ? operandBefore(Before, /*WithPrefixes=*/false)
                           : Operand;
  }
  // Any other store initializes something, or is hidden in a macro.
  if (Clues.IsAtStore) {
    StringRef Rest = After;
    return !takeName(Rest).empty() && Rest.starts_with('(') && takeSuffix(Rest)
               ? After.drop_back(Rest.size())
               : "";
  }
  if (After.starts_with('*'))
    return operandAfter(After);
  if (!dropSelector(Before))
    return cutChain(After, Clues);
  if (takeName(After).empty() || !dropPostfix(Before))
    return {};
  takeGroup(After, '(');
  return Point.Text.drop_front(Before.size())
      .drop_back(After.size())
      .ltrim(Blanks);
}

bool carl::isPlainCall(StringRef Access) {
  return !takeName(Access).empty() && !takeGroup(Access, '(').empty() &&
         Access.empty();
}

std::string carl::variableOf(StringRef Access) {
  while (takeCast(Access) || take(Access, "(") || take(Access, "*") ||
         take(Access, "&") || takeStep(Access))
    ;
  Access.consume_front("this->");
  std::string Path = takeName(Access).str();
  // Array is the path's length at the last subscript, if no pointer was
  // followed since. Owner is its length without the last member.
  size_t Array = 0, Owner = 0;
  bool IsElement = false;
  while (!Path.empty()) {
    if (take(Access, ")") || takeStep(Access))
      continue;
    if (!takeGroup(Access, '[').empty()) {
      Array = Path.size();
      IsElement = true;
      continue;
    }
    if (take(Access, "("))
      return Path.substr(0, Owner);
    bool IsArrow = take(Access, "->");
    if (!IsArrow && !take(Access, "."))
      break;
    if (IsArrow)
      Array = 0;
    Owner = Path.size();
    Path += std::exchange(IsElement, false) ? "[]" : "";
    Path += IsArrow ? "->" : ".";
    Path += takeName(Access);
  }
  return Array ? Path.substr(0, Array) : Path;
}

StringRef carl::cutCounter(TextPoint Point) {
  StringRef Text = Point.Text.drop_front(Point.Offset);
  if (!Text.consume_front("for"))
    return {};
  StringRef Head = takeGroup(Text, '(');
  if (Head.count(';') == 2) {
    StringRef Step = Head.rsplit(';').second.ltrim();
    takeStep(Step);
    StringRef Name = takeName(Step);
    return takeSuffix(Step) ? "" : Name;
  }
  // The loop is over a range.
  for (size_t At = Head.find(':'); At != StringRef::npos;
       At = Head.find(':', At + 2)) {
    StringRef Declaration = Head.take_front(At);
    if (!Head.substr(At).starts_with("::"))
      return dropName(Declaration);
  }
  return {};
}
