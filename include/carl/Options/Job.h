//===- Job.h - Which options have an effect ---------------------*- C++ -*-===//
//
// An option that is ignored in silence leads to a wrong belief about a result.
// So each row of Options.def lists its purposes: the policies and the kinds of
// work that it affects. A job is the set of purposes that one compilation or
// command serves. For example, `carl simulate --policy lru --phases 9` serves
// "lru" and ForCaches; --phases is for "prl", "tuned" and "best", so it draws a
// warning.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_OPTIONS_JOB_H
#define CARL_OPTIONS_JOB_H

#include "carl/Options/PolicyRegistry.h"
#include "carl/Options/Settings.h"

namespace carl {

// The kinds of work. Each completes the sentence "The option is for ...".
constexpr llvm::StringLiteral
    ForCaches = "builds with leases and simulations",
    ForTables = "builds with leases", ForStaticAnalysis = "static analysis",
    ForPolicies = "leases from a profile, a trace or static analysis",
    ForAssigning = "assigning leases",
    ForUnprofiledSites = "sites that have no profile",
    ForLeaseCaches = "the fixed-size lease cache",
    ForPools = "the victim rules shortest and longest",
    ForSimulating = "simulating a trace",
    ForSimulatingLeases = "simulating leases",
    ForDrawingLeases = "simulating dual leases",
    ForChance = "simulations that draw random numbers";

class Job {
public:
  /// Linking a program, or compiling it to record a profile.
  static Job recording() { return {}; }
  /// The compilation that the plugin makes of \p Values.
  static Job compiling(const Settings &Values);
  /// Making a table under \p Policy, for a build or a lease file.
  static Job assigning(const Settings &Values, const PolicyInfo &Policy);
  /// Simulating \p Policies. If \p HasTable, it comes from a file.
  static Job simulating(const Settings &Values,
                        llvm::ArrayRef<std::string> Policies, bool HasTable);

  void add(llvm::StringRef Purpose) { Purposes.push_back(Purpose); }
  /// The command itself checks whether the option \p Name has an effect.
  void excuse(llvm::StringRef Name) { Excused.push_back(Name); }
  bool uses(const OptionInfo &Option) const;
  /// A sentence for each option that was given and has no effect. \p Prefix
  /// goes before its name.
  std::vector<std::string> idleOptions(const Settings &Values,
                                       llvm::StringRef Prefix) const;

private:
  void addLeaseCache(const Settings &Values);

  std::vector<llvm::StringRef> Purposes;
  std::vector<llvm::StringRef> Excused;
};

} // namespace carl

#endif // CARL_OPTIONS_JOB_H
