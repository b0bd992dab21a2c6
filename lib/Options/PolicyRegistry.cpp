//===- PolicyRegistry.cpp - What each policy needs and makes --------------===//

#include "carl/Options/PolicyRegistry.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;
using namespace carl;

uint16_t PolicyInfo::code() const { return xxh3_64bits(Name) % UINT16_MAX + 1; }

static const PolicyInfo *findFirst(function_ref<bool(const PolicyInfo &)> Is) {
  const PolicyInfo *Found = find_if(allPolicies(), Is);
  return Found == allPolicies().end() ? nullptr : Found;
}

const PolicyInfo *carl::findPolicy(StringRef Name) {
  return findFirst(
      [&](const PolicyInfo &P) { return Name.equals_insensitive(P.Name); });
}

bool carl::policyHas(StringRef Name, PolicyInfo::Trait Trait) {
  const PolicyInfo *Policy = findPolicy(Name);
  return Policy && Policy->has(Trait);
}

uint16_t carl::policyCode(StringRef Name) {
  const PolicyInfo *Policy = findPolicy(Name);
  return Policy ? Policy->code() : 0;
}

const PolicyInfo *carl::findPolicyByCode(uint16_t Code) {
  return findFirst([&](const PolicyInfo &P) { return P.code() == Code; });
}

static std::vector<StringRef>
namesOf(function_ref<bool(const PolicyInfo &)> Is) {
  std::vector<StringRef> Names;
  for (const PolicyInfo &P : allPolicies())
    if (Is(P))
      Names.push_back(P.Name);
  return Names;
}

std::vector<StringRef> carl::assignedPolicies() {
  return namesOf(
      [](const PolicyInfo &P) { return P.Source == PolicySource::Assigned; });
}

std::vector<StringRef> carl::trainedPolicies() {
  return namesOf([](const PolicyInfo &P) { return P.makesTable(); });
}

std::vector<StringRef> carl::simulatedPolicies() {
  return namesOf([](const PolicyInfo &) { return true; });
}
