//===- Values.cpp - The kinds of value that an option can have ------------===//

#include "carl/Options/Values.h"
#include "carl/Options/PolicyRegistry.h"
#include "carl/Support/CacheGeometry.h"
#include "carl/Support/FunctionPattern.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/StringSaver.h"

using namespace llvm;
using namespace carl;

Error value::Flag::parse(StringRef Text, Type &Value) {
  Value = Text.empty() || Text == "1" || Text.equals_insensitive("true");
  if (!Value && Text != "0" && !Text.equals_insensitive("false"))
    return createStringError("'" + Text + "' is neither true nor false");
  return Error::success();
}

Error value::Text::parse(StringRef Text, Type &Value) {
  Value = Text;
  return Error::success();
}

Error value::Input::parse(StringRef Text, Type &Value) {
  if (Text.empty())
    return createStringError("needs a file name");
  Value = Text;
  return Error::success();
}

Error value::Glob::parse(StringRef Text, Type &Value) {
  Value = Text;
  return FunctionPattern::create(Text).takeError();
}

Error value::Count::parse(StringRef Text, Type &Value) {
  StringRef Digits = Text;
  if (unsigned Radix = Digits.consume_front_insensitive("0x") ? 16 : 10;
      Digits.getAsInteger(Radix, Value))
    return createStringError("'" + Text + "' is not a whole number");
  return Error::success();
}

Error value::OptionalCount::parse(StringRef Text, Type &Value) {
  return Count::parse(Text, Value.emplace());
}

Error value::Address::parse(StringRef Text, Type &Value) {
  StringRef Digits = Text;
  Digits.consume_front_insensitive("0x");
  if (Digits.getAsInteger(16, Value.emplace()))
    return createStringError("'" + Text + "' is not a hex number");
  return Error::success();
}

Error value::Size::parse(StringRef Text, Type &Value) {
  if (Text.starts_with_insensitive("0x"))
    return OptionalCount::parse(Text, Value);
  return parseSize(Text).moveInto(Value);
}

Error value::LineSize::parse(StringRef Text, Type &Value) {
  if (Error E = Size::parse(Text, Value))
    return E;
  return CacheGeometry::create("", 1, Value.value_or(0), 0).takeError();
}

Error value::Real::parse(StringRef Text, Type &Value) {
  if (Text.getAsDouble(Value))
    return createStringError("'" + Text + "' is not a number");
  return Error::success();
}

Error value::Word::parse(StringRef Text, Type &Value) {
  Value.push_back(Text.str());
  return Error::success();
}

Error value::Words::parse(StringRef Text, Type &Value) {
  BumpPtrAllocator Storage;
  StringSaver Saver(Storage);
  SmallVector<const char *> Words;
  cl::TokenizeGNUCommandLine(Text, Saver, Words);
  append_range(Value, Words);
  return Error::success();
}

Error value::Bindings::parse(StringRef Text, Type &Value) {
  for (StringRef Binding : split(Text, ',')) {
    auto [Name, Number] = Binding.split('=');
    if (Name.trim().empty() ||
        Number.trim().getAsInteger(10, Value[Name.trim().str()]))
      return createStringError("'" + Binding + "' is not NAME=NUMBER");
  }
  return Error::success();
}

Error value::Levels::parse(StringRef Text, Type &Value) {
  for (StringRef Each : split(Text, ',')) {
    if (Value.size() == Hierarchy::MaxLevels)
      return createStringError("there can be at most " +
                               Twine(Hierarchy::MaxLevels) + " upper levels");
    if (Error E = UpperLevel::parse(Each).moveInto(Value.emplace_back()))
      return E;
    const PolicyInfo *Policy = findPolicy(Value.back().Policy);
    if (!Policy || !Policy->canBeUpper())
      return createStringError("an upper level cannot have the policy '" +
                               Value.back().Policy +
                               "'; give one that hardware has, such as lru");
  }
  return Error::success();
}

Error value::Prefetchers::parse(StringRef Text, Type &Value) {
  Value.clear();
  for (StringRef Name : split(Text, ',')) {
    const auto *Known = find(PrefetchNames, Name.trim().lower());
    if (Known == std::end(PrefetchNames))
      return createStringError("'" + Name +
                               "' is not none, next-line or stride");
    Value.push_back(PrefetchKind(Known - PrefetchNames));
  }
  return Error::success();
}
