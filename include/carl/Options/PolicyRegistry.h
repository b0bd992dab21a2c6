//===- PolicyRegistry.h - What each policy needs and makes ------*- C++ -*-===//
//
// Policies.def lists the policies. This has what is known of each without
// running it, so that any library can ask; the library that can run a kind of
// policy takes its functions from the same list.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_OPTIONS_POLICYREGISTRY_H
#define CARL_OPTIONS_POLICYREGISTRY_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include <vector>

namespace carl {

/// What a policy works from. Policies.def describes each.
enum class PolicySource : uint8_t {
  Replacement,
  Foresight,
  Assigned,
  Trained,
  Given
};

/// What a policy tells the cache, and so which cache it is simulated in.
enum class TableKind : uint8_t { None, Leases, Marks, Curves, Hints };

struct PolicyInfo {
  enum Trait : uint8_t {
    Plain = 0,
    /// It draws random numbers, though it has no table.
    DrawsNumbers = 1 << 0,
    /// It has a table for each scope.
    Scoped = 1 << 1,
    /// It uses what a trace tells of leases that outlive their scope.
    ChargesCrossings = 1 << 2,
    /// It judges leases by simulating the fixed-size cache.
    Searches = 1 << 3,
    /// It finds the uniform lease itself, so the user cannot give one.
    ChoosesUniformLease = 1 << 4,
    /// It chooses victims by later accesses, so no hardware has it and it
    /// cannot stand in front of another cache.
    KnowsFuture = 1 << 5,
    /// It has a budget for each phase of the run.
    Phased = 1 << 6,
    /// A program can work out its leases from its sizes.
    Scales = 1 << 7
  };

  llvm::StringLiteral Name;
  PolicySource Source;
  TableKind Table;
  unsigned Traits;
  llvm::StringLiteral Help;

  bool has(Trait T) const { return Traits & T; }
  /// Whether it makes a table for a program from a profile or a trace.
  bool makesTable() const {
    return Source == PolicySource::Assigned || Source == PolicySource::Trained;
  }
  /// Whether it can be simulated with a table from a file.
  bool takesTable() const {
    return makesTable() || Source == PolicySource::Given;
  }
  /// Whether its table, if it has one, has neither curves nor hints.
  bool isPlain() const { return Table < TableKind::Curves; }
  bool canBeUpper() const {
    return Source == PolicySource::Replacement && !has(KnowsFuture);
  }
  /// What a binary's table records of the policy. It is never 0, and depends on
  /// the name alone.
  uint16_t code() const;
};

/// The policies that other code asks for by name.
namespace policy {
/// Derived, so that the rows can name traits without a prefix.
struct Registry : PolicyInfo {
  static constexpr PolicyInfo Rows[] = {
#define CARL_POLICY(Source, Name, Function, Table, Traits, Help)               \
  {Name, PolicySource::Source, TableKind::Table, Traits, Help},
#include "carl/Options/Policies.def"
  };
};

/// A name that has no row does not compile.
constexpr llvm::StringLiteral named(std::string_view Name) {
  const PolicyInfo *Row = Registry::Rows;
  while (std::string_view(Row->Name) != Name)
    ++Row;
  return Row->Name;
}

constexpr llvm::StringLiteral LRU = named("lru"), OPT = named("opt"),
                              CARL = named("carl"), PRL = named("prl"),
                              FUL = named("ful"), SHEL = named("shel"),
                              Graded = named("graded"),
                              Compact = named("compact");
} // namespace policy

constexpr llvm::StringLiteral DefaultPolicy = policy::PRL;
/// The policy that stands for given leases, whatever assigned them.
constexpr llvm::StringLiteral GivenPolicy = policy::named("table");
/// The same for given MRU marks.
constexpr llvm::StringLiteral GivenMarksPolicy = policy::named("lru-mru");

inline llvm::ArrayRef<PolicyInfo> allPolicies() {
  return policy::Registry::Rows;
}
/// Null if there is no such policy. Case does not matter.
const PolicyInfo *findPolicy(llvm::StringRef Name);
/// Whether there is such a policy, and it has \p Trait.
bool policyHas(llvm::StringRef Name, PolicyInfo::Trait Trait);
/// The code() of the policy called \p Name, or 0 if there is none.
uint16_t policyCode(llvm::StringRef Name);
/// The policy whose code() is \p Code, or null.
const PolicyInfo *findPolicyByCode(uint16_t Code);

/// The names of the policies that need only a profile.
std::vector<llvm::StringRef> assignedPolicies();
/// Those, and the ones that make a table from a trace.
std::vector<llvm::StringRef> trainedPolicies();
/// The names of all policies.
std::vector<llvm::StringRef> simulatedPolicies();

} // namespace carl

#endif // CARL_OPTIONS_POLICYREGISTRY_H
