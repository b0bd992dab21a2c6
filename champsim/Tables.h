//===- Tables.h - The lease tables of ChampSim's cores ----------*- C++ -*-===//

#ifndef CARL_CHAMPSIM_TABLES_H
#define CARL_CHAMPSIM_TABLES_H

#include "carl/Cache/Units/Unit.h"
#include "carl/Format/ChampSimTable.h"
#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <map>
#include <sstream>
#include <tuple>
#include <unordered_map>
#include <unordered_set>

namespace carl {

/// Ends the process if a table cannot be read, or is not for this cache or the
/// program. ChampSim gives a module no other way to fail.
class Tables {
public:
  struct Cache {
    std::string Name;
    uint32_t LineSize, Sets, Ways;
    bool IsFirstLevel;
  };

  /// \p Paths has a table for each core, with commas between.
  Tables(const char *Paths, size_t NumCores, const Cache &Wanted) {
    std::istringstream List(Paths ? Paths : "");
    for (std::string Path; std::getline(List, Path, ',');)
      Cores.emplace_back().Path = Path;
    if (Cores.size() != NumCores)
      fail("CARL_TABLES",
           "names " + std::to_string(Cores.size()) + " tables for " +
               std::to_string(NumCores) +
               " cores; give one for each, with commas, from 'carl export --to "
               "champsim-table'");
    for (Core &Each : Cores)
      load(Each, Wanted);
  }

  /// What all the tables agree on.
  const ChampSimTable &rules() const { return Cores.front().Table; }
  const uint16_t *worths() const { return Worths.data(); }
  const UnitLease &operator[](uint32_t Site) const { return Leases[Site]; }

  /// Gives the site of a request. One that \p Testifies shows whether the table
  /// is the program's.
  uint32_t siteOf(uint32_t CoreNumber, uint64_t PC, bool Testifies) {
    Core &Own = Cores[CoreNumber];
    auto Found = Own.Sites.find(PC);
    bool IsListed = Found != Own.Sites.end();
    if (Testifies)
      testify(Own, PC, IsListed);
    if (Own.Table.Kind == ChampSimTable::Compact)
      return Own.Default + Own.Table.Hints[carl_hint_slot(PC)];
    return IsListed ? Found->second : Own.Default;
  }

  void finish(const std::string &CacheName) const {
    for (const Core &Each : Cores) {
      checkProgram(Each);
      std::cout << CacheName << " leases: " << Each.Path << " has a row for "
                << Each.ListedDemands << " of " << Each.Demands << " demands\n";
    }
  }

private:
  /// Within the code that a table covers, most instructions that miss have a
  /// row. About a tenth of another program's have one by chance.
  static constexpr uint64_t EnoughPCs = 256, MinPercent = 25;
  /// Two programs may have the same libraries at the same addresses. So code is
  /// divided into areas, and the one with the most demands decides.
  static constexpr unsigned AreaBits = 24;

  struct Area {
    /// The first and the last row.
    uint64_t LeastPC = UINT64_MAX, GreatestPC = 0;
    uint64_t Demands = 0;
    /// The distinct PCs seen between those two, and how many have a row.
    uint64_t PCs = 0, ListedPCs = 0;
  };
  struct Core {
    std::string Path;
    ChampSimTable Table;
    /// The site of each PC that has a row.
    std::unordered_map<uint64_t, uint32_t> Sites;
    std::unordered_set<uint64_t> SeenPCs;
    /// The site of a PC with no row. If compact, there is one for each hint.
    uint32_t Default = 0;
    /// Only those with a row.
    std::map<uint64_t, Area> Areas;
    uint64_t Demands = 0, ListedDemands = 0;
  };

  [[noreturn]] static void fail(const std::string &Name,
                                const std::string &Message) {
    std::cout.flush();
    std::cerr << "lease: error: " << Name << ": " << Message << '\n';
    std::exit(1);
  }

  static void testify(Core &Own, uint64_t PC, bool IsListed) {
    ++Own.Demands;
    Own.ListedDemands += IsListed;
    auto Found = Own.Areas.find(PC >> AreaBits);
    if (Found == Own.Areas.end())
      return;
    Area &Code = Found->second;
    ++Code.Demands;
    if (PC < Code.LeastPC || PC > Code.GreatestPC ||
        !Own.SeenPCs.insert(PC).second)
      return;
    Code.ListedPCs += IsListed;
    if (++Code.PCs >= EnoughPCs && &Code == &busiest(Own))
      checkProgram(Own);
  }

  static const Area &busiest(const Core &Own) {
    auto IsQuieter = [](const auto &A, const auto &B) {
      return A.second.Demands < B.second.Demands;
    };
    return std::max_element(Own.Areas.begin(), Own.Areas.end(), IsQuieter)
        ->second;
  }

  static void checkProgram(const Core &Own) {
    if (!Own.Demands || Own.Areas.empty())
      return;
    const Area &Code = busiest(Own);
    if (!Code.ListedPCs || 100 * Code.ListedPCs < MinPercent * Code.PCs)
      fail(Own.Path, "has no row for the instructions of this core's trace; "
                     "export both from one binary, and simulate more than the "
                     "program's loading");
  }

  static std::string describe(uint32_t LineSize, uint32_t Sets, uint32_t Ways) {
    return "--cache-size " + std::to_string(uint64_t(LineSize) * Sets * Ways) +
           " --ways " + std::to_string(Ways) + " --line-size " +
           std::to_string(LineSize);
  }

  void load(Core &Own, const Cache &Wanted) {
    ChampSimTable &T = Own.Table;
    std::ifstream In(Own.Path);
    if (const char *Fault = In ? T.read(In) : "cannot be opened")
      fail(Own.Path, Fault + std::string("; write it with 'carl export --to "
                                         "champsim-table'"));
    std::string Has = describe(T.LineSize, T.Sets, T.Ways),
                Needs = describe(Wanted.LineSize, Wanted.Sets, Wanted.Ways);
    if (Has != Needs)
      fail(Own.Path, "was made for " + Has + "; for " + Wanted.Name +
                         ", assign the leases with " + Needs);
    if (!T.UpperLevels != Wanted.IsFirstLevel)
      fail(Own.Path, "is for another level than " + Wanted.Name +
                         "; assign the leases with an --upper for each cache "
                         "in front of it");
    auto RulesOf = [](const ChampSimTable &Each) {
      return std::tie(Each.Kind, Each.CountsWriteBacks, Each.Victim, Each.Pool,
                      Each.Expired, Each.Duels);
    };
    if (RulesOf(T) != RulesOf(rules()))
      fail(Own.Path, "is for other hardware than " + Cores.front().Path +
                         "; make them together, with 'carl assign --shared'");

    auto Add = [&](const ChampSimTable::Row &R) {
      Leases.push_back(
          {R.Short, R.Long, R.Chance, uint32_t(Worths.size()) + R.Curve});
      return uint32_t(Leases.size() - 1);
    };
    Own.Default = Leases.size();
    if (T.Kind != ChampSimTable::Compact)
      Add(T.Default);
    for (uint32_t Hint = 0; !T.Hints.empty() && Hint != CARL_HINTS; ++Hint)
      Leases.push_back({0, 0, 0, Hint});
    for (const ChampSimTable::Row &R : T.Rows) {
      Own.Sites[R.PC] = Add(R);
      Area &Code = Own.Areas[R.PC >> AreaBits];
      Code.LeastPC = std::min(Code.LeastPC, R.PC);
      Code.GreatestPC = std::max(Code.GreatestPC, R.PC);
    }
    Worths.insert(Worths.end(), T.Worths.begin(), T.Worths.end());
  }

  std::vector<Core> Cores;
  /// Of all the cores.
  std::vector<UnitLease> Leases;
  std::vector<uint16_t> Worths;
};

} // namespace carl

#endif // CARL_CHAMPSIM_TABLES_H
