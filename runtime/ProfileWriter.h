/*===- ProfileWriter.h - Writing the profile ----------------------*- C -*-===*/

#ifndef CARL_RUNTIME_PROFILEWRITER_H
#define CARL_RUNTIME_PROFILEWRITER_H

#include "Output.h"

/* Writes all that has been recorded so far. The caller holds the lock. */
bool carlWriteProfile(const struct CarlPath *Path);

#endif /* CARL_RUNTIME_PROFILEWRITER_H */
