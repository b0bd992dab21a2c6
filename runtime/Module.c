/*===- Module.c - Catalogs and slots --------------------------------------===*\
|*
|* A shadow word has too few bits to name any site in any scope, but few such
|* pairs ever occur. So a function gets a slot for each of its sites when it
|* first runs in a scope.
|*
\*===----------------------------------------------------------------------===*/

#include "Module.h"
#include "Process.h"
#include "Thread.h"

#include <string.h>

struct CarlModuleState *CarlModules;
struct CarlSlot *CarlSlots;

static struct CarlModuleState **LastModule = &CarlModules;
static uint32_t NumSites;
static uint32_t NumScopes = 1;
static uint32_t NumSlots = 1;

/* A library that is loaded again keeps its numbers, and uses no more memory. */
static struct CarlModuleState *findModule(const struct CarlModule *Module) {
  for (struct CarlModuleState *State = CarlModules; State; State = State->Next)
    if (State->CatalogSize == Module->CatalogSize &&
        memcmp(State->Catalog, Module->Catalog, Module->CatalogSize) == 0)
      return State;
  return NULL;
}

void carlAddModule(struct CarlModule *Module) {
  Module->State = findModule(Module);
  if (Module->State)
    return;
  if (Module->NumScopes > (UINT64_MAX >> CarlScopeKeyShift) - NumScopes) {
    carlStop("the program has more than 2,097,150 scopes");
    return;
  }
  if (!CarlSlots)
    CarlSlots = carlMap(CarlTick * sizeof(struct CarlSlot));
  struct CarlModuleState *State =
      CarlSlots ? carlMap(sizeof(*State) + Module->CatalogSize) : NULL;
  if (!State) {
    carlStopForMemory();
    return;
  }
  State->FirstSite = NumSites;
  State->FirstScope = NumScopes;
  State->CatalogSize = Module->CatalogSize;
  memcpy(State->Catalog, Module->Catalog, Module->CatalogSize);
  NumSites += Module->NumSites;
  NumScopes += Module->NumScopes;
  __atomic_store_n(LastModule, State, __ATOMIC_RELEASE);
  LastModule = &State->Next;
  Module->State = State;
}

static uint32_t lookUpSlots(struct CarlFunction *Function, uint32_t Scope) {
  uint32_t Slot = __atomic_load_n(&Function->NewestSlot, __ATOMIC_ACQUIRE);
  while (Slot && CarlSlots[Slot].Scope != Scope)
    Slot = CarlSlots[Slot].Older;
  return Slot;
}

static uint32_t addSlots(struct CarlFunction *Function, uint32_t Scope) {
  /* Another thread may have been first to the lock. */
  uint32_t First = lookUpSlots(Function, Scope);
  if (First)
    return First;
  if (Function->NumSites > CarlTick - NumSlots) {
    carlStop("the program ran more than 2,097,151 sites");
    return 0;
  }
  First = NumSlots;
  NumSlots += Function->NumSites;
  uint32_t FirstSite = Function->Module->State->FirstSite + Function->FirstSite;
  for (uint32_t I = 0; I != Function->NumSites; ++I)
    CarlSlots[First + I] = (struct CarlSlot){FirstSite + I, Scope, 0};
  CarlSlots[First].Older = Function->NewestSlot;
  if (!Function->NewestSlot)
    Function->Key = (uint64_t)First * CarlTick;
  __atomic_store_n(&Function->NewestSlot, First, __ATOMIC_RELEASE);
  return First;
}

uint64_t __carl_find_slots(struct CarlFunction *Function, uint64_t Position) {
  struct CarlRecorder *Recorder = carlGetRecorder();
  if (!Recorder || !Function->Module->State)
    return 0;
  uint64_t ScopeKey = Recorder->Inline.ScopeKey;
  uint32_t Scope = (uint32_t)(ScopeKey >> CarlScopeKeyShift);
  uint32_t Slot = lookUpSlots(Function, Scope);
  if (!Slot) {
    carlLock();
    Slot = addSlots(Function, Scope);
    carlUnlock();
  }
  if (Slot)
    Recorder->Inline.Functions[Position] = ScopeKey + Function->Key + Slot;
  return Slot;
}
