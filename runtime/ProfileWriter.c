/*===- ProfileWriter.c - Writing the profile ------------------------------===*\
|*
|* Cells go out as they are found. Sorting and adding them up is left to the
|* reader, so that the end of a run needs next to no memory.
|*
\*===----------------------------------------------------------------------===*/

#include "ProfileWriter.h"
#include "Module.h"
#include "Process.h"
#include "Thread.h"

#include <errno.h>

/* Too large for a signal handler's stack. */
static struct CarlOutput Output;

static void putCell(const struct CarlCell *Cell, bool Binned, void *Context) {
  *(bool *)Context = true;
  const struct CarlSlot *Slot = &CarlSlots[Cell->Slot];
  const uint64_t Record[] = {CarlRecordCells,
                             Slot->Site,
                             Slot->Scope,
                             Binned,
                             1,
                             Cell->Epoch,
                             Cell->Longest,
                             Cell->Count * CarlProcess.SampleRate,
                             Cell->Slack * CarlProcess.SampleRate};
  for (size_t I = 0; I != sizeof(Record) / sizeof(*Record); ++I)
    carlPutNumber(&Output, Record[I]);
}

/* Returns whether anything was recorded. */
static bool putProfile(bool Incomplete) {
  carlPutBytes(&Output, CARL_PROFILE_MAGIC, sizeof(CARL_PROFILE_MAGIC) - 1);
  carlPutFixed(&Output, CARL_PROFILE_VERSION, sizeof(uint32_t));
  carlPutNumber(&Output, UINT64_C(1) << CarlProcess.LineShift);
  carlPutNumber(&Output, CarlProcess.SampleRate);
  carlPutNumber(&Output, Incomplete ? CarlProfileIncomplete : 0);
  for (struct CarlModuleState *Each = CarlModules; Each; Each = Each->Next) {
    carlPutNumber(&Output, CarlRecordCatalog);
    carlPutNumber(&Output, Each->CatalogSize);
    carlPutBytes(&Output, Each->Catalog, Each->CatalogSize);
  }
  bool Recorded = false;
  if (!carlVisitThreads(putCell, &Recorded))
    Output.Error = ENOMEM;
  carlPutNumber(&Output, CarlRecordEnd);
  carlPutFixed(&Output, Output.Checksum, sizeof(uint64_t));
  return Recorded;
}

bool carlWriteProfile(const struct CarlPath *Path) {
  bool Incomplete = CarlProcess.Incomplete;
  carlOpenOutput(&Output, Path, /*Thread=*/0, ".tmp");
  bool Recorded = putProfile(Incomplete);
  if (!Recorded && CarlProcess.HasRegion && !CarlProcess.IsForkedChild &&
      !Incomplete)
    carlWarn("no function matching -carl-region touched memory; the profile "
             "is empty",
             NULL);
  if (!carlCloseOutput(&Output, "profile"))
    return false;
  /* The header was written before a thread turned out to be unreadable. */
  return Incomplete == CarlProcess.Incomplete || carlWriteProfile(Path);
}
