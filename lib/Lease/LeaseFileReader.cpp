//===- LeaseFileReader.cpp - Reading an assignment from JSON --------------===//

#include "LeaseFileKeys.h"
#include "carl/Lease/LeaseFile.h"
#include "carl/Lease/Policies.h"
#include "carl/Lease/WorthCurve.h"
#include "carl/Profile/CatalogMerger.h"
#include "carl/Support/Files.h"
#include "carl/Support/Text.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

using namespace llvm;
using namespace carl;

// Reading does not use ordered_json, whose objects take linear time per key.
using Input = nlohmann::json;

namespace {

/// Finds where a syntax error is, which the parser otherwise tells only by
/// throwing.
struct SyntaxErrorFinder final : Input::json_sax_t {
  size_t Offset = 0;

  bool null() override { return true; }
  bool boolean(bool) override { return true; }
  bool number_integer(number_integer_t) override { return true; }
  bool number_unsigned(number_unsigned_t) override { return true; }
  bool number_float(number_float_t, const string_t &) override { return true; }
  bool string(string_t &) override { return true; }
  bool binary(binary_t &) override { return true; }
  bool start_object(size_t) override { return true; }
  bool key(string_t &) override { return true; }
  bool end_object() override { return true; }
  bool start_array(size_t) override { return true; }
  bool end_array() override { return true; }
  bool parse_error(size_t BytesRead, const std::string &,
                   const Input::exception &) override {
    Offset = BytesRead ? BytesRead - 1 : 0;
    return false;
  }
};

/// Keeps the first problem and goes on with default values, so that no caller
/// has to check each field.
class LeaseFileParser {
public:
  /// The error does not name the file.
  Expected<LeaseFile> parse(const Input &Root);

private:
  void fail(const Twine &Message) {
    if (Problem.empty())
      Problem = (Context + Message).str();
  }
  uint64_t number(const Input &Object, const char *Key, uint64_t Default,
                  uint64_t Max = UINT64_MAX);
  StringRef text(const Input &Object, const char *Key, StringRef Default = "");
  uint64_t hash(const Input *Value, const char *Key);
  bool flag(const Input &Object, const char *Key);

  void parseHeader(const Input &Root);
  void parseCache(const Input &Cache);
  void parseFunctions(const Input &Functions, const Input *Hashes);
  Site parseName(const Input &Entry);
  Lease parseLength(const Input &Entry);
  Lease parseLease(const Input &Entry);
  void parseSite(const Input &Entry);
  void parseHardware(const Input &Root);
  void parseUpperLevels(const Input &Root);
  void parseGrades(const Input &Root);
  Scope parseScopeName(const Input &Entry, uint16_t Number);
  void parseScope(const Input &Entry);
  void parseEnteredScopes(const Input &Entered);

  LeaseFile Result;
  CatalogMerger Merger;
  std::vector<Scope> Scopes;
  std::set<uint16_t> Numbers;
  std::set<std::tuple<uint32_t, uint64_t, uint64_t>> Starts;
  /// By number in the file, the key of a curve, or 0 for the default one.
  std::vector<uint32_t> CurveKeys;
  std::string Context;
  std::string Problem;
};

} // namespace

/// Null if \p Key is absent or null, or \p Object is not an object.
static const Input *member(const Input &Object, const char *Key) {
  auto It = Object.find(Key);
  return It == Object.end() || It->is_null() ? nullptr : &*It;
}

uint64_t LeaseFileParser::number(const Input &Object, const char *Key,
                                 uint64_t Default, uint64_t Max) {
  const Input *Value = member(Object, Key);
  if (!Value)
    return Default;
  if (Value->is_number_unsigned() && Value->get<uint64_t>() <= Max)
    return Value->get<uint64_t>();
  // Scripts often write 8.0 for 8. Past 2^53 that spelling is not exact.
  if (Value->is_number_float()) {
    auto Real = Value->get<double>();
    if (Real >= 0 && Real < 0x1p53 && Real == std::floor(Real) &&
        uint64_t(Real) <= Max)
      return uint64_t(Real);
  }
  fail("invalid \"" + Twine(Key) + "\"; give a whole number from 0 to " +
       Twine(Max));
  return Default;
}

StringRef LeaseFileParser::text(const Input &Object, const char *Key,
                                StringRef Default) {
  const Input *Value = member(Object, Key);
  if (Value && Value->is_string())
    return Value->get_ref<const std::string &>();
  if (Value)
    fail("invalid \"" + Twine(Key) + "\"; give a string");
  return Default;
}

/// Gives 0 if \p Value, which is that of \p Key or a part of it, is null.
uint64_t LeaseFileParser::hash(const Input *Value, const char *Key) {
  uint64_t Hash = 0;
  if (Value &&
      (!Value->is_string() ||
       StringRef(Value->get_ref<const std::string &>()).getAsInteger(16, Hash)))
    fail("invalid \"" + Twine(Key) + "\"; remove it");
  return Hash;
}

void LeaseFileParser::parseCache(const Input &Cache) {
  uint64_t LineSize = number(Cache, "line_size", CacheGeometry().LineSize);
  uint64_t Blocks = number(Cache, "blocks", 0);
  std::string Size;
  if (const Input *Value = member(Cache, "size"))
    Size = Value->is_string() ? text(Cache, "size").str()
                              : formatSize(number(Cache, "size", 0));
  if (Size.empty() && !member(Cache, "blocks"))
    return fail(R"("cache" has no size; give it "blocks" or "size")");
  Expected<CacheGeometry> Geometry =
      CacheGeometry::create(Size, Blocks, LineSize, number(Cache, "ways", 0));
  if (!Geometry)
    return fail(llvm::toString(Geometry.takeError()));
  if (member(Cache, "blocks") && Geometry->Blocks != Blocks)
    return fail(R"(the cache's "size" and "blocks" disagree; remove one)");
  Result.Leases.Cache = *Geometry;
  Result.HasCache = true;
}

void LeaseFileParser::parseFunctions(const Input &Functions,
                                     const Input *Hashes) {
  // A script may edit the functions and know nothing of their hashes.
  if (Hashes && (!Hashes->is_array() || Hashes->size() != Functions.size()))
    Hashes = nullptr;
  size_t Index = 0;
  for (const Input &Name : Functions) {
    std::optional<FunctionId> Id;
    if (Name.is_string())
      Id = FunctionId::parse(Name.get_ref<const std::string &>());
    if (!Id)
      return fail("invalid \"functions\"; list ids of the form SYMBOL:HASH");
    if (Hashes)
      Id->AccessHash = hash(&(*Hashes)[Index++], "access_hashes");
    Merger.addFunction(*Id);
  }
}

void LeaseFileParser::parseHeader(const Input &Root) {
  if (text(Root, "format", FormatName) != FormatName)
    fail("not a lease file; write one with 'carl assign --json'");
  uint64_t Version = number(Root, "version", FormatVersion);
  if (Version > FormatVersion)
    fail("the lease file has version " + Twine(Version) +
         ", newer than version " + Twine(FormatVersion) +
         " that this Carl reads; upgrade Carl or assign the leases again");
  if (const Input *Cache = member(Root, "cache"))
    parseCache(*Cache);
  Assignment &Leases = Result.Leases;
  Leases.Policy = text(Root, "policy", "custom");
  Leases.DefaultLease = number(Root, "default_lease", Leases.DefaultLease);
  const Input *Adjusts = member(Root, "adjust_to_clock");
  if (Adjusts && !Adjusts->is_boolean())
    fail(R"(invalid "adjust_to_clock"; give true or false)");
  else
    Leases.AdjustsToClock = Adjusts && Adjusts->get<bool>();
  Leases.DefaultIsChosen =
      member(Root, "chosen_default_lease") &&
      number(Root, "chosen_default_lease", 0) == Leases.DefaultLease;
  Leases.UniformLease =
      number(Root, "uniform_lease", defaultUniformLease(Leases.Cache));
  const Input *Predicted = member(Root, "predicted");
  if (const Input *Misses = Predicted ? member(*Predicted, "misses") : nullptr;
      Misses && Misses->is_number())
    Result.PredictedMisses =
        std::llround(std::clamp(Misses->get<double>(), 0.0, 0x1p62));
  if (const Input *Functions = member(Root, "functions"))
    parseFunctions(*Functions, member(Root, "access_hashes"));
}

static bool parseAddress(StringRef Text, uint64_t &Address) {
  return Text.consume_front_insensitive("0x") &&
         !Text.getAsInteger(16, Address);
}

Site LeaseFileParser::parseName(const Input &Entry) {
  Site S;
  const Input *PC = member(Entry, "pc");
  if (PC && !PC->is_string())
    S.Ordinal = number(Entry, "pc", 0);
  else if (PC && !parseAddress(text(Entry, "pc").trim(), S.Ordinal))
    fail(R"(invalid "pc"; give a number, or a string such as "0x401a2c")");

  if (!member(Entry, "id")) {
    if (!PC)
      fail(R"(no name; give an "id" or a "pc")");
    return S;
  }
  StringRef Id = text(Entry, "id").trim();
  if (uint64_t Address = 0; parseAddress(Id, Address)) {
    if (PC && Address != S.Ordinal)
      fail(R"("id" and "pc" disagree; remove one)");
    S.Ordinal = Address;
    return S;
  }
  auto [Name, Ordinal] = Id.rsplit(':');
  std::optional<FunctionId> Function = FunctionId::parse(Name);
  if (Function && !Ordinal.getAsInteger(10, S.Ordinal))
    S.Function = Merger.addFunction(*Function);
  else
    fail("invalid \"id\"; copy one from 'carl show --json'");
  return S;
}

Lease LeaseFileParser::parseLease(const Input &Entry) {
  Lease Value = parseLength(Entry);
  StringRef Name = text(Entry, "mru", toString(MRUMark::None)).trim();
  for (MRUMark Mark : {MRUMark::None, MRUMark::Always, MRUMark::LineEnd})
    if (Name.equals_insensitive(toString(Mark)))
      return {Value.Short, Value.Long, Value.LongProbability, Mark};
  fail(R"(invalid "mru"; give "none", "always" or "line-end")");
  return Value;
}

Lease LeaseFileParser::parseLength(const Input &Entry) {
  if (!member(Entry, "lease"))
    fail("no \"lease\"; give one");
  uint64_t Short = number(Entry, "lease", 0);
  uint64_t Long = number(Entry, "long_lease", Short);
  const Input *Chance = member(Entry, "long_probability");
  double P = !Chance ? 0 : Chance->is_number() ? Chance->get<double>() : -1;
  if (P < 0 || P > 1)
    fail("invalid \"long_probability\"; give a number from 0 to 1");
  if (P > 0 ? !member(Entry, "long_lease") : !Chance && Long != Short)
    fail(R"(half a dual lease; give both "long_lease" and "long_probability")");
  if (P == 0 || Long == Short)
    return Lease::single(Short);
  if (Long < Short)
    fail(R"("long_lease" is less than "lease"; swap them)");
  return P == 1 ? Lease::single(Long) : Lease{Short, Long, P};
}

void LeaseFileParser::parseSite(const Input &Entry) {
  Site S = parseName(Entry);
  S.Location.File = text(Entry, "file");
  S.Location.Line = number(Entry, "line", 0, UINT32_MAX);
  S.Location.Column = number(Entry, "column", 0, UINT32_MAX);
  S.Fingerprint = hash(member(Entry, "fingerprint"), "fingerprint");
  StringRef Kind = text(Entry, "kind", toString(SiteKind::Load)).trim();
  if (Kind.equals_insensitive(toString(SiteKind::Store)))
    S.Kind = SiteKind::Store;
  else if (!Kind.equals_insensitive(toString(SiteKind::Load)))
    fail(R"(invalid "kind"; give "load" or "store")");

  uint32_t Index = Merger.addSite(S);
  if (Index != Result.Leases.Sites.size())
    fail("the same site as sites[" + Twine(Index) + "]; remove one");
  Lease &Value = Result.Leases.Sites.emplace_back(parseLease(Entry));
  if (member(Entry, "hint")) {
    if (!Result.Leases.DefaultHint)
      return fail(R"(a "hint", but the file has no "default_hint"; add one)");
    uint64_t Hint = number(Entry, "hint", 0, CARL_HINTS - 1);
    uint64_t Weight = number(Entry, "weight", 1, UINT8_MAX);
    if (Weight || Hint != Result.Leases.DefaultHint)
      Value.Curve = std::max<uint64_t>(Weight, 1) * CARL_HINTS + Hint;
  }
  if (!member(Entry, "curve"))
    return;
  if (CurveKeys.empty())
    return fail(R"(a "curve", but the file has no "curves"; remove it)");
  Value.Curve = CurveKeys[number(Entry, "curve", 0, CurveKeys.size() - 1)];
}

bool LeaseFileParser::flag(const Input &Object, const char *Key) {
  const Input *Value = member(Object, Key);
  if (Value && !Value->is_boolean())
    fail("invalid \"" + Twine(Key) + "\"; give true or false");
  return Value && *Value == true;
}

void LeaseFileParser::parseUpperLevels(const Input &Root) {
  const Input *Levels = member(Root, "upper");
  if (!Levels)
    return;
  if (!Levels->is_array() || !all_of(*Levels, std::mem_fn(&Input::is_object)))
    return fail(R"(invalid "upper"; give a list of caches)");
  Hierarchy &Upper = Result.Leases.Upper;
  for (const Input &Level : *Levels) {
    UpperLevel Given = {number(Level, "size", 0),
                        uint32_t(number(Level, "ways", 0, UINT32_MAX)),
                        text(Level, "policy", policy::LRU).str()};
    if (Error E = value::Levels::parse(Given.str(), Upper.Levels))
      return fail(llvm::toString(std::move(E)));
    if (Error E = Given.geometry(Result.Leases.Cache.LineSize).takeError())
      return fail(llvm::toString(std::move(E)));
  }
  Upper.WriteBacks = flag(Root, "upper_write_backs") && !Upper.empty();
}

void LeaseFileParser::parseGrades(const Input &Root) {
  const Input *List = member(Root, "curves");
  if (member(Root, "default_hint"))
    Result.Leases.DefaultHint = number(Root, "default_hint", 0, CARL_HINTS - 1);
  if (List && Result.Leases.DefaultHint)
    return fail(R"(both "curves" and a "default_hint"; remove one)");
  // These decide the hardware, whatever the file says of its policy.
  std::string &Policy = Result.Leases.Policy;
  if (List || Result.Leases.DefaultHint)
    Policy = List ? policy::Graded : policy::Compact;
  else if (const PolicyInfo *Named = findPolicy(Policy);
           Named && !Named->isPlain())
    Policy = "custom";
  if (!List)
    return;
  auto IsWorth = [](const Input &Value) {
    double Worth = Value.is_number() ? Value.get<double>() : -1;
    return Worth >= 0 && Worth <= CARL_MAX_WORTH && Worth == std::floor(Worth);
  };
  auto IsCurve = [&](const Input &Value) {
    return Value.is_array() && !Value.empty() &&
           Value.size() <= CARL_AGE_CODES && all_of(Value, IsWorth);
  };
  if (!List->is_array() || List->empty() ||
      List->size() > CurveSet::MaxAssigned || !all_of(*List, IsCurve))
    return fail(R"(invalid "curves"; give up to )" +
                Twine(CurveSet::MaxAssigned) + " lists, each of up to " +
                Twine(CARL_AGE_CODES) + " numbers from 0 to " +
                Twine(CARL_MAX_WORTH));
  auto Curves = std::make_shared<CurveSet>();
  for (const Input &Worths : *List) {
    WorthCurve Curve;
    for (auto [Code, Worth] : enumerate(Curve.Worths))
      Worth = Worths[std::min(Code, Worths.size() - 1)].get<uint16_t>();
    CurveKeys.push_back(Curves->add(Curve));
  }
  Curves->DefaultKey =
      CurveKeys[number(Root, "default_curve", 0, CurveKeys.size() - 1)];
  Curves->Duels = flag(Root, "duel");
  replace(CurveKeys, Curves->DefaultKey, 0u);
  Result.Leases.Curves = std::move(Curves);
}

void LeaseFileParser::parseHardware(const Input &Root) {
  parseGrades(Root);
  parseUpperLevels(Root);
  Assignment &Leases = Result.Leases;
  if (Error E = parseVictimRule(text(Root, "victim", "random").trim())
                    .moveInto(Leases.Evict.Victim))
    fail(llvm::toString(std::move(E)));
  Leases.Evict.Pool = number(Root, "pool", 0, UINT32_MAX);
  if (Error E = parseExpiredRule(text(Root, "expired", "first").trim())
                    .moveInto(Leases.Evict.Expired))
    fail(llvm::toString(std::move(E)));
  if (const Input *Limits = member(Root, "limits"))
    for (auto [Key, Limit] : LimitKeys)
      if (member(*Limits, Key))
        Leases.Limits.*Limit = number(*Limits, Key, 0);
  AssignOptions Check;
  Check.Limits = Leases.Limits;
  if (Error E = Check.validate())
    fail(llvm::toString(std::move(E)));
}

Scope LeaseFileParser::parseScopeName(const Input &Entry, uint16_t Number) {
  Scope S = Scope::numbered(Number);
  StringRef Id = text(Entry, "id").trim();
  auto [Name, Ordinal] = Id.rsplit(":nest");
  std::optional<FunctionId> Function = FunctionId::parse(Name);
  if (Function && !Ordinal.getAsInteger(10, S.Ordinal)) {
    S.Function = Merger.addFunction(*Function);
    S.Kind = ScopeKind::LoopNest;
    S.FirstIteration = number(Entry, "iteration", 0);
    S.Fingerprint = hash(member(Entry, "fingerprint"), "fingerprint");
  } else if (!Id.empty() && Id != "scope" + std::to_string(Number)) {
    fail("invalid \"id\"; copy one from 'carl assign --json'");
  }
  S.Location = {text(Entry, "file").str(),
                uint32_t(number(Entry, "line", 0, UINT32_MAX)), 0};
  return S;
}

void LeaseFileParser::parseScope(const Input &Entry) {
  Assignment &Leases = Result.Leases;
  if (!Leases.isPlain())
    fail(Leases.Policy + R"( leases have no scopes; remove "scopes")");
  ScopeTable &Table = Leases.Tables.emplace_back();
  Table.Scope = Leases.Tables.size();
  Table.Number = number(Entry, "number", 0, UINT16_MAX);
  const Scope &S = Scopes.emplace_back(parseScopeName(Entry, Table.Number));
  if (!Table.Number || !Numbers.insert(Table.Number).second ||
      !Starts.emplace(S.Function, S.Ordinal, S.FirstIteration).second)
    fail("give each scope once, with a \"number\" of its own above 0");
  const Input *Sites = member(Entry, "sites");
  if (!Sites || !Sites->is_array())
    return fail("no \"sites\" array; give one");
  for (const Input &Row : *Sites) {
    uint32_t Site = Merger.addSite(parseName(Row));
    if (Site == Leases.Sites.size())
      Leases.Sites.push_back(Lease::single(Leases.DefaultLease));
    Table.Sites.emplace_back(Site, parseLease(Row));
  }
  sort(Table.Sites, less_first());
  if (adjacent_find(Table.Sites, [](auto &A, auto &B) {
        return A.first == B.first;
      }) != Table.Sites.end())
    fail("a site is listed twice; remove one");
}

void LeaseFileParser::parseEnteredScopes(const Input &Entered) {
  auto IsNumber = [](const Input &Value) {
    return Value.is_number_unsigned() && Value.get<uint64_t>() <= UINT16_MAX;
  };
  Context.clear();
  if (!Entered.is_array() || !all_of(Entered, IsNumber))
    return fail(R"(invalid "entered_scopes"; list numbers from 0 to 65535)");
  for (const Input &Value : Entered)
    if (auto Number = Value.get<uint16_t>();
        Number && Numbers.insert(Number).second)
      Scopes.push_back(Scope::numbered(Number));
}

Expected<LeaseFile> LeaseFileParser::parse(const Input &Root) {
  parseHeader(Root);
  parseHardware(Root);
  StringRef Region = text(Root, "region");
  const Input *Sites = member(Root, "sites");
  if (!Sites || !Sites->is_array())
    fail("no \"sites\" array; write a lease file with 'carl assign --json'");
  for (size_t I = 0; Problem.empty() && I != Sites->size(); ++I) {
    Context = "sites[" + std::to_string(I) + "]: ";
    parseSite((*Sites)[I]);
  }
  if (const Input *Tables = member(Root, "scopes")) {
    for (const Input &Entry : *Tables) {
      if (!Problem.empty())
        break;
      Context = "scopes[" + std::to_string(Scopes.size()) + "]: ";
      parseScope(Entry);
    }
  }
  const Input *Entered = member(Root, "entered_scopes");
  if (Entered)
    parseEnteredScopes(*Entered);
  if (!Problem.empty())
    return createStringError(Problem);
  Result.Program = std::move(Merger).take();
  Result.Program.Scopes = std::move(Scopes);
  Result.Program.Region = Region;
  Result.ListsScopes = Entered || !Result.Leases.Tables.empty();
  Result.TablesStandAlone =
      Result.ListsScopes && tablesStandAlone(Result.Program, Result.Leases);
  return std::move(Result);
}

Expected<LeaseFile> carl::parseLeaseFile(MemoryBufferRef File) {
  StringRef Path = File.getBufferIdentifier();
  if (isProfile(File.getBuffer()))
    return fileError(Path, "a profile, not a lease file; make one from it with "
                           "'carl assign --json'");
  std::string Storage;
  Expected<StringRef> Text = decodeText(File, Storage);
  if (!Text)
    return Text.takeError();
  if (Text->trim().empty())
    return fileError(
        Path, "the lease file is empty; write one with 'carl assign --json'");

  Input Root = Input::parse(Text->begin(), Text->end(), /*cb=*/nullptr,
                            /*allow_exceptions=*/false,
                            /*ignore_comments=*/true);
  if (Root.is_discarded()) {
    SyntaxErrorFinder Finder;
    Input::sax_parse(Text->begin(), Text->end(), &Finder,
                     Input::input_format_t::json, /*strict=*/true,
                     /*ignore_comments=*/true);
    size_t Line = Text->take_front(Finder.Offset).count('\n') + 1;
    return fileError(Path, "invalid JSON on line " + Twine(Line) +
                               "; correct it, or write the file again with "
                               "'carl assign --json'");
  }
  Expected<LeaseFile> Result = LeaseFileParser().parse(Root);
  if (!Result)
    return fileError(Path, llvm::toString(Result.takeError()));
  return Result;
}
