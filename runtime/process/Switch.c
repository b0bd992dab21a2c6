/*===- Switch.c - Whether accesses are being recorded ---------------------===*/

#include "Switch.h"
#include "../system/Descriptor.h"

/* The first threads to enter a region get a bit each, because setting a bit
   twice does no harm. Later ones share a count in the bits below. */
enum { FirstThreadBit = 16, NumThreadBits = 12, Suspension = INT32_MIN / 4 };

static bool RecordsAll, HasRegion, Stopped;
static uint64_t NumRegionThreads;

static int32_t *theSwitch(void) { return &CarlProcess.Wiped->Gate.Recording; }

static void addToSwitch(int32_t Amount) {
  __atomic_add_fetch(theSwitch(), Amount, __ATOMIC_RELAXED);
}

bool carlIsInRegion(const struct CarlRegions *Own) {
  int32_t Share = CARL_LOAD(Own->Share);
  return Share == 1 ? CARL_LOAD(Own->IsCounted)
                    : CARL_LOAD(*theSwitch()) & Share;
}

bool carlSetInRegion(struct CarlRegions *Own, bool IsInside) {
  if (carlIsInRegion(Own) == IsInside)
    return IsInside;
  if (!Own->Share) {
    uint64_t Index = __atomic_fetch_add(&NumRegionThreads, 1, __ATOMIC_RELAXED);
    CARL_STORE(Own->Share,
               Index < NumThreadBits ? 1 << (FirstThreadBit + Index) : 1);
  }
  int32_t Share = Own->Share;
  if (Share == 1) {
    if (__atomic_exchange_n(&Own->IsCounted, IsInside, __ATOMIC_RELAXED) !=
        IsInside)
      addToSwitch(IsInside ? 1 : -1);
  } else if (IsInside) {
    __atomic_or_fetch(theSwitch(), Share, __ATOMIC_RELAXED);
  } else {
    __atomic_and_fetch(theSwitch(), ~Share, __ATOMIC_RELAXED);
  }
  return !IsInside;
}

void carlSwitchOn(void) {
  RecordsAll = true;
  addToSwitch(1);
}

void carlRequireRegion(void) {
  if (RecordsAll)
    addToSwitch(-1);
  RecordsAll = false;
  HasRegion = true;
}

bool carlHasRegion(void) { return HasRegion; }

void carlForgetOtherRegions(const struct CarlRegions *Own) {
  CARL_STORE(*theSwitch(), RecordsAll +
                               (Own && carlIsInRegion(Own) ? Own->Share : 0) +
                               (carlIsStopped() ? Suspension : 0));
}

void carlStop(const char *Reason) {
  if (__atomic_exchange_n(&Stopped, true, __ATOMIC_RELAXED))
    return;
  addToSwitch(Suspension);
  carlWarn(Reason,
           CarlProcess.IsLive ? "; the rest of the run is not analysed"
                              : "; the profile covers only the run until now",
           NULL);
}

void carlStopForMemory(void) { carlStop("the recorder ran out of memory"); }

bool carlIsStopped(void) { return CARL_LOAD(Stopped); }
