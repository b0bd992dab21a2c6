/*===- Live.h - Sending entries to carl --live --------------------*- C -*-===*/

#ifndef CARL_RUNTIME_THREAD_LIVE_H
#define CARL_RUNTIME_THREAD_LIVE_H

#include "Entries.h"
#include "Sizes.h"

bool carlLiveKeepsOrder(void);
bool carlLiveWantsMarks(void);
bool carlLiveWantsCalls(void);

/* The caller of these is quiet. They wait while carl is behind. */
void carlSendEntries(unsigned Thread, struct CarlEntries Entries);
void carlSendSizes(unsigned Thread, const struct CarlSizes *Sizes);

/* The caller of these holds the lock. */
void carlInitLive(void);
/* Sends any new catalogs, and says that entries are to come. */
void carlOpenLive(void);
/* A module has been added, perhaps after the last one had gone. */
void carlSendModule(void);
void carlSendThreadEnd(unsigned Thread);
/* The caller has also borrowed the recorders. */
void carlSendEnd(bool Incomplete, bool Last);

#endif /* CARL_RUNTIME_THREAD_LIVE_H */
