//===- Settings.cpp - The values of the options in Options.def ------------===//

#include "carl/Options/Settings.h"
#include "carl/Options/Job.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

// The words of the Purposes column.
template <typename... Ts> static SmallVector<StringRef, 3> anyOf(Ts... Each) {
  return {StringRef(Each)...};
}

ArrayRef<OptionInfo> carl::allOptions() {
  static const std::vector<OptionInfo> Rows = [] {
    using namespace taker;
    constexpr bool Common = true, Rare = false;
    std::vector<OptionInfo> All;
    StringRef Group;
#define CARL_GROUP(Heading) Group = Heading;
#define CARL_OPTION(Member, Name, Meta, Kind, Default, Takers, Purposes, Rank, \
                    Help)                                                      \
  All.push_back({Name, Meta, Help, Group, Rank, Takers, Purposes,              \
                 std::is_same_v<value::Kind, value::Input>,                    \
                 std::is_same_v<value::Kind, value::Output>,                   \
                 [](StringRef Text, Settings &Values) {                        \
                   return value::Kind::parse(Text, Values.Member);             \
                 }});
#define CARL_TUNING CARL_OPTION
#define CARL_ALIAS CARL_OPTION
#include "carl/Options/Options.def"
    return All;
  }();
  return Rows;
}

const OptionInfo &carl::optionNamed(StringRef Name) {
  const OptionInfo *Found = find_if(
      allOptions(), [&](const OptionInfo &Row) { return Row.Name == Name; });
  assert(Found != allOptions().end() && "the option is not in the table");
  return *Found;
}

Error Settings::set(const OptionInfo &Option, StringRef Text) {
  Given.push_back({&Option, Text.str()});
  if (!Option.Meta.contains('|'))
    return Option.Parse(Text, *this);
  SmallVector<StringRef> Words(split(Option.Meta, '|'));
  if (is_contained(Words, Text.lower()))
    return Option.Parse(Text.lower(), *this);
  return createStringError("'" + Text + "' is not " +
                           join(drop_end(Words), ", ") + " or " + Words.back());
}

bool Settings::has(StringRef Name) const {
  return any_of(Given, [&](auto &Each) { return Each.Option->Name == Name; });
}

std::vector<std::string> Settings::all(StringRef Name) const {
  std::vector<std::string> Texts;
  for (const Argument &Each : Given)
    if (Each.Option->Name == Name)
      Texts.push_back(Each.Text);
  return Texts;
}

StringRef Settings::policy() const {
  return Policy.empty() ? StringRef(DefaultPolicy) : StringRef(Policy);
}

Expected<CacheGeometry>
Settings::geometry(const CacheGeometry &Otherwise) const {
  if (!CacheSize.empty() && CacheBlocks)
    return createStringError(
        "give the cache's size in bytes or in blocks, not both");
  return CacheGeometry::create(
      hasCacheSize() ? CacheSize : formatSize(Otherwise.bytes()),
      CacheBlocks.value_or(0), LineSize.value_or(Otherwise.LineSize),
      Ways.value_or(Otherwise.Ways));
}

Expected<CacheGeometry> Settings::geometry(uint32_t DefaultLineSize) const {
  Settings Complete = *this;
  Complete.LineSize = LineSize.value_or(DefaultLineSize);
  return Complete.geometry(CacheGeometry());
}
