/*===- Pending.h - Telling carl run of unwritten accesses ---------*- C -*-===*\
|*
|* A process that is killed cannot say that its profile is missing. So if
|* CARL_PENDING_DIR names a folder, a recorder keeps a file there for as long as
|* it holds accesses that it has not written. The file's name starts with the
|* process's number, and it holds the program's name.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_RUNTIME_PROCESS_PENDING_H
#define CARL_RUNTIME_PROCESS_PENDING_H

#include "../system/System.h"

void carlInitPending(void);

/* Accesses are about to be recorded. May take the lock. */
void carlMarkPending(void);

/* The caller holds the lock. Removes the file. A further access brings it back,
   except after the `Last` profile. */
void carlClearPending(bool Last);

#endif /* CARL_RUNTIME_PROCESS_PENDING_H */
