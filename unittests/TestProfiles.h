//===- TestProfiles.h - Small profiles for tests ----------------*- C++ -*-===//

#ifndef CARL_UNITTESTS_TESTPROFILES_H
#define CARL_UNITTESTS_TESTPROFILES_H

#include "carl/Profile/ProfileBuilder.h"
#include <unordered_map>

namespace carl {

/// Sites known by the addresses 0 to \p NumSites - 1.
inline Catalog numberedSites(size_t NumSites) {
  Catalog Program;
  for (size_t I = 0; I != NumSites; ++I)
    Program.Sites.emplace_back().Ordinal = I;
  return Program;
}

/// Takes accesses one at a time, to blocks that are not yet numbered.
class TestProfiler : public ProfileBuilder {
public:
  explicit TestProfiler(ProfileDetail Detail = {})
      : ProfileBuilder(Detail), Sets(Detail.Sets) {}

  void access(uint64_t Block, uint32_t Site, uint32_t Scope = 0) {
    uint32_t Number = Numbers.try_emplace(Block, Numbers.size()).first->second;
    add(Tick{Number, Site, Scope, uint32_t(Block % Sets)});
  }

private:
  uint32_t Sets;
  std::unordered_map<uint64_t, uint32_t> Numbers;
};

/// The profile whose sites have the given cells.
inline Profile profileOf(const std::vector<std::vector<Cell>> &Sites) {
  Profile P;
  P.Program = numberedSites(Sites.size());
  for (const std::vector<Cell> &Cells : Sites)
    P.Sites.push_back({/*Binned=*/false, CellList(Cells)});
  llvm::cantFail(normalize(P));
  return P;
}

/// A five-point stencil on \p N by \p N elements, a block each. The sites are
/// the loads of a[i][j], a[i][j + Side], a[i][j - Side], a[i - 1][j] and
/// a[i + 1][j], then the store of b[i][j].
inline Profile stencilProfile(int N, int Side) {
  TestProfiler Builder;
  const int Offsets[] = {0, Side, -Side, -N, N, N * N};
  for (int I = 1; I != N - 1; ++I)
    for (int J = 1; J != N - 1; ++J)
      for (uint32_t Site = 0; Site != 6; ++Site)
        Builder.access(I * N + J + Offsets[Site], Site);
  return Builder.finish(numberedSites(6), 64);
}

} // namespace carl

#endif // CARL_UNITTESTS_TESTPROFILES_H
