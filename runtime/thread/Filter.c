/*===- Filter.c - The caches in front of the one under study --------------===*\
|*
|* A lower cache sees only the misses of those above it, so to profile for it
|* the recorder must simulate them. Nearly every access hits in the first, and
|* has to be handled in a few instructions.
|*
|* So a hit only notes the time in its way, and a miss works out the victim from
|* those times. LRU takes the way with the oldest. Each bit of tree-PLRU points
|* away from the half that was used last, so the times give the bits too. If
|* four ways were last used at 5, 8, 9 and 2, LRU evicts the fourth. Tree-PLRU
|* turns from the half with 9 and then from 8, and evicts the first.
|*
|* A line's way is found through a shadow, and checked against the way's tag.
|* Hence an eviction need not clear the shadow.
|*
|* The profile is the one that `carl merge --upper` makes from the run's trace,
|* which itself is never filtered. A write-back counts as an access of the site
|* whose miss evicts the line, just before that miss. A miss under tree-PLRU
|* takes time in proportion to the ways. Each level takes 8 bytes for each line
|* touched, and up to 40 for each that it holds.
|*
\*===----------------------------------------------------------------------===*/

#include "Filter.h"

/* Up to this many ways, a look at each is quicker than a tree. */
enum { MaxScannedWays = 32 };

static size_t levelLines(const struct CarlLevel *Level) {
  return Level->NumSets * Level->NumWays;
}

static size_t boundsBytes(const struct CarlLevel *Level) {
  return 2 * levelLines(Level) * sizeof(*Level->Bounds);
}

static bool initLevel(struct CarlLevel *Level,
                      const struct CarlUpperLevel *Shape, unsigned LineShift) {
  uint64_t Lines = Shape->Bytes >> LineShift;
  Level->NumWays = Shape->Ways ? Shape->Ways : Lines;
  Level->NumSets = Lines / Level->NumWays;
  Level->IsTree = Shape->Policy == CarlUpperTreePLRU;
  Level->Ways = carlMap(Lines * sizeof(*Level->Ways));
  if (!Level->Ways || !carlInitShadow(&Level->Places, LineShift))
    return false;
  if (Level->IsTree || Level->NumWays <= MaxScannedWays)
    return true;
  Level->Bounds = carlMap(boundsBytes(Level));
  return Level->Bounds;
}

bool carlInitFilter(struct CarlFilter *Filter, const struct CarlUpper *Upper,
                    unsigned LineShift) {
  Filter->NumLevels = Upper->NumLevels;
  for (unsigned I = 0; I != Upper->NumLevels; ++I)
    if (!initLevel(&Filter->Levels[I], &Upper->Levels[I], LineShift))
      return false;
  return true;
}

void carlFreeFilter(struct CarlFilter *Filter) {
  for (unsigned I = 0; I != Filter->NumLevels; ++I) {
    struct CarlLevel *Level = &Filter->Levels[I];
    carlFreeShadow(&Level->Places);
    carlUnmap(Level->Ways, levelLines(Level) * sizeof(*Level->Ways));
    carlUnmap(Level->Bounds, boundsBytes(Level));
  }
}

/* The first of the ways that were used longest ago, or never. */
static size_t oldestWay(const struct CarlWay *Set, size_t NumWays) {
  size_t Oldest = 0;
  uint64_t Time = Set[0].LastUse;
  for (size_t I = 1; I != NumWays; ++I) {
    bool IsOlder = Set[I].LastUse < Time;
    Oldest = IsOlder ? I : Oldest;
    Time = IsOlder ? Set[I].LastUse : Time;
  }
  return Oldest;
}

/* Node N has the children 2N and 2N + 1, and way W is node NumWays + W. No way
   below a node was last used before its bound. Hits leave the bounds too low,
   so each is raised when the search is misled by it. */
static size_t oldestWayByBounds(const struct CarlWay *Set, size_t NumWays,
                                uint64_t *Bounds) {
  for (;;) {
    size_t Node = 1;
    while (Node < NumWays)
      Node = 2 * Node + (Bounds[2 * Node + 1] < Bounds[2 * Node]);
    size_t Way = Node - NumWays;
    if (Bounds[Node] == Set[Way].LastUse)
      return Way;
    Bounds[Node] = Set[Way].LastUse;
    for (; Node != 1; Node /= 2)
      Bounds[Node / 2] =
          Bounds[Node] < Bounds[Node ^ 1] ? Bounds[Node] : Bounds[Node ^ 1];
  }
}

static uint64_t latestUse(const struct CarlWay *Ways, size_t Count) {
  uint64_t Latest = 0;
  for (size_t I = 0; I != Count; ++I)
    Latest = Ways[I].LastUse > Latest ? Ways[I].LastUse : Latest;
  return Latest;
}

static size_t treeVictim(const struct CarlWay *Set, size_t NumWays) {
  /* Empty ways are filled first, in order. */
  if (!Set[NumWays - 1].LastUse)
    return oldestWay(Set, NumWays);
  size_t First = 0;
  for (size_t Count = NumWays; Count != 1;) {
    size_t Left = Count / 2, Right = Count - Left;
    bool GoesRight =
        latestUse(Set + First, Left) > latestUse(Set + First + Left, Right);
    First += GoesRight ? Left : 0;
    Count = GoesRight ? Right : Left;
  }
  return First;
}

static struct CarlWay *victim(struct CarlLevel *Level, uint64_t Line) {
  uint64_t NumSets = Level->NumSets, NumWays = Level->NumWays;
  /* A division is slow, and seldom needed. */
  size_t First =
      (NumSets & (NumSets - 1) ? Line % NumSets : Line & (NumSets - 1)) *
      NumWays;
  struct CarlWay *Set = &Level->Ways[First];
  if (Level->Bounds)
    return Set + oldestWayByBounds(Set, NumWays, &Level->Bounds[2 * First]);
  return Set + (Level->IsTree ? treeVictim : oldestWay)(Set, NumWays);
}

/* Gives a level one line, and adds any dirty line that this evicts to `Out`.
   Returns false when memory runs out. */
static inline bool present(struct CarlLevel *Level, uint64_t Line, bool Dirties,
                           bool *Missed, struct CarlOutflow *Out) {
  uint64_t *Place = carlShadowOf(&Level->Places, Line);
  if (!Place)
    return false;
  struct CarlWay *Way = (struct CarlWay *)*Place;
  *Missed = !Way || Way->Line != Line;
  if (*Missed) {
    Way = victim(Level, Line);
    if (Way->IsDirty)
      Out->Lines[Out->Count++] = Way->Line;
    *Way = (struct CarlWay){.Line = Line};
    *Place = (uint64_t)Way;
  }
  Way->LastUse = ++Level->Clock;
  Way->IsDirty |= Dirties;
  return true;
}

bool carlFilter(struct CarlFilter *Filter, uint64_t Line, bool Dirties,
                struct CarlOutflow *Out) {
  Out->Count = 0;
  bool IsWanted = true;
  for (unsigned I = 0; I != Filter->NumLevels; ++I) {
    struct CarlLevel *Level = &Filter->Levels[I];
    /* Each write-back from above causes at most one more, so the list can be
       rewritten in place. One that misses fetches nothing. */
    unsigned NumWriteBacks = Out->Count;
    Out->Count = 0;
    bool Unused;
    for (unsigned J = 0; J != NumWriteBacks; ++J)
      if (!present(Level, Out->Lines[J], /*Dirties=*/true, &Unused, Out))
        return false;
    if (IsWanted && !present(Level, Line, Dirties && !I, &IsWanted, Out))
      return false;
  }
  if (IsWanted)
    Out->Lines[Out->Count++] = Line;
  return true;
}
