//===- SiteLeases.cpp - Leases on their way to machine code ---------------===//
//
//   define void @f() !carl.leases !{[4 x i64] CACHE, !TAG, [6 x i64] SITE, ...}
//
//===----------------------------------------------------------------------===//

#include "SiteLeases.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/Function.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Metadata.h"

using namespace llvm;
using namespace carl;

static constexpr StringLiteral LeasesKind = "carl.leases";

static Metadata *pack(LLVMContext &Context, ArrayRef<uint64_t> Words) {
  return ConstantAsMetadata::get(ConstantDataArray::get(Context, Words));
}

/// Returns false if \p Operand is not what pack made of N words.
template <size_t N>
static bool unpack(const MDOperand &Operand, std::array<uint64_t, N> &Words) {
  auto *Array = mdconst::dyn_extract_or_null<Constant>(Operand);
  for (size_t I = 0; I != N; ++I) {
    auto *Word = dyn_cast_or_null<ConstantInt>(
        Array ? Array->getAggregateElement(I) : nullptr);
    if (!Word)
      return false;
    Words[I] = Word->getLimitedValue();
  }
  return true;
}

void carl::attachLeases(Function &F, ArrayRef<MemoryAccess> Accesses,
                        FunctionLeases Leases) {
  LLVMContext &Context = F.getContext();
  MDBuilder Builder(Context);
  // Merging two instructions keeps the scopes of both only within a domain.
  MDNode *Domain = Builder.createAnonymousAliasScopeDomain("carl");
  const CacheGeometry &Cache = Leases.Cache;
  SmallVector<Metadata *> Operands = {
      pack(Context,
           {Cache.LineSize, Cache.Blocks, Cache.Ways, Leases.DefaultLease})};
  for (auto [Access, Site] : zip_equal(Accesses, Leases.Sites)) {
    Site.Tag = Builder.createAnonymousAliasScope(Domain);
    Instruction &I = *Access.Inst;
    I.setMetadata(
        LLVMContext::MD_alias_scope,
        MDNode::concatenate(I.getMetadata(LLVMContext::MD_alias_scope),
                            MDNode::get(Context, Site.Tag)));
    Operands.push_back(Site.Tag);
    Operands.push_back(
        pack(Context, {Site.Key, uint64_t(Site.Kind), uint64_t(Site.Form),
                       Site.Value.Short, Site.Value.Long,
                       bit_cast<uint64_t>(Site.Value.LongProbability)}));
  }
  F.setMetadata(LeasesKind, MDNode::get(Context, Operands));
}

std::optional<FunctionLeases> carl::getAttachedLeases(const Function &F) {
  const MDNode *List = F.getMetadata(LeasesKind);
  std::array<uint64_t, 4> Head;
  if (!List || List->getNumOperands() % 2 != 1 ||
      !unpack(List->getOperand(0), Head))
    return std::nullopt;
  auto [LineSize, Blocks, Ways, DefaultLease] = Head;
  FunctionLeases Leases{
      {uint32_t(LineSize), Blocks, uint32_t(Ways)}, DefaultLease, {}};
  for (unsigned I = 1; I != List->getNumOperands(); I += 2) {
    std::array<uint64_t, 6> Words;
    if (!unpack(List->getOperand(I + 1), Words))
      return std::nullopt;
    auto [Key, Kind, Form, Short, Long, Probability] = Words;
    Leases.Sites.push_back({dyn_cast_or_null<MDNode>(List->getOperand(I)),
                            Key,
                            SiteKind(Kind),
                            SiteForm(Form),
                            {Short, Long, bit_cast<double>(Probability)}});
  }
  return Leases;
}
