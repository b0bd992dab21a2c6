//===- CallList.cpp - Calls that wait to be passed on ---------------------===//

#include "carl/Trace/CallList.h"
#include "carl/Format/TraceFormat.h"

using namespace llvm;
using namespace carl;

void CallList::thin() {
  DenseMap<uint64_t, const CallEvent *> Latest;
  auto LatestLike = [&](const CallEvent &Event) -> const CallEvent *& {
    return Latest[uint64_t(Event.Position) << 32 | Event.Call];
  };
  for (CallEvent &Event : Events)
    if (Event.kind() != CallKind::Allocation)
      if (const CallEvent *Before = std::exchange(LatestLike(Event), &Event))
        Event.Size = SaturatingAdd(Event.Size, Before->Size);

  CallEvent *Kept = Events.begin(), *Allocated = nullptr;
  for (const CallEvent &Event : Events) {
    if (Event.kind() != CallKind::Allocation) {
      if (LatestLike(Event) == &Event)
        *Kept++ = Event;
      continue;
    }
    bool IsJoined = Allocated && Allocated->Position == Event.Position &&
                    Allocated->Call == Event.Call &&
                    carlJoinAllocation(&Allocated->Address, &Allocated->Size,
                                       Event.Address, Event.Size);
    if (!IsJoined && carlKeepsAllocation(Event.Size, Kept - Events.begin()))
      *(Allocated = Kept++) = Event;
  }
  Events.truncate(Kept - Events.begin());
  Limit = Events.size() * 3 / 2 + LeastLimit;
}
