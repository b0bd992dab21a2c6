# Found by pattern, so that a new analysis needs only its row in Analyses.def.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
carl_add_library(CarlAnalysis ${sources}
  LINK CarlCache CarlTable)
