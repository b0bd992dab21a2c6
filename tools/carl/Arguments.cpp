//===- Arguments.cpp - Reads a command line -------------------------------===//
//
// llvm::cl does not serve here: its options are global, shared with the LLVM
// library's own, and it prints its own errors and exits.
//
//===----------------------------------------------------------------------===//

#include "Command.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

std::string carl::suggest(StringRef Typed, ArrayRef<std::string> Names) {
  constexpr unsigned MaxDistance = 2;
  auto Distance = [&](StringRef Name) {
    return Name.edit_distance_insensitive(Typed, true, MaxDistance);
  };
  const auto *Best = min_element(Names, [&](StringRef A, StringRef B) {
    return Distance(A) < Distance(B);
  });
  if (Best == Names.end() || Distance(*Best) > MaxDistance ||
      Distance(*Best) >= Typed.ltrim('-').size())
    return "";
  return "; did you mean '" + *Best + "'?";
}

std::vector<std::string> carl::splitList(StringRef Text) {
  std::vector<std::string> Items;
  for (StringRef Part : split(Text, ','))
    if (std::string Item = Part.trim().lower();
        !Item.empty() && !is_contained(Items, Item))
      Items.push_back(std::move(Item));
  return Items;
}

static Expected<const OptionInfo &> findOption(StringRef Name, Taker Command) {
  std::vector<std::string> Known = {"--help"};
  for (const OptionInfo &Option : allOptions())
    if (Option.isTakenBy(Command) &&
        Known.emplace_back(("--" + Option.Name).str()) ==
            (Name == "-o" ? "--output" : Name))
      return Option;
  return usageError("unknown option '" + Name + "'" + suggest(Name, Known));
}

Error Arguments::parse(ArrayRef<StringRef> Words, Taker Command) {
  ArrayRef<StringRef> Own = Words.take_front(find(Words, "--") - Words.begin());
  bool MentionsHelp = is_contained(Own, "--help") || is_contained(Own, "-h");
  for (ArrayRef<StringRef> Rest = Own; !Rest.empty();) {
    StringRef Word = Rest.consume_front();
    auto [Name, Value] = Word.split('=');
    if (Word == "-" || !Word.starts_with("-")) {
      Operands.push_back(Word.str());
      continue;
    }
    if (Word == "--help" || Word == "-h" || (Word == "--all" && MentionsHelp)) {
      (Word == "--all" ? AsksForAll : AsksForHelp) = true;
      continue;
    }
    Expected<const OptionInfo &> Option = findOption(Name, Command);
    if (!Option)
      return Option.takeError();
    bool IsFlag = Option->Meta.empty(), HasValue = Name != Word;
    if (IsFlag ? HasValue : !HasValue && Rest.empty())
      return usageError(Name + (IsFlag ? " takes no value" : " needs a value"));
    if (!IsFlag && !HasValue)
      Value = Rest.consume_front();
    // An empty region is the whole program.
    if (!IsFlag && Value.empty() && Option->Name != "region" &&
        !Option->Meta.starts_with("WORD"))
      return usageError(Name + ": the value is empty");
    if (Error E = set(*Option, Value))
      return usageError(Name + ": " + toString(std::move(E)));
  }
  FirstAfterDashes = Operands.size();
  for (StringRef Word :
       Words.drop_front(std::min(Own.size() + 1, Words.size())))
    Operands.push_back(Word.str());
  return Error::success();
}
