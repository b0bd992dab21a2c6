// Two loop nests that reuse one grid at different distances, and a copy.

static _Alignas(64) volatile int Grid[24][32];
static _Alignas(64) volatile int Sums[32];

struct Pair {
  long First, Second;
};
_Alignas(64) struct Pair From, To;

void work(int Rows) {
  for (int I = 1; I < Rows; ++I)
    for (int J = 0; J < 32; J += 4)
      Grid[I][J] = Grid[I - 1][J] + 1;
  for (int J = 0; J < 32; J += 4)
    for (int I = 0; I < Rows; ++I)
      Sums[J] += Grid[I][J];
  To = From;
}

int main(int Count, char **Words) {
  for (int Round = 0; Round < 3; ++Round)
    work(23 + Count);
  return 0;
}
