/*===- Items.c - A site's reuse intervals for the present sizes -----------===*\
|*
|* A site's formulas give a small histogram of its reuse intervals. From that
|* follow the steps by which its lease may be raised, as in
|* lib/Lease/Policies/Allocator.cpp, and its curve, as in lib/Lease/Graded.
|*
|* Say a class has the share 1/16 and the interval "one iteration of the outer
|* loop", which now takes 4,000 ticks. If its one bin has the mean 1 and the
|* most 1.02, then a lease of 4,080 gains a hit for every 16th access, and each
|* such access holds its block for 4,000.
|*
\*===----------------------------------------------------------------------===*/

#include "Items.h"
#include "carl/lease_table.h"

uint32_t carlCodeOfLease(uint32_t Lease) {
  if (!(Lease >> (CARL_SLOT_STEP_BITS + 1)))
    return Lease;
  uint32_t Shift = 31 - CARL_SLOT_STEP_BITS - (uint32_t)__builtin_clz(Lease);
  return (Shift << CARL_SLOT_STEP_BITS) + ((Lease - 1) >> Shift) + 1;
}

/* Inserts a bin in the order of the leases. Fields are copied one by one, so
   that no memcpy is called. */
static void addBin(struct Item *Site, struct Bin *Bins, uint32_t Lease,
                   uint32_t Mean, uint32_t Count, uint32_t Part) {
  struct Bin *Place = &Bins[Site->End++];
  for (; Place != &Bins[Site->First] && Place[-1].Lease > Lease; --Place) {
    Place->Lease = Place[-1].Lease;
    Place->Mean = Place[-1].Mean;
    Place->Count = Place[-1].Count;
    Place->Part = Place[-1].Part;
  }
  Place->Lease = Lease;
  Place->Mean = Mean;
  Place->Count = Count;
  Place->Part = Part;
}

/* `Interval` is in units of 2^-8. */
static uint32_t timesRatio(uint64_t Interval, uint32_t Ratio) {
  uint64_t Whole = ((Interval * Ratio >> (CarlRatioBits + 7)) + 1) >> 1;
  if (Whole > LongestLease)
    return NoReuse;
  return Whole ? (uint32_t)Whole : 1;
}

static Real slopeOf(uint32_t Hits, int64_t Cost) {
  return realDivide(realOf(Hits, 0), realOf(Cost > 0 ? (uint64_t)Cost : 1, 0));
}

static Real slopeBetween(const struct Bin *From, const struct Bin *To) {
  return slopeOf(To->Hits - From->Hits, (int64_t)(To->Cost - From->Cost));
}

/* Links each bin to the next on the upper convex hull of those after it. */
static void findSteps(const struct CarlPlan *Plan, struct Item *Site,
                      struct Bin *Bins, uint32_t Count) {
  uint64_t Spent = 0;
  uint32_t Hits = 0, Last = Site->First;
  for (uint32_t I = Site->First; I != Site->End; ++I) {
    struct Bin *B = &Bins[I];
    Hits += B->Count;
    Spent += (uint64_t)B->Count * B->Mean;
    B->Hits = Hits;
    B->Cost = Spent + (uint64_t)(Count - Hits) * B->Lease;
    B->Slope = 0;
    if (B->Lease <= Plan->MostLease && B->Lease != NoReuse)
      Last = I;
  }
  for (uint32_t I = Last; I-- != Site->First;) {
    uint32_t Next = I + 1;
    Real Slope = slopeBetween(&Bins[I], &Bins[Next]);
    while (Bins[Next].Slope > Slope) {
      Next = Bins[Next].Next;
      Slope = slopeBetween(&Bins[I], &Bins[Next]);
    }
    Bins[I].Next = Next;
    Bins[I].Slope = Slope;
  }
}

void carlMakeBins(const struct CarlPlan *Plan, const uint32_t **At,
                  uint32_t NumClasses, const Real *Measures, uint32_t Count,
                  struct Item *Site, struct Bin *Bins) {
  Real Shares[CarlMaxClasses], Sum = 0;
  for (uint32_t Class = 0; Class != NumClasses; ++Class)
    Sum = realAdd(Sum, Shares[Class] = carlEvaluate(At, Measures));
  Real Scale = Sum ? realDivide(realOf(Count, 0), Sum) : 0;

  Site->End = Site->First;
  addBin(Site, Bins, Plan->LeastLease, 0, 0, 0);
  uint32_t Total = 0;
  for (uint32_t Class = 0; Class != NumClasses; ++Class) {
    int IsReused = **At != 0;
    uint64_t Interval =
        realToInteger(carlEvaluate(At, Measures), 8, (uint64_t)1 << 40);
    uint64_t InClass =
        realToInteger(realMultiply(Shares[Class], Scale), 0, Count);
    const uint32_t *Word = *At + 1;
    for (*At = Word + 3 * **At; InClass && Word != *At; Word += 3) {
      uint32_t Lease = IsReused ? timesRatio(Interval, Word[2]) : NoReuse;
      uint32_t Mean = IsReused ? timesRatio(Interval, Word[1]) : NoReuse;
      uint32_t InBin = InClass * (Word[0] >> CarlPartBits) >> CarlShareBits;
      if (Lease != NoReuse)
        Lease = carl_lease_of_code(carlCodeOfLease(Lease));
      if (InBin)
        addBin(Site, Bins, Lease > Plan->LeastLease ? Lease : Plan->LeastLease,
               Mean, InBin, Word[0] & ((1U << CarlPartBits) - 1));
      Total += InBin;
    }
  }
  findSteps(Plan, Site, Bins, Total);
}

/* log2(1 + F) is close to F + 11/32 F (1 - F). */
static uint16_t codeOfWorth(Real Worth) {
  int32_t F = (int32_t)(realDigits(Worth) >> (RealBits - 8)) - 256;
  int32_t Log =
      (realExponent(Worth) - RealBias) * 256 + F + (11 * F * (256 - F) >> 13);
  int32_t Code = (CARL_MAX_WORTH * 256 + Log * CARL_WORTH_STEPS + 128) / 256;
  if (Code < 0)
    return 0;
  return (uint16_t)(Code < CARL_MAX_WORTH ? Code : CARL_MAX_WORTH);
}

void carlMakeCurve(const struct Item *Site, const struct Bin *Bins,
                   volatile uint16_t *Worths) {
  const struct Bin *Past = &Bins[Site->First], *Last = &Bins[Site->End - 1];
  uint16_t Younger = 0;
  for (uint32_t Code = 0; Code != CARL_AGE_CODES; ++Code) {
    uint32_t Age = (uint32_t)carl_age_of_code(Code);
    while (Past != Last && Past[1].Lease <= Age)
      ++Past;
    uint16_t Own = 0;
    if (Past != Last && Past[1].Lease != NoReuse) {
      uint64_t Spent = Past->Cost + ((uint64_t)Age - Past->Lease) *
                                        (Last->Hits - Past->Hits);
      Real Best = 0;
      for (const struct Bin *To = Past + 1;; To = &Bins[To->Next]) {
        uint32_t Hits = To->Hits - Past->Hits;
        /* Past a bin's mean, its blocks still wait for half of what is left. */
        int64_t Least = (int64_t)((uint64_t)Hits * (Past[1].Lease - Age) / 2);
        int64_t Cost = (int64_t)(To->Cost - Spent);
        Best = slopeOf(Hits, Cost > Least ? Cost : Least);
        if (To->Slope <= Best)
          break;
      }
      Own = codeOfWorth(Best);
    }
    /* A line's code may run up to one step ahead of its true age. */
    int IsExact = Code < 2 << CARL_AGE_STEP_BITS;
    Worths[Code] = !IsExact && Younger > Own ? Younger : Own;
    Younger = Own;
  }
}
