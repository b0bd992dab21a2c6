//===- LackeyTrace.cpp - What valgrind --tool=lackey prints ---------------===//
//
//   ==71== Lackey, an example Valgrind tool
//   I  00109150,4        an instruction's address and size
//    L 04a5b040,8        its data: a load, a store (S) or both (M)
//
// Valgrind's --trace-redir, --trace-sched and --trace-signals add, among much
// else, which files are loaded where, which thread runs, and when a signal's
// handler does:
//
//   --71-- Reading syms from /usr/lib/libc.so.6
//   --71--    svma 0x0000026380, avma 0x0004b87380
//   --71--   SCHED[2]:  acquired lock (VG_(vg_yield))
//   --71--   SCHED[2]: exiting VG_(scheduler)
//   --71-- push_signal_frame (thread 1): signal 10
//   --71-- VG_(signal_return) (thread 1): isRT=1 valid magic; RIP=0x4bebeec
//
//===----------------------------------------------------------------------===//

#include "Execution/Execution.h"
#include "Formats.h"
#include "carl/Support/Files.h"
#include "carl/Trace/LineTrace.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

namespace {

class LackeyReader final : public LineTrace {
public:
  LackeyReader(LineReader Lines, const TraceOptions &Options)
      : LineTrace(std::move(Lines), Options) {
    if (Options.Image)
      Run.emplace(name(), options(), [this](const Step &Done) { take(Done); });
  }

private:
  Error readFields(AccessList &Batch) override;
  void endLines(AccessList &Batch) override {
    Current = &Batch;
    if (Run)
      Run->finish();
  }
  Error finish() override {
    return Run ? Run->code().check() : Error::success();
  }
  Error readMessage();
  Error notARow() const {
    return Lines.error("not a lackey row; keep the program's own output out of "
                       "the trace with valgrind's --log-file");
  }
  void follow(StringRef Message);
  void take(const Step &Done);

  std::optional<Execution> Run;
  AccessList *Current = nullptr;
  /// The last instruction, if there is no binary to decode.
  Step Undecoded;
  /// The file that Valgrind last said it loads.
  std::string Loaded;
  bool IsStopped = false;
};

} // namespace

void LackeyReader::take(const Step &Done) {
  if (Done.Scope)
    enterNumberedScope(Done.Scope, Current->size());
  if (Run && !Done.InRegion)
    return;
  if (options().OnStep)
    IsStopped |= !options().OnStep(Done);
  if (Done.Operands.size() > 1 && Done.Operands.back().IsWrite)
    siteAt(Done.PC, SiteKind::Store);
  for (const Operand &Each : Done.Operands)
    append(*Current, Done.PC, Each.Address, Each.Size, Each.IsWrite);
}

void LackeyReader::follow(StringRef Message) {
  unsigned Thread;
  uint64_t Linked, Actual;
  if (Message.consume_front("SCHED[")) {
    if (Message.consumeInteger(10, Thread))
      return;
    if (Message.contains("acquired lock"))
      Run->switchTo(Thread);
    else if (Message.contains("exiting"))
      Run->endThread();
  } else if (Message.starts_with("push_signal_frame")) {
    Run->enterHandler();
  } else if (Message.starts_with("VG_(signal_return)")) {
    Run->leaveHandler();
  } else if (Message.starts_with("svma") && Fields.size() > 4 &&
             parseHex(Fields.end()[-3], Linked) &&
             parseHex(Fields.back(), Actual) && !Loaded.empty()) {
    Run->code().load(Loaded, Actual - Linked);
  }
}

Error LackeyReader::readMessage() {
  StringRef Message = Line.trim(), Mark = Message.take_front(2);
  bool IsMarked = Mark == "==" || Mark == "--" || Mark == "**";
  if (IsMarked)
    Message = Message.drop_front(2).split(Mark).second.ltrim();
  if (Message.consume_front("Reading syms from "))
    Loaded = Message;
  else if (Message.contains("unhandled instruction"))
    return fileError(name(), "Valgrind does not know an instruction of the "
                             "program (" +
                                 Message.split("unhandled ").second +
                                 "); build it for an older processor, such as "
                                 "one without AVX-512");
  else if (Message.consume_front_insensitive("valgrind: ") &&
           !Message.starts_with("Unrecognised instruction"))
    return fileError(name(), "Valgrind gave up on the program (" +
                                 Message.trim() +
                                 "); if that is over debug information, build "
                                 "the program's libraries with -gdwarf-4");
  else if (IsMarked && Run)
    follow(Message);
  // When it traces itself, Valgrind also prints lines with no mark.
  else if (!IsMarked && Loaded.empty() && !Fields[0].equals_insensitive("SB"))
    return notARow();
  return Error::success();
}

Error LackeyReader::readFields(AccessList &Batch) {
  Current = &Batch;
  char Letter = toUpper(Fields[0].front());
  if (Fields[0].size() != 1 || !StringRef("ILSM").contains(Letter))
    return readMessage();
  constexpr uint64_t MaxSize = 65536;
  uint64_t Address, Size;
  if (Fields.size() != 3 || !parseHex(Fields[1], Address) ||
      Fields[2].getAsInteger(10, Size) || Size > MaxSize)
    return notARow();
  Undecoded.Operands.clear();
  if (Letter == 'L' || Letter == 'M')
    Undecoded.Operands.push_back({Address, Size, /*IsWrite=*/false});
  if (Letter == 'S' || Letter == 'M')
    Undecoded.Operands.push_back({Address, Size, /*IsWrite=*/true});
  if (Letter == 'I')
    Undecoded.PC = Address;
  if (!Run)
    take(Undecoded);
  else if (Letter == 'I')
    Run->execute(Address, Size);
  else
    for (const Operand &Each : Undecoded.Operands)
      Run->touch(Each);
  return IsStopped ? Lines.error("the reading was stopped") : Error::success();
}

Expected<std::unique_ptr<TraceReader>>
carl::openLackeyTrace(std::unique_ptr<ByteSource> Bytes,
                      const TraceOptions &Options) {
  return openLineTrace<LackeyReader>(std::move(Bytes), Options);
}
