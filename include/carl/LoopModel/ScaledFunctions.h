//===- ScaledFunctions.h - A binary's plans ---------------------*- C++ -*-===//

#ifndef CARL_LOOPMODEL_SCALEDFUNCTIONS_H
#define CARL_LOOPMODEL_SCALEDFUNCTIONS_H

#include "carl/LoopModel/Plan.h"
#include "carl/Options/Values.h"

namespace carl {

/// A function whose leases follow its sizes.
struct ScaledFunction {
  /// An instruction that takes its lease from a slot. One that carries out
  /// several sites has several, and takes the longest.
  struct Instruction {
    uint64_t PC = 0;
    uint64_t SiteKey = 0;
    uint32_t Slot = 0;
  };

  /// What a trace calls the function when it records its sizes.
  uint64_t Key = 0;
  std::string Name;
  /// For each size, the names by which --assume may give it. The first is the
  /// one to show.
  std::vector<std::vector<std::string>> SizeNames;
  Plan Steps;
  std::vector<Instruction> Instructions;
  /// How carl_lengthen lengthens its leases.
  uint32_t Added = 0;
  uint32_t LengthensTo = 0;

  /// The lease that an instruction has when its slot has \p Assigned. A trace
  /// that knows sites by name lacks the accesses that this makes up for.
  Lease lengthen(Lease Assigned) const {
    Assigned.Short = carl_lengthen(Assigned.Short, Added, LengthensTo);
    Assigned.Long = carl_lengthen(Assigned.Long, Added, LengthensTo);
    return Assigned;
  }

  /// A trace of another version of the source may have other sizes.
  bool takes(llvm::ArrayRef<int32_t> Sizes) const {
    return Sizes.size() == Steps.head().NumSizes;
  }
};

/// The order of carl_is_longer, by which an instruction chooses among leases.
bool isLonger(const Lease &A, const Lease &B);

/// The slots of every instruction that carries out one site.
struct SiteSlots {
  llvm::SmallVector<uint32_t, 1> Slots;
  /// The site is an instruction, so its lease is lengthened.
  bool IsAddress = false;

  /// The longest lease that the slots offer, and the slot that has it. An empty
  /// slot offers \p Fixed, and if that wins there is no result.
  std::optional<std::pair<Lease, uint32_t>>
  choose(const ScaledFunction &Function,
         llvm::ArrayRef<std::optional<ScaledLease>> Leases,
         const Lease &Fixed) const;
};

/// By the Catalog::siteKey of a name or an address.
std::map<uint64_t, SiteSlots> slotsBySite(const ScaledFunction &Function);

enum class SizeSource : uint8_t { None, Assumed, Trace };

/// What is known of one function's sizes.
struct FunctionSizes {
  uint64_t Key;
  std::string Function;
  SizeSource Source;
  std::vector<std::string> Names;
  /// Empty if there is no source.
  std::vector<int32_t> Values;
  /// The trace had other values before these.
  bool Varied = false;

  FunctionSizes(const ScaledFunction &Function, SizeSource Source,
                llvm::ArrayRef<int32_t> Values);
  /// "gemm with n=500, m=20", or "gemm with n, m".
  std::string str() const;
};

struct ScaledFunctions {
  /// By ascending key.
  std::vector<ScaledFunction> Functions;
  /// By a function's key, the sizes that hold until a trace gives others.
  std::map<uint64_t, std::vector<int32_t>> Assumed = {};

  /// Fills in Assumed. Fails on a name that no function has, and if a function
  /// gets only some of its sizes. The message names no file.
  llvm::Error assume(const value::Bindings::Type &Given);
  FunctionSizes assumedOf(const ScaledFunction &Function) const;

  /// Gives the sites of \p Program their leases for the assumed sizes, or else
  /// for those in \p Traced. Returns which it took for each of its functions.
  std::vector<FunctionSizes>
  applyTo(Assignment &Leases, const Catalog &Program,
          llvm::ArrayRef<FunctionSizes> Traced = {}) const;
};

} // namespace carl

#endif // CARL_LOOPMODEL_SCALEDFUNCTIONS_H
