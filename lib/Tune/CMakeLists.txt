carl_add_library(CarlTune
  Comparison.cpp
  Judge.cpp
  Refiner.cpp
  Search.cpp
  Stretches.cpp
  Trainer.cpp
  UniformSweep.cpp
  LINK CarlCache)
