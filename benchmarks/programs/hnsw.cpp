// hnswlib indexes SIZE vectors of 128 numbers in a graph, and looks some of
// them up, as a search engine for embeddings does.

#include "driver.h"
#include <array>
#include <hnswlib/hnswlib.h>
#include <vector>

static double work(int Size, Random Numbers) {
  constexpr int Dimensions = 128, Topics = 200, Links = 6, Effort = 16;
  using Vector = std::array<float, Dimensions>;
  std::vector<Vector> Vectors(Size);
  for (int Each = 0; Each < Size; ++Each) {
    if (Each >= Topics)
      Vectors[Each] = Vectors[Numbers.below(Each)];
    for (float &Part : Vectors[Each])
      Part += float(Numbers.real() - 0.5) * (Each < Topics ? 1 : 0.5F);
  }

  hnswlib::L2Space Space(Dimensions);
  hnswlib::HierarchicalNSW<float> Index(&Space, Size, Links, Effort);
  for (int Each = 0; Each < Size; ++Each)
    Index.addPoint(Vectors[Each].data(), Each);
  int Queries = Size / 4, Found = 0;
  for (int Query = 0; Query < Queries; ++Query)
    Found += Index.searchKnn(Vectors[Numbers.skewedBelow(Size)].data(), 1)
                 .top()
                 .first == 0;
  // The search is approximate.
  require(4 * Found >= Queries, "few vectors are their own nearest neighbour");
  return Found;
}

int main(int Count, char **Words) { return drive(Count, Words, work); }
