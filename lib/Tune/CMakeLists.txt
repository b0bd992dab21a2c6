carl_add_library(CarlTune
  Comparison.cpp
  Trainer.cpp
  UniformSweep.cpp
  LINK CarlCache)
