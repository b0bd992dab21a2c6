//===- TextColumns.cpp - The header of a text trace -----------------------===//
//
// A column is known by its name, in any case and with any punctuation, so that
// "Data Address (hex)" and "data_addr" are alike.
//
//===----------------------------------------------------------------------===//

#include "TextColumns.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Regex.h"

using namespace llvm;
using namespace carl;

void carl::splitCells(StringRef Line, char Separator,
                      SmallVectorImpl<StringRef> &Cells) {
  Cells.clear();
  bool IsQuoted = false;
  for (size_t At = 0, Start = 0; At <= Line.size(); ++At) {
    if (At != Line.size() && Line[At] == '"') {
      IsQuoted = !IsQuoted;
    } else if (At == Line.size() || (Line[At] == Separator && !IsQuoted)) {
      Cells.push_back(Line.slice(Start, At).trim(" \t\""));
      Start = At + 1;
    }
  }
}

namespace {

enum class Role : uint8_t {
  PC,
  Address,
  Type,
  IsRead,
  IsWrite,
  Size,
  /// Says no more than the order of the rows does.
  Order,
  Other,
  Unknown
};

} // namespace

static Role roleOf(StringRef Name) {
  // The first that matches holds: an instruction's address is a PC.
  static constexpr std::pair<Role, StringLiteral> Patterns[] = {
      {Role::PC, "(.* )?(pc|ip|rip|eip)( .*)?|(pc|site|ref(erence)?|ins[nt]?|"
                 "instr(uction)?|code) ?(addr(ess)?|id|pointer|ptr)?|"
                 "program ?counter"},
      {Role::Size,
       "((acc|access|data|mem|op|ref|req|request|n|num) ?)?"
       "(size|sz|bytes|len|length|width)( ?(in )?bytes)?|byte ?count"},
      {Role::Address, "([a-z0-9]+ ){0,2}[a-z]*addr(ess)?( "
                      "?(dec|decimal|[0-9]+))?|addrs|addresses|ea|va|pa"},
      {Role::IsRead, "(is ?)?(read|load)( ?flag)?|is ?(rd|ld)"},
      {Role::IsWrite, "(is ?)?(write|store|wr)( ?(flag|enable))?|is ?st|wen?"},
      {Role::Type, "((acc|access|mem|op|operation|ref|req|request|rw) ?)?"
                   "(type|kind|op|operation|mode)|access|r ?w( ?flag)?|w r|"
                   "rd ?wr|ld ?st|l s|read ?(or )?write|load ?(or )?store"},
      {Role::Order, "time ?(stamp)?|cycles?|ticks?|index|seq"},
      {Role::Other, "n|(thread|core|cpu|process) ?(id)?|[pt]id|value"}};
  if (Name.contains_insensitive("bits)"))
    return Role::Other;
  std::string Words;
  for (char C : Name.take_until([](char C) { return C == '(' || C == '['; }))
    Words += isAlnum(C) ? toLower(C) : ' ';
  StringRef Bare = StringRef(Words).trim();
  Bare.consume_back(" hex");
  for (auto [Meaning, Pattern] : Patterns)
    if (Regex(("^(" + Pattern + ")$").str()).match(Bare))
      return Meaning;
  return Role::Unknown;
}

/// Of two columns, one is the address and the other may be the PC under any
/// name. Two words with a blank between may as well be a title, which is no
/// ground to ignore a column.
static void completePair(MutableArrayRef<Role> Roles, TextColumns &Columns,
                         ArrayRef<StringRef> Names) {
  for (size_t I : {0, 1}) {
    Role Partner = Roles[1 - I];
    if (Roles[I] != Role::Unknown)
      continue;
    if (Partner == Role::PC)
      Roles[I] = Role::Address;
    else if (Partner == Role::Address && I == 0 && !Names[I].empty())
      Roles[I] = Role::PC;
    else if (Partner == Role::Address && !Columns.Separator)
      Columns.Problem = "it is unclear whether '" + Names[I].str() +
                        "' names a column; write a header such as pc,address";
  }
}

/// DynamoRIO's samples start with a line such as "Format: <data address>: <data
/// size>, <(r)ead/(w)rite/opcode>". Gives its names with commas between.
static std::string namesInFormatLine(StringRef Line) {
  std::string Names;
  if (Line.trim().starts_with("Format: <"))
    for (StringRef Part : drop_begin(split(Line, '<')))
      Names += Part.split('>').first.str() + ',';
  erase_if(Names, [](char C) { return C == '(' || C == ')'; });
  return Names;
}

std::optional<TextColumns> TextColumns::parse(StringRef Line, char Separator) {
  constexpr size_t MaxColumns = 256;
  for (char C : {',', ';', '\t', '|'})
    if (!Separator && Line.trim().contains(C))
      Separator = C;
  SmallVector<StringRef> Names;
  std::string Listed = namesInFormatLine(Line);
  if (!Listed.empty())
    splitCells(Listed, ',', Names);
  else if (Separator)
    splitCells(Line, Separator, Names);
  else
    SplitString(Line, Names, " \t\"");
  // A spreadsheet pads every line to the width of the widest.
  while (!Names.empty() && Names.back().empty())
    Names.pop_back();
  if (Names.size() > MaxColumns || any_of(Names, [](StringRef Name) {
        return Name.starts_with_insensitive("0x") ||
               (!Name.empty() && all_of(Name, isDigit));
      }))
    return std::nullopt;

  TextColumns Columns;
  Columns.Count = Names.size();
  Columns.Separator = Listed.empty() ? Separator : 0;
  Columns.Names.assign(Names.begin(), Names.end());
  SmallVector<Role> Roles;
  for (auto [Index, Name] : enumerate(Names)) {
    Columns.HasOpcodes |= Name == "read/write/opcode";
    Roles.push_back(roleOf(Name.ends_with("write/opcode") ? "type" : Name));
    if (Roles.back() == Role::Other || Roles.back() == Role::Unknown)
      Columns.Doubted.push_back(Index);
  }
  Columns.FetchGivesPC = Columns.HasOpcodes && !is_contained(Roles, Role::PC);
  if (Roles.size() == 2)
    completePair(Roles, Columns, Names);
  std::optional<size_t> Address;
  for (auto [Index, Meaning] : enumerate(Roles)) {
    if (is_contained({Role::Order, Role::Other, Role::Unknown}, Meaning)) {
      Columns.HasOthers = true;
      continue;
    }
    std::optional<size_t> &Column = Meaning == Role::Address ? Address
                                    : Meaning == Role::PC    ? Columns.PC
                                    : Meaning == Role::Size  ? Columns.Size
                                                             : Columns.Type;
    // is_read and is_write may both be present, since either nearly gives the
    // other.
    bool IsFlag = Meaning == Role::IsRead || Meaning == Role::IsWrite;
    if (Column && IsFlag && Columns.TypeFlag != Flag::Unknown)
      Columns.Doubted.push_back(*Column);
    else if (Column)
      Columns.Problem = ("the columns '" + Names[*Column] + "' and '" +
                         Names[Index] + "' mean the same; rename one")
                            .str();
    Column = Index;
    if (IsFlag)
      Columns.TypeFlag = Meaning == Role::IsRead ? Flag::IsRead : Flag::IsWrite;
  }
  if (!Address)
    return std::nullopt;
  Columns.Address = *Address;
  return Columns;
}

std::optional<Operation> TextColumns::parseType(StringRef Cell) const {
  auto IsOneOf = [&](std::initializer_list<StringRef> Words) {
    return any_of(
        Words, [&](StringRef Word) { return Cell.equals_insensitive(Word); });
  };
  if (HasOpcodes && !IsOneOf({"r", "w"}))
    return Operation::Fetch;
  if (IsOneOf({"r", "read", "rd", "l", "load", "ld", "readreq"}))
    return Operation::Read;
  if (IsOneOf({"w", "write", "wr", "s", "store", "st", "writereq"}))
    return Operation::Write;
  if (IsOneOf({"m", "modify", "rw", "rmw"}))
    return Operation::Modify;
  if (IsOneOf({"i", "fetch", "ifetch"}))
    return Operation::Fetch;
  if (IsOneOf({"p", "pf", "prefetch"}))
    return Operation::Prefetch;
  if (IsOneOf({"wb", "writeback", "write-back", "write_back"}))
    return Operation::WriteBack;
  bool IsSet = IsOneOf({"1", "true", "yes"});
  if (TypeFlag == Flag::Unknown || !(IsSet || IsOneOf({"0", "false", "no"})))
    return std::nullopt;
  return IsSet == (TypeFlag == Flag::IsWrite) ? Operation::Write
                                              : Operation::Read;
}

std::string TextColumns::describeDoubt(size_t Column) const {
  std::string Text = "column " + utostr(Column + 1);
  if (!Names.empty() && !Names[Column].empty())
    Text += ", '" + Names[Column] + "',";
  Text += Column == Address ? " is taken for the address"
          : Column == PC    ? " is taken for the PC"
          : Column == Size  ? " is taken for the size"
          : Column == Type  ? " is taken for the type"
                            : " is ignored";
  if (!Names.empty())
    return Text + "; name it pc, address, type, is_write or size if it is one, "
                  "or else remove it";
  Text += "; name the columns in a header, such as pc,type,address,size";
  if (Column == PC && !Type)
    Text += ", or give --format dinero if it holds Dinero's labels";
  return Text;
}
