//===- LiveRun.cpp - The accesses of a program as it runs -----------------===//
//
// The program's recorders send their buffers just as instrumented code filled
// them (RecorderABI.h). This turns them into the batches that a trace of the
// same run would give, but with the threads in the order of their messages.
//
// The ring is in a file with no name, which is gone however the two sides end.
// The program can write anywhere in it, so no number there is trusted.
//
// A process finds the ring through the variable CARL_LIVE and /proc. A program
// that exec starts, and a library with a recorder of its own, count as further
// threads of their process.
//
//===----------------------------------------------------------------------===//

#include "carl/Trace/LiveRun.h"
#include "Thinning.h"
#include "carl/Format/LiveFormat.h"
#include "carl/Format/TraceFormat.h"
#include "carl/Support/Files.h"
#include "llvm/Support/Errno.h"
#include "llvm/Support/MemoryBuffer.h"
#include <pthread.h>
#include <sys/mman.h>
#include <thread>
#include <unistd.h>

using namespace llvm;
using namespace carl;
using namespace std::chrono_literals;

static pthread_mutex_t *presenceIn(CarlRing &Ring) {
  static_assert(sizeof(Ring.Presence) >= sizeof(pthread_mutex_t) &&
                offsetof(pthread_mutex_t, __data.__lock) == 0);
  return reinterpret_cast<pthread_mutex_t *>(Ring.Presence);
}

LiveRun::LiveRun(StringRef Name) : Name(Name), Thinned(new CarlMessage) {}

LiveRun::~LiveRun() {
  if (Ring) {
    pthread_mutex_unlock(presenceIn(*Ring));
    munmap(Ring, sizeof(*Ring));
  }
  if (File >= 0)
    close(File);
}

Error LiveRun::damaged() const {
  return fileError(Name, "sent damaged accesses; check that it writes only to "
                         "its own memory");
}

void LiveRun::noteLoss(const Twine &Cause) {
  if (Loss.empty())
    Loss = Cause.str();
}

Error LiveRun::start(bool SharesCache, bool WantsMarks, bool Explains) {
  File = memfd_create("carl-live", MFD_CLOEXEC);
  void *Memory = File < 0 || ftruncate(File, sizeof(*Ring))
                     ? MAP_FAILED
                     : mmap(nullptr, sizeof(*Ring), PROT_READ | PROT_WRITE,
                            MAP_SHARED, File, 0);
  if (Memory == MAP_FAILED)
    return fileError(Name, "cannot be given shared memory (" + sys::StrError() +
                               "); raise the limits of 'ulimit', or record a "
                               "trace");
  Ring = static_cast<CarlRing *>(Memory);
  Ring->Version = CarlLiveVersion;
  IsShared = SharesCache;
  Ring->KeepsOrder = SharesCache;
  Ring->WantsMarks = WantsMarks;
  Ring->WantsCalls = Explains;
  pthread_mutexattr_t Robust;
  pthread_mutexattr_init(&Robust);
  pthread_mutexattr_setrobust(&Robust, PTHREAD_MUTEX_ROBUST);
  pthread_mutex_init(presenceIn(*Ring), &Robust);
  pthread_mutexattr_destroy(&Robust);
  pthread_mutex_lock(presenceIn(*Ring));

  // A program may close the descriptors that it inherits, but not this one.
  if (Error E = launch(
          ("CARL_LIVE=/proc/" + Twine(getpid()) + "/fd/" + Twine(File)).str()))
    return E;
  const CarlMessage *First = await();
  if (!First && Ring->WasNotMapped)
    return fileError(Name, "sent no accesses, because its recorder ran out of "
                           "memory; raise the limit of 'ulimit -v'");
  if (!First) {
    std::string Ending = failure();
    return fileError(Name, (Ending.empty() ? "" : Ending + ", and ") +
                               "sent no accesses; build it with the flags "
                               "from 'carl flags instrument'");
  }
  LineShift = First->LineShift;
  return LineShift > Log2_32(CacheGeometry::MaxLineSize) ? damaged()
                                                         : Error::success();
}

/// A thread that holds a message never sleeps, and takes no signal.
static bool mayPublish(int32_t Thread) {
  auto Status =
      MemoryBuffer::getFileAsStream("/proc/" + Twine(Thread) + "/stat");
  return Status && StringRef("RDTt").contains(
                       (*Status)->getBuffer().rsplit(") ").second.take_front());
}

CarlMessage *LiveRun::await() {
  for (auto Nap = 50us;;) {
    CarlMessage &Next = Ring->Messages[NumRead % CarlRingSize];
    auto Holder = [&] {
      return int32_t(__atomic_load_n(&Next.State, __ATOMIC_ACQUIRE));
    };
    // Asking takes a system call, so a steady stream does so once in a lap.
    bool Asks = Holder() != CarlMessageFull || NumRead % CarlRingSize == 0;
    if (!End && Asks && hasEnded())
      End = __atomic_load_n(&Ring->Claimed, __ATOMIC_ACQUIRE);
    if (End && *End - NumRead - 1 >= CarlRingSize)
      return nullptr;
    int32_t Seen = Holder();
    if (Seen == CarlMessageFull)
      return &Next;
    constexpr auto LongestNap = 2ms;
    if ((Seen || End) && Nap >= LongestNap && !mayPublish(Seen) &&
        Holder() == Seen) {
      noteLoss("a process died while it was sending its accesses");
      release();
      continue;
    }
    std::this_thread::sleep_for(Nap);
    Nap = std::min<decltype(Nap)>(Nap + Nap / 4, LongestNap);
  }
}

void LiveRun::release() {
  // The sender may have died before it could move this on.
  uint32_t Stale = NumRead;
  __atomic_compare_exchange_n(&Ring->Claimed, &Stale, NumRead + 1, false,
                              __ATOMIC_RELEASE, __ATOMIC_RELAXED);
  __atomic_store_n(&Ring->Messages[NumRead % CarlRingSize].State,
                   carlMessageState(NumRead + CarlRingSize, CarlMessageFree),
                   __ATOMIC_RELEASE);
  __atomic_store_n(&Ring->Read, ++NumRead, __ATOMIC_RELEASE);
}

Error LiveRun::pass(size_t Size, unsigned Sender, Thread &Own,
                    TraceFile::Visitor Visit) {
  // Events wait for the next access.
  if (!Size)
    return Own.Events.size() + Own.Sizes.size() <= TraceReader::MaxEvents
               ? Error::success()
               : fileError(Name, "has more than 2^24 loop iterations with next "
                                 "to no accesses; narrow the region");
  Recorder &From = Recorders[Sender];
  if (!Own.Number)
    Own.Number = NumThreads++;
  unsigned &Last = Active.try_emplace(From.Process, Sender).first->second;
  HasSplitProcess |= Last != Sender && Recorders[Last].IsOpen;
  Last = Sender;
  Error Failure =
      Visit({ArrayRef(Batch).take_front(Size), Names.catalog(), Own.Events,
             Own.Sizes, *Own.Number, Sender, AccessBatch::Counted,
             Own.Calls.events(), &Gap, std::exchange(Omitted, 0)});
  if (!Own.Events.empty())
    From.Scope = Own.Events.back().Scope;
  Own.Events.clear();
  Own.Sizes.clear();
  Own.Calls.clear();
  return Failure;
}

Error LiveRun::takeMark(uint32_t Tag, uint64_t Iteration, size_t Position,
                        const Recorder &From, Thread &Own) const {
  uint32_t Number = Tag >> CarlTagBits;
  if (!Number || Number >= From.Mapping.Scopes.size())
    return damaged();
  uint16_t Scope = From.Mapping.Scopes[Number];
  if (!Iteration)
    Own.Scope = Scope;
  if ((Tag & CarlTagKind) == CarlTagQuietMark) {
    Own.DeferredScope = Scope;
    return Error::success();
  }
  if (uint16_t Entered = std::exchange(Own.DeferredScope, 0);
      Entered && Iteration)
    Own.Events.push_back({uint32_t(Position), Entered, 0});
  Own.Events.push_back({uint32_t(Position), Scope, Iteration});
  return Error::success();
}

/// All of an Access but its block, as one word whose fields can be added.
static uint64_t tailOf(uint32_t Site, uint16_t Scope, bool IsWrite,
                       bool EndsLine = false, uint32_t First = 0,
                       uint32_t Last = 0) {
  static_assert(offsetof(Access, Block) == 0);
  return bit_cast<std::array<uint64_t, 2>>(Access(
      0, Site, Scope, IsWrite, EndsLine, RequestKind::Demand, First, Last))[1];
}

/// Decodes entries from \p At on while each is an access to one line, and gives
/// where it stopped. Lines have the usual size.
LLVM_ATTRIBUTE_NOINLINE static size_t decodePlain(const CarlMessage &Message,
                                                  size_t At, size_t End,
                                                  ArrayRef<uint64_t> Tails,
                                                  uint16_t Scope, Access *Out) {
  constexpr uint32_t LineSize = 1 << UsualLineShift;
  const uint64_t InScope = tailOf(0, Scope, false),
                 EndsLine = tailOf(0, 0, false, true),
                 First = tailOf(0, 0, false, false, 1, 0),
                 Last = tailOf(0, 0, false, false, 0, 1);
#pragma GCC unroll 2
  for (; At != End; ++At) {
    uint32_t Tag = Message.Tags[At];
    uint64_t Address = Message.Addresses[At];
    // A special tag makes this too large as well.
    uint64_t Past = Address % LineSize + (Tag & CarlTagKind) + 1;
    if (LLVM_UNLIKELY(Past > LineSize))
      break;
    uint64_t Number = (Tag >> CarlTagBits) - 1;
    if (LLVM_UNLIKELY(Number >= Tails.size()))
      break;
    std::array<uint64_t, 2> Words = {
        carlUntagged(Address) / LineSize,
        (Tails[Number] | InScope) + (Past & LineSize) * (EndsLine / LineSize) +
            Address % LineSize * First + (Past - 1) * Last};
    *Out++ = bit_cast<Access>(Words);
  }
  return At;
}

Error LiveRun::takeEntries(const CarlMessage &Whole, size_t Count,
                           TraceFile::Visitor Visit) {
  unsigned Sender = Whole.Recorder;
  Recorder &From = Recorders[Sender];
  Thread &Own = From.Threads[Whole.Thread];
  std::optional<size_t> LeftOut;
  if (LineShift == UsualLineShift)
    LeftOut = thinEntries(Whole, Count, Gap, *Thinned);
  const CarlMessage &Message = LeftOut ? *Thinned : Whole;
  Count = LeftOut ? Thinned->Count : Count;
  Omitted = LeftOut.value_or(0);
  ArrayRef<uint32_t> Sites = From.Mapping.Sites;
  // A cache that threads share takes the table of the one that is running.
  if (IsShared && Own.Scope != From.Scope && Own.Events.empty())
    Own.DeferredScope = Own.Scope;
  Batch.resize_for_overwrite(size_t(2) * CarlMaxEntries);
  size_t Size = 0;
  for (size_t At = 0; At != Count; ++At) {
    if (!Own.DeferredScope && LineShift == UsualLineShift) {
      size_t First = At;
      At = decodePlain(Message, At, Count, From.Tails, Own.Scope, &Batch[Size]);
      Size += At - First;
      if (At == Count)
        break;
    }
    uint32_t Tag = Message.Tags[At], Number = (Tag >> CarlTagBits) - 1;
    uint32_t Kind = Tag & CarlTagKind;
    if (Kind >= CarlTagMark) {
      if (Error E = takeMark(Tag, Message.Addresses[At], Size, From, Own))
        return E;
      continue;
    }
    uint64_t Address = carlUntagged(Message.Addresses[At]);
    uint64_t Bytes = Kind < CarlTagRange  ? Kind + 1
                     : Kind < CarlTagCall ? Message.Sizes[At]
                                          : 0;
    if (Kind > CarlTagRange) {
      if (Number >= From.Kinds.size())
        return damaged();
      CallKind What =
          Kind == CarlTagAllocation ? CallKind::Allocation : From.Kinds[Number];
      Own.Calls.add({uint32_t(Size), From.Mapping.Calls[Number], uint32_t(What),
                     Address, Bytes});
      continue;
    }
    if (Number >= Sites.size() || Bytes > TraceReader::MaxAccessSize)
      return damaged();
    if (Bytes && Own.DeferredScope)
      Own.Events.push_back(
          {uint32_t(Size), std::exchange(Own.DeferredScope, 0), 0});
    Access Next(0, Sites[Number], Own.Scope, Tag & CarlTagStore);
    for (uint64_t Done = 0; Done != Bytes;) {
      Done += Next.cover(Address + Done, Bytes - Done, LineShift);
      Batch[Size++] = Next;
      // That leaves room for all the entries that may follow.
      if (Size >= CarlMaxEntries)
        if (Error E = pass(std::exchange(Size, 0), Sender, Own, Visit))
          return E;
    }
  }
  return pass(Size, Sender, Own, Visit);
}

Error LiveRun::endThread(unsigned Sender, unsigned Number,
                         TraceFile::Visitor Visit) {
  auto Ended = Recorders[Sender].Threads.extract(Number);
  if (!Ended || !Ended.mapped().Number)
    return Error::success();
  return Visit({{},
                Names.catalog(),
                {},
                {},
                *Ended.mapped().Number,
                Sender,
                AccessBatch::EndOfThread});
}

Error LiveRun::take(const CarlMessage &Message, TraceFile::Visitor Visit) {
  unsigned Sender = Message.Recorder;
  Recorder &From = Recorders[Sender];
  From.Process = Message.Process;
  From.IsOpen |= Message.Kind != CarlMessageThreadEnd;
  if (Message.LineShift != LineShift)
    return fileError(Name, "ran programs that were built for different line "
                           "sizes; build all with one --line-size");
  size_t Count = Message.Count;
  switch (Message.Kind) {
  case CarlMessageEntries:
    if (Count > CarlMaxEntries)
      break;
    return Count ? takeEntries(Message, Count, Visit) : Error::success();
  case CarlMessageCatalog:
    if (Count > sizeof(Message.Bytes))
      break;
    From.PartOfCatalog.append(Message.Bytes, Message.Bytes + Count);
    if (Message.Value)
      return Error::success();
    if (Error E = Names.addEncoded(std::exchange(From.PartOfCatalog, {}),
                                   From.Mapping))
      return fileError(Name, toString(std::move(E)));
    for (uint32_t Site : drop_begin(From.Mapping.Sites, From.Tails.size()))
      From.Tails.push_back(
          tailOf(Site, 0, Names.catalog().Sites[Site].Kind == SiteKind::Store));
    for (uint32_t Call : drop_begin(From.Mapping.Calls, From.Kinds.size()))
      From.Kinds.push_back(Names.catalog().Calls[Call].Kind);
    return Names.catalog().Scopes.size() > UINT16_MAX
               ? fileError(Name, "has more than 65,535 scopes; instrument "
                                 "only a part of it")
               : Error::success();
  case CarlMessageSizes: {
    if (Count > CarlMaxTracedSizes * sizeof(int32_t))
      break;
    std::vector<int32_t> Sizes(Count / sizeof(int32_t));
    memcpy(Sizes.data(), Message.Bytes, Sizes.size() * sizeof(int32_t));
    From.Threads[Message.Thread].Sizes.push_back(
        {0, Message.Value, std::move(Sizes)});
    return Error::success();
  }
  case CarlMessageThreadEnd:
    return endThread(Sender, Message.Thread, Visit);
  case CarlMessageEnd:
    From.IsOpen = false;
    if (Message.Value)
      noteLoss("the recorder stopped before the program did; see its warning");
    if (!Count)
      return Error::success();
    while (!From.Threads.empty())
      if (Error E = endThread(Sender, From.Threads.begin()->first, Visit))
        return E;
    return Visit(
        {{}, Names.catalog(), {}, {}, 0, Sender, AccessBatch::EndOfProcess});
  default:
    break;
  }
  return damaged();
}

Expected<Catalog> LiveRun::read(TraceFile::Visitor Visit,
                                const TraceOptions &Options) {
  for (; CarlMessage *Next = await(); release())
    if (Error E = take(*Next, Visit))
      return E;
  std::string Ending = failure();
  if (Ring->WasNotMapped)
    noteLoss("the recorder of a process ran out of memory");
  for (const Recorder &Each : make_second_range(Recorders))
    if (Each.IsOpen)
      noteLoss(Ending.empty() ? "process " + std::to_string(Each.Process) +
                                    " ended before it had sent all its accesses"
                              : "the program " + Ending);
  if (HasSplitProcess)
    Options.warn(Name + ": has libraries with a recorder each, which count as "
                        "threads and share no cache; link the executable with "
                        "the flags from 'carl flags instrument'");
  if (NumThreads) {
    if (!Loss.empty())
      Options.warn(Name + ": the result is partial, because " + Loss);
    else if (!Ending.empty())
      Options.warn(Name + ": the program " + Ending);
    return std::move(Names).take();
  }
  if (!Loss.empty())
    return fileError(Name, "sent no accesses, because " + Loss);
  return fileError(Name, Names.catalog().Region.empty()
                             ? "made no memory access; check that its work is "
                               "not optimized away"
                             : "made no access in the region '" +
                                   Names.catalog().Region +
                                   "'; build it with the name of a function "
                                   "that runs");
}
