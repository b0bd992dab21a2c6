/*===- Family.c - The processes of one run --------------------------------===*/

#include "Family.h"
#include "Process.h"

#include <sys/resource.h>

/* The soft limit holds the time at which the run started. The hard limit holds,
   from the top, a tag that shows it to be Carl's, the hash of the output files'
   names, and the number of the run's first process. */
enum { TagShift = 54, HashShift = 22, FamilyTag = 0x1ca };

static uint64_t FamilyStart, StartedAs;
static bool HasAncestor;
/* Shared with forked children. A program started anew cannot reach it. */
static uint64_t *NumSamplers;

void carlJoinFamily(uint32_t NamesHash) {
  uint64_t Own = (uint64_t)FamilyTag << TagShift |
                 (uint64_t)NamesHash << HashShift | (uint64_t)CarlProcess.Id;
  if (CarlProcess.SampleRate > 1)
    NumSamplers = carlMapShared(sizeof(*NumSamplers), -1);
  StartedAs = (uint64_t)CarlProcess.Id;
  static const int Limits[] = {RLIMIT_LOCKS, RLIMIT_RSS, RLIMIT_RTTIME};
  /* First looks for a mark, and then for an unlimited place to leave one. */
  for (int Leaves = 0; Leaves != 2; ++Leaves) {
    for (size_t I = 0; I != sizeof(Limits) / sizeof(*Limits); ++I) {
      struct rlimit Mark = {0, 0}, New = {carlNow(), Own};
      CARL_SYSCALL(prlimit64, 0, Limits[I], NULL, &Mark);
      if (Leaves && Mark.rlim_cur == RLIM_INFINITY &&
          CARL_SYSCALL(prlimit64, 0, Limits[I], &New, NULL) == 0)
        Mark = New;
      if (Mark.rlim_max >> TagShift != FamilyTag)
        continue;
      FamilyStart = Mark.rlim_cur;
      HasAncestor = Mark.rlim_max != Own &&
                    Mark.rlim_max >> HashShift == Own >> HashShift;
      return;
    }
  }
}

uint64_t carlNumberSampler(void) {
  return (HasAncestor ? StartedAs : 0) +
         (NumSamplers ? __atomic_fetch_add(NumSamplers, 1, __ATOMIC_RELAXED)
                      : 0);
}

uint64_t carlFamilyStart(void) { return FamilyStart; }

bool carlIsDescendant(void) { return HasAncestor || CarlProcess.IsForkedChild; }
