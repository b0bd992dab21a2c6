/*===- Shadow.h - A word for each cache line ----------------------*- C -*-===*\
|*
|* A flat map of the address space would take 16 TB of it for each thread, which
|* rules out many threads, `ulimit -v` and emulators. Hence two levels.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_RUNTIME_THREAD_SHADOW_H
#define CARL_RUNTIME_THREAD_SHADOW_H

#include "../system/System.h"

/* A leaf covers 2^CarlLeafShift bytes. */
enum { CarlLeafShift = 26, CarlDirectorySize = 1 << (48 - CarlLeafShift) };

struct CarlLeaf;

struct CarlShadow {
  uint64_t **Directory;
  struct CarlLeaf *Leaves;
  unsigned LineShift;
};

bool carlInitShadow(struct CarlShadow *Shadow, unsigned LineShift);
void carlFreeShadow(struct CarlShadow *Shadow);

/* Notes that a line is about to be touched for the first time, and returns its
   word, or null when memory runs out. */
uint64_t *carlClaimShadow(struct CarlShadow *Shadow, uint64_t Line);

/* The word of a line that is being touched, or null when memory runs out. */
static inline uint64_t *carlShadowOf(struct CarlShadow *Shadow, uint64_t Line) {
  unsigned Bits = CarlLeafShift - Shadow->LineShift;
  uint64_t *Leaf = Shadow->Directory[(Line >> Bits) % CarlDirectorySize];
  uint64_t Index = Line & ((UINT64_C(1) << Bits) - 1);
  return Leaf && Leaf[Index] ? &Leaf[Index] : carlClaimShadow(Shadow, Line);
}

/* Visits the word of every line that has been touched. */
void carlVisitShadow(const struct CarlShadow *Shadow,
                     void (*Visit)(uint64_t Word, void *Context),
                     void *Context);

#endif /* CARL_RUNTIME_THREAD_SHADOW_H */
