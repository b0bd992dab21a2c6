// Boost's sweep line builds the Voronoi diagram of SIZE points, whose cells are
// then walked round.

#include "driver.h"
#include <boost/polygon/voronoi.hpp>
#include <vector>

static double work(int Size, Random Numbers) {
  std::vector<boost::polygon::point_data<int>> Points;
  Points.reserve(Size);
  for (int Each = 0; Each < Size; ++Each) {
    int X = Numbers.below(1 << 28);
    Points.emplace_back(X, Numbers.below(1 << 28));
  }
  boost::polygon::voronoi_diagram<double> Diagram;
  boost::polygon::construct_voronoi(Points.begin(), Points.end(), &Diagram);

  size_t Sides = 0;
  for (const auto &Cell : Diagram.cells())
    for (const auto *Edge = Cell.incident_edge(); Edge;) {
      ++Sides;
      Edge = Edge->next() == Cell.incident_edge() ? nullptr : Edge->next();
    }
  // Euler's formula, with one more vertex at infinity.
  require(Diagram.num_vertices() + Diagram.num_cells() == Sides / 2 + 1,
          "the diagram is not planar");
  return double(Sides);
}

int main(int Count, char **Words) { return drive(Count, Words, work); }
