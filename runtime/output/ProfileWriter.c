/*===- ProfileWriter.c - Writing the profile ------------------------------===*\
|*
|* Cells go out as they are found. Sorting and adding them up is left to the
|* reader, so that the end of a run needs no memory.
|*
\*===----------------------------------------------------------------------===*/

#include "ProfileWriter.h"
#include "../process/Family.h"
#include "../process/Module.h"
#include "../system/Numbers.h"
#include "../thread/Thread.h"
#include "Output.h"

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
  enum { NumFields = sizeof(Record) / sizeof(*Record) };
  uint8_t Bytes[NumFields * CarlMaxNumberSize];
  size_t Size = 0;
  for (size_t I = 0; I != NumFields; ++I)
    Size += carlEncodeNumber(Bytes + Size, Record[I]);
  carlPutBytes(Bytes, Size);
}

static void putUpper(const struct CarlUpper *Upper) {
  carlPutNumber(Upper->NumLevels);
  if (!Upper->NumLevels)
    return;
  for (uint32_t I = 0; I != Upper->NumLevels; ++I) {
    const struct CarlUpperLevel *Level = &Upper->Levels[I];
    const char *Policy =
        Level->Policy == CarlUpperTreePLRU ? "tree-plru" : "lru";
    carlPutNumber(Level->Bytes);
    carlPutNumber(Level->Ways);
    carlPutNumber(carlLength(Policy));
    carlPutBytes(Policy, carlLength(Policy));
  }
  carlPutNumber(Upper->WriteBacks);
  carlPutNumber(carlIssuedAccesses());
}

/* Returns whether anything was recorded. */
static bool putProfile(bool Incomplete) {
  carlPutBytes(CARL_PROFILE_MAGIC, sizeof(CARL_PROFILE_MAGIC) - 1);
  carlPutFixed(CarlProfileExtended, sizeof(uint32_t));
  carlPutNumber(UINT64_C(1) << CarlProcess.LineShift);
  carlPutNumber(CarlProcess.SampleRate);
  carlPutNumber(Incomplete ? CarlProfileIncomplete : 0);
  putUpper(&CarlProcess.Upper);
  for (struct CarlModuleState *Each = CarlModules; Each; Each = Each->Next) {
    carlPutNumber(CarlRecordCatalog);
    carlPutNumber(Each->CatalogSize);
    carlPutBytes(Each->Catalog, Each->CatalogSize);
  }
  bool Recorded = false;
  carlVisitThreads(putCell, &Recorded);
  carlPutNumber(CarlRecordEnd);
  carlPutChecksum();
  return Recorded;
}

bool carlWriteProfile(bool Incomplete) {
  /* Too large for a signal handler's stack. */
  static struct CarlTarget Target;
  static struct CarlClaim Claim;
  static uint32_t ClaimedIn;
  if (ClaimedIn != carlGeneration())
    Claim = (struct CarlClaim){0};
  ClaimedIn = carlGeneration();

  int Error = carlFindTarget(&Target, &CarlProfilePath, /*Thread=*/0);
  if (!Error) {
    carlOpenOutput(&Target, CARL_CHECKSUM_SEED, /*Compresses=*/false);
    if (!putProfile(Incomplete) && carlHasRegion() && !carlIsDescendant() &&
        !Incomplete)
      carlWarn("no function matching -carl-region touched memory; the profile "
               "is empty",
               NULL);
    Error = carlCloseOutput(/*Thread=*/0, &Claim);
  }
  if (Error)
    carlWarnUnwritten(&Target, "profile", Error);
  return !Error;
}
