/*===- Live.c - Sending entries to carl --live ----------------------------===*/

#include "Live.h"
#include "../process/Switch.h"
#include "../system/Descriptor.h"
#include "carl/Format/LiveFormat.h"

#include <fcntl.h>
#include <linux/futex.h>

static struct CarlRing *Ring;

/* What carl knows as one recorder. */
static struct {
  uint32_t Generation;
  uint32_t Number;
  const struct CarlModuleState *LastModule;
  /* The process is ending, and threads that still run are not heard. */
  bool IsClosed;
} Sender;

bool carlLiveKeepsOrder(void) { return Ring && Ring->KeepsOrder; }
bool carlLiveWantsMarks(void) { return Ring && Ring->WantsMarks; }
bool carlLiveWantsCalls(void) { return Ring && Ring->WantsCalls; }

void carlInitLive(void) {
  const char *Name = carlVariable("CARL_LIVE");
  CarlProcess.IsLive = *Name;
  if (!*Name)
    return;
  struct CarlDescriptor File;
  struct stat Status;
  if (!carlStatus(Name, &Status, 0) && Status.st_size == sizeof(*Ring) &&
      !carlOpen(&File, Name, O_RDWR)) {
    Ring = carlMapShared(sizeof(*Ring), File.Number);
    if (!Ring) {
      CARL_SYSCALL(pwrite64, File.Number, "\1", 1,
                   offsetof(struct CarlRing, WasNotMapped));
      carlStopForMemory();
    }
    carlClose(&File);
  }
  if (Ring && Ring->Version != CarlLiveVersion)
    Ring = NULL;
  if (!Ring)
    carlStop("cannot reach a 'carl --live' of this release");
}

/* Returns null if there is no one to send to. */
static struct CarlMessage *claim(enum CarlMessageKind Kind, unsigned Thread) {
  int32_t Self = Ring ? (int32_t)CARL_SYSCALL(gettid, 0) : 0;
  while (Ring && !Sender.IsClosed) {
    if (!(CARL_LOAD(Ring->Presence[0]) & FUTEX_TID_MASK)) {
      carlStop("'carl --live' has ended");
      break;
    }
    uint32_t Number = __atomic_load_n(&Ring->Claimed, __ATOMIC_ACQUIRE);
    if (Number - __atomic_load_n(&Ring->Read, __ATOMIC_ACQUIRE) ==
        CarlRingSize) {
      CARL_SYSCALL(nanosleep, &((struct timespec){0, 200000}));
      continue;
    }
    struct CarlMessage *Message = &Ring->Messages[Number % CarlRingSize];
    uint64_t Free = carlMessageState(Number, CarlMessageFree);
    bool IsOwn = __atomic_compare_exchange_n(
        &Message->State, &Free, carlMessageState(Number, Self), false,
        __ATOMIC_ACQUIRE, __ATOMIC_RELAXED);
    /* Whoever claimed it may die before it gets to this. */
    __atomic_compare_exchange_n(&Ring->Claimed, &Number, Number + 1, false,
                                __ATOMIC_RELEASE, __ATOMIC_RELAXED);
    if (!IsOwn)
      continue;
    Message->Kind = Kind;
    Message->Recorder = Sender.Number;
    Message->Thread = Thread;
    Message->Process = CarlProcess.Id;
    Message->LineShift = CarlProcess.LineShift;
    return Message;
  }
  return NULL;
}

static void publish(struct CarlMessage *Message, size_t Count, uint64_t Value) {
  Message->Count = (uint32_t)Count;
  Message->Value = Value;
  __atomic_fetch_or(&Message->State, (uint32_t)CarlMessageFull,
                    __ATOMIC_RELEASE);
}

static void sendBytes(enum CarlMessageKind Kind, unsigned Thread,
                      const void *Bytes, size_t Size, uint64_t Value) {
  struct CarlMessage *Message = claim(Kind, Thread);
  if (!Message)
    return;
  __builtin_memcpy(Message->Bytes, Bytes, Size);
  publish(Message, Size, Value);
}

void carlSendEntries(unsigned Thread, struct CarlEntries Entries) {
  enum { Together = 32 };
  struct CarlMessage *Message = claim(CarlMessageEntries, Thread);
  if (!Message)
    return;
  size_t Count = Entries.Count;
  __builtin_memcpy(Message->Tags, Entries.Tags, Count * sizeof(uint32_t));
  __builtin_memcpy(Message->Addresses, Entries.Addresses,
                   Count * sizeof(uint64_t));
  /* Few entries have a size. */
  for (size_t First = 0; First < Count; First += Together) {
    size_t Some = carlMin(Together, Count - First);
    uint32_t AnyHas = 0;
    for (size_t I = 0; I != Some; ++I)
      AnyHas |= carlHasSize(Entries.Tags[First + I]);
    if (AnyHas)
      __builtin_memcpy(Message->Sizes + First, Entries.Sizes + First,
                       Some * sizeof(uint64_t));
  }
  publish(Message, Count, 0);
}

void carlSendSizes(unsigned Thread, const struct CarlSizes *Sizes) {
  sendBytes(CarlMessageSizes, Thread, Sizes->Values,
            Sizes->Count * sizeof(*Sizes->Values), Sizes->Key);
}

static void sendCatalogs(void) {
  for (const struct CarlModuleState *Module;
       (Module = carlNextModule(Sender.LastModule));) {
    Sender.LastModule = Module;
    for (size_t Done = 0, Size; Done != Module->CatalogSize; Done += Size) {
      size_t Left = Module->CatalogSize - Done;
      Size = carlMin(Left, sizeof(Ring->Messages->Bytes));
      sendBytes(CarlMessageCatalog, 0, Module->Catalog + Done, Size,
                Left - Size);
    }
  }
}

void carlSendModule(void) {
  Sender.IsClosed = false;
  if (Sender.Generation == carlGeneration())
    sendCatalogs();
}

void carlOpenLive(void) {
  if (!Ring)
    return;
  if (Sender.Generation != carlGeneration()) {
    Sender.Generation = carlGeneration();
    Sender.Number =
        __atomic_fetch_add(&Ring->NumRecorders, 1, __ATOMIC_RELAXED);
    Sender.LastModule = NULL;
    Sender.IsClosed = false;
  }
  sendCatalogs();
  sendBytes(CarlMessageEntries, 0, "", 0, 0);
}

void carlSendThreadEnd(unsigned Thread) {
  sendBytes(CarlMessageThreadEnd, Thread, "", 0, 0);
}

void carlSendEnd(bool Incomplete, bool Last) {
  carlOpenLive();
  sendBytes(CarlMessageEnd, 0, "", Last,
            Incomplete ? CarlProfileIncomplete : 0);
  Sender.IsClosed |= Last;
}
