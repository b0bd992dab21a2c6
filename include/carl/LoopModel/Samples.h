//===- Samples.h - Some of a model's accesses, with their reuse -*- C++ -*-===//

#ifndef CARL_LOOPMODEL_SAMPLES_H
#define CARL_LOOPMODEL_SAMPLES_H

#include "carl/LoopModel/Model.h"

namespace carl {

/// Where the next touch of an access's line is, seen from that access.
struct ReusePlace {
  /// The innermost loop that holds both, or null. It carries the reuse.
  const Statement *Carrier = nullptr;
  /// How many of its iterations later the line is touched.
  int64_t Distance = 0;
  /// The statement, in the body of the carrier, that holds that touch.
  const Statement *Holder = nullptr;
  /// Through how many levels below the carrier the access is in a last
  /// iteration and that touch in a first, so that no time passes there.
  unsigned Adjacent = 0;
};

struct Sample {
  uint32_t Site;
  uint32_t Scope;
  uint64_t Interval;
  /// Unless the line is never reused.
  ReusePlace Place;
  /// Roughly when it runs, and how far its outermost loop and that loop's
  /// iteration then are, from 0 to 1.
  double Time;
  double Progress;
  double StepProgress;
  /// How many touches of a line it stands for.
  double Weight;
};

struct SamplingLimits {
  /// In the evaluator's steps, each of which takes a few nanoseconds.
  uint64_t Work = 300000000;
  uint64_t Samples = 150000;
  uint64_t SamplesPerSite = 12000;
};

struct SamplingChoices {
  uint64_t Seed = 2;
  /// Where an outermost loop is sampled in each of its strata, from 0 to 1. If
  /// it is not given, that is random.
  std::optional<double> Shift = std::nullopt;
  /// Accesses share the work and the samples in proportion to this, which is
  /// positive. If it is not given, they share equally.
  llvm::function_ref<double(uint32_t Site)> Priority = nullptr;
};

struct SampledRun {
  std::vector<Sample> Samples;
  /// The sites that took too much work.
  std::vector<uint32_t> Abandoned;
  double Ticks = 0;
};

SampledRun sampleModel(Model &Function, uint32_t LineSize,
                       const SamplingLimits &Limits = {},
                       const SamplingChoices &Choices = {});

} // namespace carl

#endif // CARL_LOOPMODEL_SAMPLES_H
