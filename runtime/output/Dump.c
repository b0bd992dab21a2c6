/*===- Dump.c - Writing out all that is recorded --------------------------===*/

#include "Dump.h"
#include "../process/Paths.h"
#include "../process/Pending.h"
#include "../thread/Live.h"
#include "../thread/Thread.h"
#include "ProfileWriter.h"
#include "TraceWriter.h"

/* The caller holds the lock. */
static bool writeFiles(bool Incomplete, bool Last) {
  carlBorrowRecorders();
  if (carlEndDeadRegions())
    carlStop("a thread ended in the region and was never joined, so accesses "
             "outside the region may have been counted");
  Incomplete |= carlIsStopped();
  bool Written = true;
  if (CarlProcess.IsLive) {
    carlSendEnd(Incomplete, Last);
  } else {
    Written &= carlWriteProfile(Incomplete);
    Written &= carlWriteTraces(Incomplete, Last);
  }
  if (Written)
    carlClearPending(Last);
  carlReturnRecorders();
  return Written;
}

bool carlDump(enum CarlOccasion Occasion) {
  if (!CarlProcess.Wiped)
    return false;
  bool Last = Occasion == CarlBeforeDeath || Occasion == CarlAtExit;
  carlLock();
  /* A child of vfork records into its parent's memory, and leaves the writing
     to it. But if it calls exit it uses up the parent's destructors. */
  bool IsGuest = CarlProcess.Id != carlProcessId();
  bool IsWanted =
      Occasion == CarlAtExit ||
      (!IsGuest && (Occasion == CarlOnRequest || carlHasRecorded()));
  bool Written = !IsWanted || writeFiles(/*Incomplete=*/IsGuest, Last);
  carlUnlock();
  return Written;
}

__attribute__((visibility("default"))) int __carl_dump(void) {
  return carlDump(CarlOnRequest) ? 0 : -1;
}

void __carl_before_exec(void) { carlDump(CarlBeforeExec); }
void __carl_before_exit(void) { carlDump(CarlBeforeDeath); }
