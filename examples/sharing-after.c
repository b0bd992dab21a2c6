/* sharing-before.c with each counter on a cache line of its own. */

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

struct Statistics {
  atomic_long Sent;
  _Alignas(64) atomic_long Received;
};

static _Alignas(64) struct Statistics Totals;
static long Events;

static void *receive(void *Unused) {
  for (long Left = Events; Left > 0; --Left)
    ++Totals.Received;
  return Unused;
}

__attribute__((noinline)) void work(void) {
  for (long Left = Events; Left > 0; --Left)
    ++Totals.Sent;
}

int main(int Count, char **Words) {
  Events = 1000000 * (Count > 1 ? strtol(Words[1], NULL, 10) : 4);
  pthread_t Receiver;
  if (pthread_create(&Receiver, NULL, receive, NULL))
    return 1;
  work();
  pthread_join(Receiver, NULL);
  printf("%ld\n", Totals.Sent + Totals.Received);
  return 0;
}
