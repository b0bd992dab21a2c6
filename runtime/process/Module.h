/*===- Module.h - Catalogs and slots ------------------------------*- C -*-===*/

#ifndef CARL_RUNTIME_PROCESS_MODULE_H
#define CARL_RUNTIME_PROCESS_MODULE_H

#include "../system/System.h"
#include "carl/Format/RecorderABI.h"

/* What outlives a module that is unloaded. */
struct CarlModuleState {
  struct CarlModuleState *Next;
  uint32_t FirstSite;
  uint32_t FirstScope;
  uint32_t FirstCall;
  uint32_t CatalogSize;
  uint8_t Catalog[];
};

/* A slot stands for one site in one scope. Slot 0 is never used. */
enum { CarlSlotBits = 22, CarlTick = 1 << CarlSlotBits };

struct CarlSlot {
  uint32_t Site;
  uint32_t Scope;
};

/* One scope's slots so far, by the number in a site's tag. */
struct CarlSlotMap {
  uint32_t Scope;
  uint32_t Capacity;
  uint32_t Slots[];
};

/* In the order of their sites' numbers. */
extern struct CarlModuleState *CarlModules;
extern struct CarlSlot *CarlSlots;

/* Numbers the module's sites, or stops the recording and returns false. The
   caller holds the lock. */
bool carlAddModule(struct CarlModule *Module);

/* These need no lock. On failure they stop the recording and return zero. */
/* It has a place for every site so far. */
struct CarlSlotMap *carlSlotMap(uint32_t Scope);
uint32_t carlAddSlot(struct CarlSlotMap *Map, uint32_t Tag);
/* Every slot so far is below this. */
uint32_t carlNumSlots(void);

static inline uint32_t carlSlotOf(struct CarlSlotMap *Map, uint32_t Tag) {
  uint32_t Slot =
      __atomic_load_n(&Map->Slots[Tag >> CarlTagBits], __ATOMIC_ACQUIRE);
  return Slot ? Slot : carlAddSlot(Map, Tag);
}

/* The module after `Module`, or the first if that is null. Needs no lock. */
static inline const struct CarlModuleState *
carlNextModule(const struct CarlModuleState *Module) {
  return __atomic_load_n(Module ? &Module->Next : &CarlModules,
                         __ATOMIC_ACQUIRE);
}

#endif /* CARL_RUNTIME_PROCESS_MODULE_H */
