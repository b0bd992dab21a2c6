/*===- Sampler.h - Recording one access in many -------------------*- C -*-===*\
|*
|* Recording every access is slow, and a sample gives nearly the same leases. At
|* a rate of N, the run is cut into periods of 128 N accesses, and only those in
|* one window of 128 in each period are sampled. With N = 4 a period has 512
|* accesses, and its window starts at access 0, 128, 256 or 384 of them. A hash
|* of the period's number chooses which, so that the windows do not fall in step
|* with a loop, and yet are the same in every run. Each further thread or
|* process shifts its windows, or else those that do the same work would all
|* sample the same part of it.
|*
|* A sampled access's line is watched until its reuse, inside a window or not,
|* so every sampled interval is exact. Sampling a fixed share of the lines
|* instead would miss small arrays altogether, or give them many times their
|* weight.
|*
|* The shift of a process that another starts with exec depends on its number,
|* so its sample differs from run to run.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_RUNTIME_THREAD_SAMPLER_H
#define CARL_RUNTIME_THREAD_SAMPLER_H

#include "../process/Process.h"

enum { CarlWindowLength = 128, CarlMaxSampleRate = 1 << 20 };

/* The start of the first window that ends after `Time`, in the run's thread
   number `Thread`. */
static inline uint64_t carlNextWindow(uint64_t Time, uint64_t Thread) {
  uint64_t Length = (uint64_t)CarlWindowLength * CarlProcess.SampleRate;
  for (uint64_t Period = Time / Length;; ++Period) {
    uint64_t Hash = (Period + 1) * CARL_HASH_FACTOR;
    Hash = ((Hash ^ Hash >> 29) + Thread) * CARL_HASH_FACTOR >> 32;
    uint64_t Start = Period * Length +
                     (Hash * CarlProcess.SampleRate >> 32) * CarlWindowLength;
    if (Start + CarlWindowLength > Time)
      return Start;
  }
}

#endif /* CARL_RUNTIME_THREAD_SAMPLER_H */
