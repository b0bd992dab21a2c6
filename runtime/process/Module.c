/*===- Module.c - Catalogs and slots --------------------------------------===*\
|*
|* A shadow word has too few bits to name any site in any scope, but few such
|* pairs ever occur. So a site gets a slot when it first runs in a scope.
|* Half of the slots are kept for sites with no scope, so that the limit on the
|* sites that run does not depend on the number of scopes.
|*
\*===----------------------------------------------------------------------===*/

#include "Module.h"
#include "../system/Descriptor.h"
#include "Switch.h"

struct CarlModuleState *CarlModules;
struct CarlSlot *CarlSlots;

enum { MaxSites = (1 << (32 - CarlTagBits)) - 2, MaxScopes = 1 << 18 };

static uint32_t AllSites, AllCalls, AllScopes = 1, NumSlots = 1;
static struct CarlSlotMap **SlotMaps;

static struct CarlModuleState *findState(const struct CarlModule *Module) {
  struct CarlModuleState **Link = &CarlModules;
  /* A library that is loaded again keeps its numbers, and its memory. */
  for (struct CarlModuleState *Each; (Each = *Link); Link = &Each->Next)
    if (Each->CatalogSize == Module->CatalogSize &&
        carlSameBytes(Each->Catalog, Module->Catalog, Module->CatalogSize))
      return Each;
  if (Module->NumSites > MaxSites - AllSites ||
      Module->NumCalls > MaxSites - AllCalls ||
      Module->NumScopes > MaxScopes - AllScopes) {
    carlStop("the program has more than 8,388,606 sites or calls, or 262,143 "
             "scopes");
    return NULL;
  }
  if (!CarlSlots)
    CarlSlots = carlMap(CarlTick * sizeof(*CarlSlots));
  if (!SlotMaps)
    SlotMaps = (struct CarlSlotMap **)carlMap(MaxScopes * sizeof(*SlotMaps));
  struct CarlModuleState *State =
      CarlSlots && SlotMaps ? carlMap(sizeof(*State) + Module->CatalogSize)
                            : NULL;
  if (!State) {
    carlStopForMemory();
    return NULL;
  }
  *State = (struct CarlModuleState){NULL, AllSites, AllScopes, AllCalls,
                                    Module->CatalogSize};
  __builtin_memcpy(State->Catalog, Module->Catalog, Module->CatalogSize);
  AllScopes += Module->NumScopes;
  AllCalls += Module->NumCalls;
  CARL_STORE(AllSites, AllSites + Module->NumSites);
  __atomic_store_n(Link, State, __ATOMIC_RELEASE);
  return State;
}

bool carlAddModule(struct CarlModule *Module) {
  Module->State = findState(Module);
  for (uint32_t I = 0; Module->State && I != Module->NumSites; ++I)
    Module->Tags[I] += (Module->State->FirstSite + 1) << CarlTagBits;
  return Module->State;
}

/* Threads that race may give one pair two slots, whose counts are added up in
   the end. A map that is outgrown stays for those who are using it. */
struct CarlSlotMap *carlSlotMap(uint32_t Scope) {
  struct CarlSlotMap *Map = __atomic_load_n(&SlotMaps[Scope], __ATOMIC_ACQUIRE);
  uint32_t Needed = CARL_LOAD(AllSites) + 1;
  if (Map && Map->Capacity >= Needed)
    return Map;
  uint32_t Capacity = Map ? 2 * Needed : Needed;
  struct CarlSlotMap *New = carlMap(sizeof(*New) + Capacity * sizeof(uint32_t));
  if (!New) {
    carlStopForMemory();
    return NULL;
  }
  *New = (struct CarlSlotMap){Scope, Capacity};
  for (uint32_t I = 0; Map && I != Map->Capacity; ++I)
    if (CARL_LOAD(Map->Slots[I]))
      New->Slots[I] = CARL_LOAD(Map->Slots[I]);
  __atomic_store_n(&SlotMaps[Scope], New, __ATOMIC_RELEASE);
  return New;
}

uint32_t carlAddSlot(struct CarlSlotMap *Map, uint32_t Tag) {
  uint32_t Slot = 0;
  if (Map->Scope && CARL_LOAD(NumSlots) >= CarlTick / 2) {
    static bool HasWarned;
    if (!__atomic_exchange_n(&HasWarned, true, __ATOMIC_RELAXED))
      carlWarn("the program ran more than two million pairs of a site and a "
               "scope; further ones are counted, but in no scope",
               NULL);
    struct CarlSlotMap *Unscoped = carlSlotMap(0);
    Slot = Unscoped ? carlSlotOf(Unscoped, Tag) : 0;
  } else {
    Slot = __atomic_fetch_add(&NumSlots, 1, __ATOMIC_RELAXED);
    if (Slot >= CarlTick) {
      carlStop("the program ran more than two million sites");
      return 0;
    }
    CarlSlots[Slot] = (struct CarlSlot){(Tag >> CarlTagBits) - 1, Map->Scope};
  }
  __atomic_store_n(&Map->Slots[Tag >> CarlTagBits], Slot, __ATOMIC_RELEASE);
  return Slot;
}

uint32_t carlNumSlots(void) { return carlMin(CARL_LOAD(NumSlots), CarlTick); }
