//===- LeaseSchedule.h - The lease in force at each site --------*- C++ -*-===//

#ifndef CARL_CACHE_LEASESCHEDULE_H
#define CARL_CACHE_LEASESCHEDULE_H

#include "carl/Cache/ScaledPlayer.h"
#include "carl/Cache/Touches.h"
#include "carl/Cache/Units/PrefetchSources.h"
#include "carl/Cache/Units/Unit.h"
#include "carl/Lease/LeaseBook.h"

namespace carl {

/// A lease as a simulator applies it.
struct LeaseRow : UnitLease {
  /// So that no time plus a lease overflows. No run is as long.
  static constexpr uint64_t MaxLease = uint64_t(1) << 62;

  MRUMark Mark = MRUMark::None;

  bool marks(Touch T) const {
    return Mark == MRUMark::Always || (Mark == MRUMark::LineEnd && T.EndsLine);
  }

  LeaseRow() = default;
  /// Rounds the chance to the nearest that \p ProbabilityBits can hold.
  LeaseRow(const Lease &Value, unsigned ProbabilityBits);
};

/// The hardware's tables, of which one is loaded. Every simulation of leases,
/// in a search too, takes the lease of each access from here.
class LeasePlayer {
public:
  /// The book says how tables fall back, and may give a width of probabilities
  /// in place of \p ProbabilityBits. Its rows are not read.
  LeasePlayer(const LeaseBook &Rules, unsigned ProbabilityBits)
      : ProbabilityBits(Rules.ProbabilityBits.value_or(ProbabilityBits)),
        TablesStandAlone(Rules.TablesStandAlone) {}

  /// Adds the next site, which has \p Value where no table lists it.
  void addSite(const Lease &Value);
  /// Lists a site in a table. That takes effect with the next load().
  void addRow(uint32_t Site, uint16_t Table, const Lease &Value);
  void load(uint32_t Table);
  /// From now on \p Site has \p Value under every table, or if that is empty,
  /// what the tables give it.
  void scale(uint32_t Site, const std::optional<Lease> &Value);

  uint32_t loaded() const { return Loaded; }
  /// The lease of each site under the loaded table.
  llvm::ArrayRef<LeaseRow> rows() const { return Current; }

private:
  void setFixed(uint32_t Site, const LeaseRow &Row);

  unsigned ProbabilityBits;
  bool TablesStandAlone;
  uint32_t Loaded = 0;
  std::vector<LeaseRow> Current;
  /// What a site has if the loaded table does not list it.
  std::vector<LeaseRow> Base;
  /// The sites in which each table differs from that.
  llvm::DenseMap<uint32_t, std::vector<std::pair<uint32_t, LeaseRow>>> Changes;
  /// For each site that has a scaled lease, its row in the loaded table.
  llvm::DenseMap<uint32_t, LeaseRow> Hidden;
};

/// Plays a book as a trace goes from scope to scope, and from size to size.
class LeaseSchedule {
public:
  /// If it \p IsBlind, it guesses the sites of prefetches.
  LeaseSchedule(LeaseBook Leases, unsigned ProbabilityBits,
                bool IsBlind = false);

  /// Calls \p Run with each part of \p Batch that one table covers, and that
  /// table's rows by site.
  void follow(
      const TouchBatch &Batch,
      llvm::function_ref<void(llvm::ArrayRef<Touch>, llvm::ArrayRef<LeaseRow>)>
          Run);
  /// Loads \p Table, and gives its rows for the sites of \p Program.
  llvm::ArrayRef<LeaseRow> load(const Catalog &Program, uint32_t Table);
  /// The table of the part that is being run.
  uint32_t loaded() const { return Player.loaded(); }
  /// The curves of that part, scaled ones among them.
  llvm::ArrayRef<uint16_t> worths() const { return Worths; }

private:
  void addSites(const Catalog &Program);
  uint32_t placeCurve(const CurveSet &Curves, uint32_t Key);

  LeaseBook Book;
  LeasePlayer Player;
  std::vector<uint64_t> ScopeKeys;
  std::vector<uint16_t> Worths;
  /// By a curve's key, its start.
  std::map<uint32_t, uint32_t> Starts;
  std::optional<ScaledPlayer> Scaled;
  std::optional<PrefetchSources> Sources;
  std::vector<Touch> Guessed;
};

} // namespace carl

#endif // CARL_CACHE_LEASESCHEDULE_H
