// Neither tracing nor scaling reads a size that the program leaves unread. Each
// function has such a size on a page that is closed, or has none at all.

// RUN: rm -rf %t && mkdir -p %t && cd %t
// DEFINE: %{check} = %clangxx -pthread %s -o program
// DEFINE: %{run} = env CARL_TRACE_FILE=trace ./program
// RUN: %{check} -O2 && %{run}
// RUN: %{check} -O1 %instrument %rt && %{run}
// RUN: %{check} -O2 %instrument %rt && %{run}
// RUN: %{check} -O1 %lease -mllvm -carl-scaled && %{run}

#include <atomic>
#include <csetjmp>
#include <pthread.h>
#include <sys/mman.h>

#define KERNEL __attribute__((noinline))
#define OPAQUE __attribute__((noinline, optnone))
#define SWEEP(Rows, Columns)                                                   \
  for (int I = 0; I < (Rows); ++I)                                             \
    for (int J = 0; J < (Columns); ++J)                                        \
  Data[J] += I

// It is a whole number of pages on every target.
constexpr int Page = 1 << 16;

struct Header {
  int Side, HasTail;
  alignas(Page) int Tail;
} Shared;
extern int Absent __attribute__((weak));
std::atomic<int> IsOpen;
std::jmp_buf Escape;

OPAQUE void openTail() { mprotect(&Shared.Tail, Page, PROT_READ); }
OPAQUE void closeTail() { mprotect(&Shared.Tail, Page, PROT_NONE); }
OPAQUE void jump() { std::longjmp(Escape, 1); }
OPAQUE void raiseError() { throw 1; }

// The first nest is the larger, so the sizes are wanted before it.
#define FIRST(Side)                                                            \
  for (int Step = 0; Step < (Side); ++Step)                                    \
  SWEEP(Side, Side)

KERNEL void flagged(int *Data, const Header *H) {
  int Side = H->Side, HasTail = H->HasTail;
  FIRST(Side);
  if (HasTail)
    SWEEP(Side, H->Tail);
}

KERNEL void noTrips(int *Data, const Header *H) {
  for (int Step = 0; Step < H->Side; ++Step)
    SWEEP(H->HasTail, H->Tail);
}

KERNEL void global(int *Data) {
  int Side = Shared.Side;
  FIRST(Side);
  SWEEP(Shared.HasTail, Shared.Tail);
}

KERNEL void weak(int *Data, int Side) {
  FIRST(Side);
  if (&Absent)
    SWEEP(Side, Absent);
}

// The first nest clears the flag, through another pointer.
KERNEL void cleared(int *Data, int *Flag, const Header *H) {
  int Side = H->Side;
  for (int Step = 0; Step < Side; ++Step)
    SWEEP(Side, Side), Flag[J / Side] = 0;
  if (H->HasTail)
    SWEEP(Side, H->Tail);
}

KERNEL void divided(int *Data, int Divisor, const Header *H) {
  int Side = H->Side;
  FIRST(Side);
  if (Divisor && Side / Divisor)
    SWEEP(Side, H->Tail);
}

// The call leaves, or opens the page.
KERNEL void afterCall(int *Data, const Header &H, void (*Call)()) {
  int Side = H.Side;
  FIRST(Side);
  Call();
  SWEEP(Side, H.Tail);
}

KERNEL void afterWaiting(int *Data, const Header *H) {
  int Side = H->Side;
  FIRST(Side);
  for (IsOpen = 1; IsOpen != 2;)
    continue;
  SWEEP(Side, H->Tail);
}

// The size is read in time, and must not be read again.
KERNEL void afterClosing(int *Data, const Header &H) {
  int Tail = H.Tail;
  closeTail();
  FIRST(Tail);
}

OPAQUE void *openWhenAsked(void *) {
  while (!IsOpen)
    continue;
  openTail();
  IsOpen = 2;
  return nullptr;
}

OPAQUE int main() {
  int Data[8] = {};
  Shared = {5, 0, 7};
  afterClosing(Data, Shared);
  flagged(Data, &Shared);
  noTrips(Data, &Shared);
  global(Data);
  weak(Data, 5);
  Shared.HasTail = 1;
  cleared(Data, &Shared.HasTail, &Shared);
  divided(Data, 0, &Shared);
  if (!setjmp(Escape))
    afterCall(Data, Shared, jump);
  try {
    afterCall(Data, Shared, raiseError);
    return 1;
  } catch (int) {
    afterCall(Data, Shared, openTail);
  }

  closeTail();
  pthread_t Other;
  pthread_create(&Other, nullptr, openWhenAsked, nullptr);
  afterWaiting(Data, &Shared);
  return pthread_join(Other, nullptr);
}
