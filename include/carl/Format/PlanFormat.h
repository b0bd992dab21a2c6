/*===- PlanFormat.h - How a function works out its leases ---------*- C -*-===*\
|*
|* Under --scaled, a function's leases follow its sizes: the run-time values on
|* which its trip counts and strides depend. The compiler gives the function a
|* plan, and runtime/scaled works out the leases from the plan and the sizes.
|* The program and the simulator both run that code.
|*
|* A plan is a sequence of 32-bit words in the target's byte order.
|*
|*   plan    := CarlPlan shape variant*
|*   shape   := step*                    -- the loops; see CarlShapeOp
|*   variant := length num_guards (size least most)* num_nests nest*
|*   nest    := first_access num_parts num_sites site*
|*   site    := slot fixed_lease fixed_cost num_classes share:formula* class*
|*   class   := interval:formula num_bins bin*
|*   formula := num_terms (coefficient:real factors)*
|*   bin     := part_and_share mean most
|*
|* The first variant whose sizes all have a magnitude within their guards holds.
|* Its nests go from the last to the first, and a nest's sites are the shape's
|* accesses in the order of their numbers.
|*
|* A class is those accesses of a site that are reused in one way. Formulas give
|* its share of the site's accesses and its mean reuse interval, which has no
|* terms if the class is never reused. Each bin holds a share of the class, in
|* one part of the nest's run, whose intervals are `mean` and at most `most`
|* times the formula's. A site with no class keeps its fixed lease, and each of
|* its accesses takes `fixed_cost` of the budget. A real is as in
|* runtime/scaled/Real.h.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_FORMAT_PLANFORMAT_H
#define CARL_FORMAT_PLANFORMAT_H

#include <stdint.h>

/* Version 1 measures a body with remainders at other iterations. */
#define CARL_PLAN_VERSION 2

enum {
  CarlMaxSizes = 24,
  CarlMaxParts = 8,
  CarlMaxClasses = 16,
  /* A slot is the word that holds a site's present lease; see lease_table.h. */
  CarlNoSlot = 0xffff
};

enum CarlPlanFlag {
  /* Each slot also has a curve of CARL_AGE_CODES worths. */
  CarlPlanGraded = 1
};

struct CarlPlan {
  uint32_t Version;
  /* Of all the words after this one. */
  uint32_t Checksum;
  uint32_t Words;
  uint32_t Flags;
  uint32_t NumSizes;
  uint32_t NumSlots;
  /* The working memory that carlWorkOutLeases needs. */
  uint32_t ScratchWords;
  uint32_t NumLoops;
  uint32_t NumAccesses;
  uint32_t NumRegisters;
  /* The most sites in any nest. */
  uint32_t NumItems;
  uint32_t ShapeWords;
  uint32_t NumVariants;
  /* The budget, and what the hardware can hold. */
  uint32_t Blocks;
  uint32_t LeastLease;
  uint32_t MostLease;
  uint32_t ProbabilityBits;
  uint32_t DualLeases;
};

/* A step is `op | a << CarlOperandA | b << CarlOperandB`, where a and b are
   registers. The sizes are the first registers, and each result takes the next.
   A loop's body starts with its counter, and frees its registers at its end. */
enum CarlShapeOp {
  /* Two more words follow: the value, low word first. */
  CarlShapeConstant,
  /* As in carl/LoopModel/Expressions.h. */
  CarlShapeAdd,
  CarlShapeMultiply,
  CarlShapeDivide,
  CarlShapeAnd,
  CarlShapeMin,
  CarlShapeMax,
  CarlShapeLess,
  CarlShapeEqual,
  /* It runs with the chance in a. Then come its number, which the accesses
     of one stream share, and the lines that it touches as a real. */
  CarlShapeAccess,
  /* It runs with the chance in a, for b trips. Then come its number, at how
     many iterations its body is measured, and the length of that body. */
  CarlShapeLoop
};

enum {
  CarlOperandA = 4,
  CarlOperandB = 18,
  CarlMaxRegisters = 1 << 14,
  CarlChanceBits = 20
};

/* What a term of a formula may multiply. Number 0 is 1, the magnitudes of the
   sizes follow, and then each loop has these. `factors` has two such numbers,
   of CarlFactorBits each, and its top bit is set if the term is subtracted. */
enum CarlMeasure {
  /* The mean ticks of one iteration, and of all the iterations of one run. */
  CarlTicksOfIteration,
  CarlTicksOfLoop,
  /* One over its mean number of trips. */
  CarlInverseTrips,
  CarlMeasuresOfLoop
};

enum {
  CarlFactorBits = 15,
  /* A bin's share is in units of 2^-CarlShareBits, above CarlPartBits. */
  CarlPartBits = 4,
  CarlShareBits = 24,
  /* Its mean and most are below 2^8, in units of 2^-CarlRatioBits. */
  CarlRatioBits = 16
};

/* The words of a function's state, which start as zeros. After them come its
   sizes when it last worked out its leases, its slots, in a graded plan their
   curves at two worths to a word, and its scratch. The state is aligned to 8
   bytes. */
enum CarlStateWord {
  CarlStateBusy,
  CarlStateClaimant,
  CarlStateHasSizes,
  CarlStateHeadWords
};

#ifdef __cplusplus
extern "C" {
#endif

/* Fills in every slot, and in a graded plan every curve. A slot of 0 means that
   the site keeps its fixed lease and curve. `Scratch` is aligned to 8 bytes. */
void carlWorkOutLeases(const struct CarlPlan *Plan, const int32_t *Sizes,
                       volatile uint32_t *Slots, volatile uint16_t *Curves,
                       uint32_t *Scratch);

#ifdef __cplusplus
}
#endif

#endif /* CARL_FORMAT_PLANFORMAT_H */
