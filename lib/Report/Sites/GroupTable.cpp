//===- GroupTable.cpp - Printing groups of sites --------------------------===//

#include "carl/Report/GroupTable.h"
#include "carl/Report/Describe.h"
#include "carl/Report/JSON.h"
#include "carl/Report/TextTable.h"
#include "carl/Support/FunctionPattern.h"

using namespace llvm;
using namespace carl;

/// As many of \p Names as fit in a column.
static std::string listSome(ArrayRef<std::string> Names) {
  constexpr size_t MaxWidth = 40;
  if (Names.empty())
    return "-";
  std::string Text = fitColumn(Names.front());
  for (const std::string &Name : Names.drop_front()) {
    if (Text.size() + Name.size() > MaxWidth)
      return Text + ", ...";
    Text += ", " + Name;
  }
  return Text;
}

static std::string listFunctions(ArrayRef<std::string> Names) {
  // What tells overloads apart is kept if it fits.
  std::vector<std::string> Short;
  for (const std::string &Name : Names)
    if (std::string Text =
            fitColumn(Name) == Name ? Name : shortFunctionName(Name);
        !is_contained(Short, Text))
      Short.push_back(std::move(Text));
  return listSome(Short);
}

void GroupTable::addCounts(StringRef Heading, StringRef Path,
                           std::vector<uint64_t> BySite) {
  if (!Heading.empty())
    Figures.push_back({Heading.str(), true, [BySite](const SiteGroup &Group) {
                         return formatCount(sumOver(Group, BySite));
                       }});
  Sums.push_back({Path.str(), std::move(BySite)});
}

void GroupTable::addShare() {
  double Total = 0;
  for (const SiteGroup &Group : Groups)
    Total += double(sumOver(Group, Sums.back().BySite));
  Figures.push_back(
      {"Share", true, [Total, BySite = Sums.back().BySite](auto &Group) {
         return formatPercent(double(sumOver(Group, BySite)) /
                              std::max(Total, 1.0));
       }});
}

void GroupTable::addText(StringRef Heading,
                         std::function<std::string(size_t)> Describe) {
  Figures.push_back(
      {Heading.str(), false, [Describe = std::move(Describe)](auto &Group) {
         return Describe(Group.Sites.front());
       }});
}

std::vector<GroupTable::Column> GroupTable::nameColumns() const {
  static constexpr StringRef Headings[] = {"Source", "Loop", "Function",
                                           "Variable", "Source"};
  std::vector<Column> Columns = {
      {Headings[size_t(By)].str(), false, [this](const SiteGroup &Group) {
         return (By == Grouping::Function ? listFunctions(Group.Name)
                                          : Group.Name) +
                Group.Suffix;
       }}};
  auto AddList = [&](StringRef Heading, auto Member, auto List) {
    if (any_of(Groups, [&](auto &Group) { return !(Group.*Member).empty(); }))
      Columns.push_back({Heading.str(), false, [Member, List](auto &Group) {
                           return List(Group.*Member);
                         }});
  };
  if (By == Grouping::Function)
    AddList("Inlined into", &SiteGroup::Callers, listFunctions);
  else
    AddList("Function", &SiteGroup::Functions, listFunctions);
  if (By == Grouping::Site)
    Columns.push_back(
        {"Kind", false, [this](const SiteGroup &Group) {
           return toString(Program.Sites[Group.Sites[0]].Kind).str();
         }});
  AddList("Expression", &SiteGroup::Expressions, listSome);
  return Columns;
}

void GroupTable::print(raw_ostream &OS, size_t MaxRows) const {
  std::vector<Column> Columns = nameColumns();
  append_range(Columns, Figures);
  std::vector<TextTable::Column> Headings;
  Headings.reserve(Columns.size());
  for (const Column &C : Columns)
    Headings.push_back(
        {C.Heading, C.IsNumber ? TextTable::Right : TextTable::Left});
  TextTable Table(Headings);
  ArrayRef<SiteGroup> Shown =
      ArrayRef(Groups).take_front(MaxRows ? MaxRows : Groups.size());
  for (const SiteGroup &Group : Shown) {
    std::vector<std::string> Row;
    Row.reserve(Columns.size());
    for (const Column &C : Columns)
      Row.push_back(C.Cell(Group));
    Table.addRow(std::move(Row));
  }
  Table.print(OS);
  printOmitted(Groups.size() - Shown.size(), OS, toString(By));
  if (StringRef Missing = describeMissingNames(Program, By); !Missing.empty())
    OS << "note: " << Missing << '\n';
}

void GroupTable::addTo(JSON &Root) const {
  if (By == Grouping::Site)
    return;
  Root["by"] = toString(By).str();
  JSON &Rows = Root["groups"] = JSON::array();
  for (const SiteGroup &Group : Groups) {
    JSON Row = {{"name", Group.Name},
                {"file", Group.File},
                {"line", Group.Line},
                {"functions", Group.Functions},
                {"inlined_into", Group.Callers},
                {"expressions", Group.Expressions}};
    for (const Counts &Each : Sums) {
      auto [Key, Inner] = StringRef(Each.Path).split('/');
      JSON &Value = Row[Key.str()];
      (Inner.empty() ? Value : Value[Inner.str()]) =
          sumOver(Group, Each.BySite);
    }
    for (size_t Index : Group.Sites)
      Row["sites"].push_back(Program.siteId(Index));
    Rows.push_back(std::move(Row));
  }
}
