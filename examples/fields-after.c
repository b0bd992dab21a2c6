/* fields-before.c with the fields that the loop does not need in an array of
   their own. */

#include <stdio.h>
#include <stdlib.h>

enum { Customers = 1 << 19 };

struct Account {
  double Balance, Rate;
};

struct Holder {
  char Owner[48], Address[64];
};

struct Account Accounts[Customers];
struct Holder Holders[Customers];

__attribute__((noinline)) void work(void) {
  for (int I = 0; I < Customers; ++I)
    Accounts[I].Balance += Accounts[I].Balance * Accounts[I].Rate;
}

int main(int Count, char **Words) {
  long Days = Count > 1 ? strtol(Words[1], NULL, 10) : 20;
  for (int I = 0; I < Customers; ++I) {
    Accounts[I].Balance = I;
    Accounts[I].Rate = I % 7 * 1e-5;
  }
  for (long Day = 0; Day < Days; ++Day)
    work();
  printf("%.2f\n", Accounts[Customers / 2].Balance);
  return 0;
}
