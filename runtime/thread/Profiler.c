/*===- Profiler.c - Making a profile of one thread's entries --------------===*\
|*
|* Each line that an entry touches goes through any upper levels and then past
|* the sampler. If it is left, it exchanges its shadow word for that of the
|* present time, and the old word is counted (Intervals.c).
|*
|* Nearly every entry lies in one line, which was touched before, and has a slot
|* already. A loop of vector instructions prepares them as if all did. A tight
|* loop then takes entries for as long as that holds, and leaves the next one to
|* the general steps. Neither gathers, which is slow on many processors.
|*
\*===----------------------------------------------------------------------===*/

#include "Profiler.h"
#include "../process/Family.h"
#include "../process/Switch.h"
#include "Sampler.h"

enum { UsualLineShift = 6 };

#ifdef __clang__
#define CARL_BY_EIGHT                                                          \
  _Pragma("clang loop vectorize_width(8) interleave_count(2)")
#else
#define CARL_BY_EIGHT
#endif

CARL_INLINE unsigned watchShift(unsigned LineShift) {
  return LineShift < UsualLineShift ? UsualLineShift : LineShift;
}

enum { NoLine = 1 << (32 - UsualLineShift) };

struct CarlProfiler *carlCreateProfiler(void) {
  struct CarlProfiler *Profiler = carlMap(sizeof(*Profiler));
  if (!Profiler)
    return NULL;
  /* A long backlog saves time, but would take much memory in many threads. */
  static unsigned NumCreated;
  Profiler->Counts.FirstBacklog = CarlMaxBacklog / (NumCreated++ < 4 ? 1 : 8);
  bool IsSampling = CarlProcess.SampleRate > 1;
  if (IsSampling) {
    Profiler->Watched = carlMap(NoLine + 1);
    Profiler->SamplerNumber = carlNumberSampler();
    Profiler->Window = carlNextWindow(0, Profiler->SamplerNumber);
  }
  if (Profiler->Watched)
    Profiler->Watched[NoLine] = 1;
  if ((!IsSampling || Profiler->Watched) &&
      carlInitShadow(&Profiler->Shadow, CarlProcess.LineShift) &&
      carlInitFilter(&Profiler->Filter, &CarlProcess.Upper,
                     CarlProcess.LineShift))
    return Profiler;
  carlFreeProfiler(Profiler);
  return NULL;
}

void carlFreeProfiler(struct CarlProfiler *Profiler) {
  carlFreeShadow(&Profiler->Shadow);
  carlFreeFilter(&Profiler->Filter);
  carlFreeIntervals(&Profiler->Counts);
  carlUnmap(Profiler->Watched, NoLine + 1);
  carlUnmap(Profiler, sizeof(*Profiler));
}

/* These return false when the recording has had to stop. */

/* Sets how many accesses are left of a window of samples, or 0 outside one. At
   its end the backlog is counted, so that the clock can run on without it. */
CARL_INLINE bool followWindow(struct CarlProfiler *Profiler, uint64_t *Left) {
  uint64_t Time = carlClock(&Profiler->Counts);
  if (Time >= Profiler->Window + CarlWindowLength) {
    if (!carlCountBacklog(&Profiler->Counts))
      return false;
    Profiler->Window = carlNextWindow(Time, Profiler->SamplerNumber);
  }
  *Left =
      Time < Profiler->Window ? 0 : Profiler->Window + CarlWindowLength - Time;
  return true;
}

CARL_INLINE bool touch(struct CarlProfiler *Profiler, uint64_t Line,
                       uint32_t Tag, unsigned Shift) {
  struct CarlIntervals *Counts = &Profiler->Counts;
  uint64_t IsRecorded = true;
  uint8_t *Watchers = Profiler->Watched;
  if (Watchers) {
    Watchers += (uint32_t)(Line << Shift) >> watchShift(Shift);
    if (!followWindow(Profiler, &IsRecorded))
      return false;
    if (!IsRecorded && !*Watchers) {
      ++Counts->Time;
      return true;
    }
  }
  uint64_t *Word = carlShadowOf(&Profiler->Shadow, Line);
  if (!Word)
    return false;
  if (Watchers && *Watchers != UINT8_MAX)
    *Watchers += (IsRecorded != 0) - (*Word != 0);
  if (!IsRecorded) {
    if (*Word && !carlCountReuse(Counts, *Word))
      return false;
    *Word = 0;
    ++Counts->Time;
    return true;
  }
  uint32_t Slot = carlSlotOf(Profiler->Map, Tag);
  if (!Slot || (!carlBacklogRoom(Counts) && !carlCountBacklog(Counts)))
    return false;
  Counts->Backlog[Counts->Waiting] = *Word;
  *Word = carlClock(Counts) * CarlTick + Slot;
  ++Counts->Waiting;
  return true;
}

static bool touchFiltered(struct CarlProfiler *Profiler, uint64_t Line,
                          uint32_t Tag) {
  struct CarlOutflow Out;
  bool Works =
      carlFilter(&Profiler->Filter, Line,
                 CarlProcess.Upper.WriteBacks && Tag & CarlTagStore, &Out);
  for (unsigned I = 0; Works && I != Out.Count; ++I)
    Works = touch(Profiler, Out.Lines[I], Tag, CarlProcess.LineShift);
  return Works;
}

CARL_INLINE bool takeEntry(struct CarlProfiler *Profiler,
                           struct CarlEntries Entries, size_t Index,
                           unsigned Shift) {
  uint32_t Tag = Entries.Tags[Index];
  if (!carlIsAccess(Tag)) {
    if (!carlIsMark(Tag) || Entries.Addresses[Index] ||
        (Tag & CarlTagKind) == CarlTagSizes)
      return true;
    Profiler->Scope = Tag >> CarlTagBits;
    return (Profiler->Map = carlSlotMap(Profiler->Scope));
  }
  uint64_t Address = carlUntagged(Entries.Addresses[Index]);
  uint64_t Size = carlSizeAt(Entries, Index);
  uint64_t End = Size ? ((Address + Size - 1) >> Shift) + 1 : 0;
  for (uint64_t Line = Address >> Shift; Line < End; ++Line)
    if (!(Profiler->Filter.NumLevels ? touchFiltered(Profiler, Line, Tag)
                                     : touch(Profiler, Line, Tag, Shift)))
      return false;
  return true;
}

/* All ones if an entry is an access to a single line, and else zero. */
CARL_INLINE uint32_t ifPlain(uint32_t Tag, uint32_t Address, unsigned Shift) {
  uint32_t Last = (Address & ((1 << Shift) - 1)) + (Tag & CarlTagKind);
  if (1 << Shift > CarlTagSpecial)
    Last |= (Tag & CarlTagSpecial) << Shift;
  return -(uint32_t)((int32_t)Last < 1 << Shift);
}

CARL_INLINE void prepareForShadow(struct CarlProfiler *restrict Profiler,
                                  struct CarlEntries Entries, unsigned Shift) {
  CARL_BY_EIGHT
  for (size_t I = 0; I != Entries.Count; ++I) {
    uint32_t Tag = Entries.Tags[I], Low = (uint32_t)Entries.Addresses[I];
    Profiler->Sites[I] = Tag >> CarlTagBits & ifPlain(Tag, Low, Shift);
    Profiler->Leaves[I] =
        (uint32_t)(Entries.Addresses[I] >> CarlLeafShift) % CarlDirectorySize;
    Profiler->Places[I] = Low % (1 << CarlLeafShift) >> Shift;
  }
}

CARL_INLINE void prepareForSampling(struct CarlProfiler *restrict Profiler,
                                    struct CarlEntries Entries,
                                    unsigned Shift) {
  CARL_BY_EIGHT
  for (size_t I = 0; I != Entries.Count; ++I) {
    uint32_t Low = (uint32_t)Entries.Addresses[I];
    Profiler->Watches[I] = ifPlain(Entries.Tags[I], Low, Shift)
                               ? Low >> watchShift(Shift)
                               : NoLine;
  }
}

/* Each of the three tight loops takes prepared entries from `I` on, and returns
   the index at which it stopped. */

CARL_INLINE size_t exchangeWords(struct CarlProfiler *Profiler, size_t I,
                                 size_t End) {
  struct CarlIntervals *Counts = &Profiler->Counts;
  uint64_t *Backlog = Counts->Backlog + Counts->Waiting - I;
  uint64_t *const *Directory = Profiler->Shadow.Directory;
  const uint32_t *Slots = Profiler->Map->Slots;
  uint64_t Now = carlClock(Counts) * CarlTick;
  /* The loop needs no test for the end, since site 0 has no slot. */
  End = carlMin(End, I + carlBacklogRoom(Counts));
  uint32_t Displaced = Profiler->Sites[End];
  Profiler->Sites[End] = 0;
#pragma GCC unroll 4
  for (size_t At = I; true; ++At, Now += CarlTick) {
    uint64_t Slot = Slots[Profiler->Sites[At]];
    if (CARL_UNLIKELY(!Slot))
      break;
    uint64_t *Leaf = Directory[Profiler->Leaves[At]];
    if (CARL_UNLIKELY(!Leaf) || CARL_UNLIKELY(!Leaf[Profiler->Places[At]]))
      break;
    uint64_t *Word = &Leaf[Profiler->Places[At]];
    Backlog[At] = *Word;
    *Word = Now + Slot;
  }
  Profiler->Sites[End] = Displaced;
  /* This keeps the compiler from carrying more counters through the loop. */
  __asm__("" : "+r"(Now));
  size_t Taken = (uint32_t)(Now / CarlTick - carlClock(Counts));
  Counts->Waiting += Taken;
  return I + Taken;
}

CARL_INLINE size_t skipUnsampled(struct CarlProfiler *Profiler, size_t I,
                                 size_t End) {
  enum { Together = 16 };
  const uint8_t *Watched = Profiler->Watched;
  uint64_t Time = Profiler->Counts.Time;
  size_t First = I;
  End = carlMin(End, I + (Profiler->Window - Time));
  for (; I + Together <= End; I += Together) {
#pragma GCC unroll 16
    for (size_t J = 0; J != Together; ++J)
      if (CARL_UNLIKELY(Watched[Profiler->Watches[I + J]])) {
        Profiler->Counts.Time += I + J - First;
        return I + J;
      }
  }
  while (I != End && !Watched[Profiler->Watches[I]])
    ++I;
  Profiler->Counts.Time += I - First;
  return I;
}

CARL_INLINE size_t hitFirstLevel(struct CarlProfiler *Profiler,
                                 struct CarlEntries Entries, size_t I,
                                 unsigned Shift) {
  struct CarlLevel *Level = Profiler->Filter.Levels;
  uint64_t *const *Directory = Level->Places.Directory, Clock = Level->Clock;
  uint32_t Dirtying = CarlProcess.Upper.WriteBacks ? CarlTagStore : 0;
  for (; I != Entries.Count && Profiler->Sites[I]; ++I) {
    uint64_t *Leaf = Directory[Profiler->Leaves[I]];
    struct CarlWay *Way =
        Leaf ? (struct CarlWay *)Leaf[Profiler->Places[I]] : NULL;
    if (!Way || Way->Line != carlUntagged(Entries.Addresses[I]) >> Shift)
      break;
    Way->LastUse = ++Clock;
    Way->IsDirty |= (Entries.Tags[I] & Dirtying) != 0;
  }
  Level->Clock = Clock;
  return I;
}

CARL_INLINE bool takeEntries(struct CarlProfiler *Profiler,
                             struct CarlEntries All, unsigned Shift) {
  bool IsFiltering = Profiler->Filter.NumLevels;
  bool IsSkipping = Profiler->Watched && !IsFiltering;
  for (size_t Done = 0; Done < All.Count; Done += CarlStride) {
    struct CarlEntries Some = {All.Tags + Done, All.Addresses + Done,
                               All.Sizes + Done,
                               carlMin(CarlStride, All.Count - Done)};
    bool IsPrepared = false;
    if (IsSkipping)
      prepareForSampling(Profiler, Some, Shift);
    for (size_t I = 0; I < Some.Count; ++I) {
      uint64_t Left = CarlStride;
      if (IsSkipping && !followWindow(Profiler, &Left))
        return false;
      if (Left && !IsPrepared)
        prepareForShadow(Profiler, Some, Shift);
      IsPrepared |= Left != 0;
      I = IsFiltering ? hitFirstLevel(Profiler, Some, I, Shift)
          : Left ? exchangeWords(Profiler, I, carlMin(Some.Count, I + Left))
                 : skipUnsampled(Profiler, I, Some.Count);
      if (I != Some.Count && !takeEntry(Profiler, Some, I, Shift))
        return false;
    }
  }
  return true;
}

CARL_AVX2 static bool takeUsualEntries(struct CarlProfiler *Profiler,
                                       struct CarlEntries Entries) {
  return takeEntries(Profiler, Entries, UsualLineShift);
}

void carlProfile(struct CarlProfiler *Profiler, struct CarlEntries Entries) {
  /* A library may have brought more sites. */
  Profiler->Map = carlSlotMap(Profiler->Scope);
  if (!Profiler->Map ||
      !(CarlProcess.HasAVX2 && CarlProcess.LineShift == UsualLineShift
            ? takeUsualEntries(Profiler, Entries)
            : takeEntries(Profiler, Entries, CarlProcess.LineShift)))
    carlStopForMemory();
}
