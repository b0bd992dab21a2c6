// Boost's odeint simulates waves in a square of SIZE by SIZE masses on springs.

#include "driver.h"
#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <cmath>
#include <vector>

/// The masses' positions, and then their speeds. The edge is held still.
using State = std::vector<double>;

static double energyOf(const State &Now, size_t Side) {
  double Twice = 0;
  for (size_t At = Side, Masses = Side * Side; At != Masses; ++At)
    for (double Term :
         {Now[Masses + At], Now[At] - Now[At - 1], Now[At] - Now[At - Side]})
      Twice += Term * Term;
  return Twice / 2;
}

static double work(int Size, Random Numbers) {
  constexpr int Steps = 12;
  size_t Side = Size + 2, Masses = Side * Side;
  auto ForEachMass = [&](auto Do) {
    for (size_t Row = 1; Row + 1 != Side; ++Row)
      for (size_t At = Row * Side + 1; At + 1 != (Row + 1) * Side; ++At)
        Do(At);
  };
  State Now(2 * Masses);
  ForEachMass([&](size_t At) { Now[At] = Numbers.real(); });
  double Before = energyOf(Now, Side);
  auto Move = [&](const State &X, State &Change, double) {
    ForEachMass([&](size_t At) {
      Change[At] = X[Masses + At];
      Change[Masses + At] =
          X[At - 1] + X[At + 1] + X[At - Side] + X[At + Side] - 4 * X[At];
    });
  };
  namespace odeint = boost::numeric::odeint;
  odeint::integrate_n_steps(odeint::runge_kutta_dopri5<State>(), Move, Now, 0.0,
                            0.05, Steps);
  require(std::abs(energyOf(Now, Side) / Before - 1) < 1e-4,
          "the energy has changed");
  return Now[Side + 1];
}

int main(int Count, char **Words) { return drive(Count, Words, work); }
