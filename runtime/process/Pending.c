/*===- Pending.c - Telling carl run of unwritten accesses -----------------===*/

#include "Pending.h"
#include "../system/Descriptor.h"
#include "Process.h"

static char PendingFolder[PATH_MAX], PendingName[PATH_MAX];
/* The generation that has no need to make the file, and the one that made it.
 */
static uint32_t MarkedIn, CreatedIn;

void carlInitPending(void) {
  carlAppend(PendingFolder, carlVariable("CARL_PENDING_DIR"));
}

static void createPendingFile(void) {
  static char Stem[PATH_MAX];
  *Stem = '\0';
  struct CarlDescriptor File;
  if (!carlAppend(Stem, PendingFolder) ||
      !carlAppendNumber(Stem, "/", (uint64_t)CarlProcess.Id) ||
      carlCreateTemporary(&File, PendingName, Stem))
    return;
  CreatedIn = carlGeneration();
  carlWrite(&File, program_invocation_name,
            carlLength(program_invocation_name));
  carlClose(&File);
}

void carlMarkPending(void) {
  if (!*PendingFolder || CARL_LOAD(MarkedIn) == carlGeneration())
    return;
  carlLock();
  if (MarkedIn != carlGeneration())
    createPendingFile();
  CARL_STORE(MarkedIn, carlGeneration());
  carlUnlock();
}

void carlClearPending(bool Last) {
  if (CreatedIn == carlGeneration())
    carlRemove(PendingName);
  CreatedIn = 0;
  CARL_STORE(MarkedIn, Last ? carlGeneration() : 0);
}
