// Makes seeded random accesses from four sites, and prints each as a line of a
// text trace: walk SEED LINES ACCESSES

#include <stdio.h>
#include <stdlib.h>

static _Alignas(64) volatile char Data[1 << 16][64];

void walk(unsigned long State, unsigned long Lines, long Accesses) {
  unsigned long Line = 0;
  for (long I = 0; I != Accesses; ++I) {
    State = State * 6364136223846793005 + 1442695040888963407;
    unsigned Site = State >> 62;
    Line = Site < 2 ? (Line + Site) % Lines : (State >> 20) % Lines;
    if (Site == 0)
      Data[Line][0] = 0;
    if (Site == 1)
      (void)Data[Line][1];
    if (Site == 2)
      Data[Line][2] = 2;
    if (Site == 3)
      (void)Data[Line][3];
    printf("%x %lx\n", Site, Line * 64);
  }
}

int main(int Count, char **Arguments) {
  if (Count != 4)
    return 2;
  walk(strtoul(Arguments[1], NULL, 10), strtoul(Arguments[2], NULL, 10),
       strtol(Arguments[3], NULL, 10));
  return 0;
}
