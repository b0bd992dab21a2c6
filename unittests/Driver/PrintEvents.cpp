//===- PrintEvents.cpp - What a trace tells the analyses ------------------===//
//
// For the lit tests. `print-events TRACE` and `print-events --live PROGRAM`
// print a row for each access, each call and each end of a thread. Addresses
// count from the latest allocation.
//
//===----------------------------------------------------------------------===//

#include "carl/Driver/Live.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

static uint64_t Base;

static void print(const CallEvent &Event, const AccessBatch &Part) {
  static constexpr StringLiteral Kinds[] = {"plain",      "opaque",   "scan",
                                            "allocation", "prefetch", "wait"};
  const Call &Made = Part.Program.Calls[Event.Call];
  if (Event.kind() == CallKind::Allocation)
    Base = Event.Address;
  outs() << formatv(
      "{0} {1} {2}:{3}", Part.Thread, Kinds[Event.Kind], Made.Callee,
      (Made.InlinedAt.empty() ? Made.Location : Made.InlinedAt.back()).Line);
  if (Event.kind() == CallKind::Prefetch)
    outs() << " at " << Event.Address - Base;
  outs() << (Event.Size ? " of " + std::to_string(Event.Size) : "") << "\n";
}

static Error printBatch(const AccessBatch &Part) {
  if (Part.Role == AccessBatch::EndOfThread)
    outs() << Part.Thread << " end\n";
  ArrayRef<CallEvent> Calls = Part.Calls;
  for (size_t At = 0;; ++At) {
    while (!Calls.empty() && Calls.front().Position == At)
      print(Calls.consume_front(), Part);
    if (At == Part.Accesses.size())
      return Error::success();
    const Access &A = Part.Accesses[At];
    outs() << formatv("{0} access at {1} of {2}\n", Part.Thread,
                      int64_t(A.Block * 64 + A.First - Base),
                      A.Last - A.First + 1);
  }
}

int main(int Count, char **Words) {
  ExitOnError Check;
  TraceOptions Options;
  Options.Explains = true;
  Options.Warn = [](const Twine &Text) { outs() << Text << "\n"; };
  const char *Name = Words[Count - 1];
  Process Program;
  Program.Program = Name;
  Program.Arguments = {Name};
  auto File = Check(
      Count > 2 ? runLive(Program, Name, {}, Options, /*ManyPasses=*/false)
                : TraceFile::open(Name, Options, TraceFile::OnePass));
  Check(File->read(printBatch));
}
