//===- ChampSimTable.h - Leases for ChampSim's module -----------*- C++ -*-===//
//
// The file is text, of words and decimal numbers. Each list starts with its
// length, and a row is a PC and then the members of a UnitLease:
//
//   carl-champsim-table 1
//   kind 1                  0 for plain leases, 1 for graded, 2 for compact
//   cache 64 2048 16        the bytes of a line, the sets and the ways
//   upper 2 0               the levels in front, and if their write-backs count
//   evict 0 0 0 1           the members of an Eviction, and if there is a duel
//   worths 1392 0 0 ...      the codes of all curves, if graded
//   hints 0                 the hint in each slot, if compact
//   default 0 1 1 0 928     the row of an instruction that has none
//   rows 2
//   4432 80 80 0 928
//   4438 0 96 2147483648 928
//   end
//
// The module has no LLVM, so this may use only the standard library.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_FORMAT_CHAMPSIMTABLE_H
#define CARL_FORMAT_CHAMPSIMTABLE_H

#include "carl/lease_types.h"
#include <algorithm>
#include <cctype>
#include <istream>
#include <string>
#include <vector>

namespace carl {

struct ChampSimTable {
  static constexpr uint32_t CurrentVersion = 1;
  enum : uint32_t { Plain, Graded, Compact };
  struct Row {
    uint64_t PC = 0, Short = 0, Long = 0;
    uint32_t Chance = 0, Curve = 0;
  };

  uint32_t Version = CurrentVersion;
  uint32_t Kind = Plain;
  uint32_t LineSize = 0, Sets = 0, Ways = 0;
  uint32_t UpperLevels = 0, CountsWriteBacks = 0;
  uint32_t Victim = 0, Pool = 0, Expired = 0, Duels = 0;
  std::vector<uint16_t> Worths;
  std::vector<uint16_t> Hints;
  Row Default;
  std::vector<Row> Rows;

  template <typename Stream> void write(Stream &OS) const {
    auto Word = [&](const char *Text) { OS << '\n' << Text; };
    auto Numbers = [&](auto... Each) { ((OS << ' ' << Each), ...); };
    OS << Magic << ' ' << Version;
    visit(*this, Word, Numbers,
          [&](const auto &List) { Numbers(List.size()); });
    OS << '\n';
  }

  /// Returns what is wrong with the file, or null.
  const char *read(std::istream &In) {
    auto Word = [&](const std::string &Wanted) {
      std::string Text;
      if (Wanted.empty() || !(In >> Text))
        return;
      for (char &C : Text)
        C = char(std::tolower(uint8_t(C)));
      if (Text != Wanted && Text != "\xef\xbb\xbf" + Wanted)
        In.setstate(std::ios::failbit);
    };
    auto Numbers = [&](auto &...Each) { (In >> ... >> Each); };
    Word(Magic);
    if (!(In >> Version))
      return "is not a table for ChampSim";
    if (Version != CurrentVersion)
      return "is of another version than this module";
    visit(*this, Word, Numbers, [&](auto &List) {
      constexpr size_t MaxLength = size_t(1) << 24;
      size_t Length = 0;
      if (In >> Length && Length > MaxLength)
        In.setstate(std::ios::failbit);
      List.resize(In ? Length : 0);
    });
    return In && isValid() ? nullptr : "is damaged or cut short";
  }

private:
  static constexpr const char *Magic = "carl-champsim-table";

  /// The order of the file, for both reading and writing.
  template <typename Self, typename WordFn, typename NumbersFn,
            typename LengthFn>
  static void visit(Self &T, WordFn Word, NumbersFn Numbers, LengthFn Length) {
    auto Line = [&](const char *Name, auto &...Each) {
      Word(Name);
      Numbers(Each...);
    };
    auto OneRow = [&](const char *Name, auto &R) {
      Line(Name, R.PC, R.Short, R.Long, R.Chance, R.Curve);
    };
    Line("kind", T.Kind);
    Line("cache", T.LineSize, T.Sets, T.Ways);
    Line("upper", T.UpperLevels, T.CountsWriteBacks);
    Line("evict", T.Victim, T.Pool, T.Expired, T.Duels);
    for (auto [Name, List] :
         {std::pair("worths", &T.Worths), {"hints", &T.Hints}}) {
      Word(Name);
      Length(*List);
      for (auto &Each : *List)
        Numbers(Each);
    }
    OneRow("default", T.Default);
    Word("rows");
    Length(T.Rows);
    for (auto &Each : T.Rows)
      OneRow("", Each);
    Word("end");
  }

  bool isValid() const {
    auto Fits = [&](const Row &R) {
      return R.Short <= R.Long && R.Long <= uint64_t(1) << 62 &&
             (Kind != Graded ||
              size_t(R.Curve) + CARL_AGE_CODES <= Worths.size());
    };
    return Kind <= Compact && Victim <= 2 && Expired <= 1 &&
           (Kind != Graded || Worths.size() >= 2 * CARL_AGE_CODES) &&
           Hints.size() == (Kind == Compact ? CARL_HINT_SLOTS : 0) &&
           std::all_of(Hints.begin(), Hints.end(),
                       [](uint16_t Hint) { return Hint < CARL_HINTS; }) &&
           Fits(Default) && std::all_of(Rows.begin(), Rows.end(), Fits);
  }
};

} // namespace carl

#endif // CARL_FORMAT_CHAMPSIMTABLE_H
