//===- TextLogs.cpp - Text traces that are not tables ---------------------===//
//
// DynamoRIO's view tool starts a line with counters, which differ between its
// releases, and a thread. It mixes accesses with markers and disassembly:
//
//   7 1: 905 <marker: tid 905 on core 3>
//   8 2: 905 ifetch 1 byte(s) @ 0x401a2c 55 push %rbp
//   9 2: 905 write 8 byte(s) @ 0x7ffd10 by PC 0x401a2c
//
// QEMU's execlog plugin has a line for each instruction, with its processor,
// its PC, its encoding, and then any number of accesses of unknown size:
//
//   0, 0x401a2c, 0xa5, "movsl", load, 0x7ffd10, store, 0x7ffe10
//
// The view tool's fetches and markers are skipped, and so are its flushes of
// data, with a warning. Each of QEMU's accesses counts as one byte. In both,
// several threads are read as one, with a warning.
//
//===----------------------------------------------------------------------===//

#include "TextLogs.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Regex.h"

using namespace llvm;
using namespace carl;

namespace {

class WarningLog : public TextLog {
public:
  WarningLog(const LineReader &Lines, const TraceOptions &Options)
      : Lines(Lines), Options(Options) {}

protected:
  void warnOnce(StringRef Message) {
    if (Warned.insert(Message).second)
      Options.warn(Lines.name() + ": " + Message);
  }
  void noteThread(StringRef Thread) {
    if (FirstThread.empty())
      FirstThread = Thread;
    else if (Thread != FirstThread)
      warnOnce("the column of threads is ignored, so they share every cache; "
               "keep the rows of one thread to see it alone");
  }
  Error badRow(StringRef Tool) const {
    return Lines.error("not a row of " + Tool +
                       "; remove what the tool did not write");
  }

private:
  const LineReader &Lines;
  const TraceOptions &Options;
  StringSet<> Warned;
  std::string FirstThread;
};

class ViewLog final : public WarningLog {
public:
  using WarningLog::WarningLog;
  Error read(StringRef Line, ArrayRef<StringRef> Fields,
             RowTaker Take) override;

private:
  /// A long instruction, or the closing summary, goes on in the next line.
  bool MayGoOn = false;
};

class ExecLog final : public WarningLog {
public:
  using WarningLog::WarningLog;
  Error read(StringRef Line, ArrayRef<StringRef> Fields,
             RowTaker Take) override;
};

} // namespace

Error ViewLog::read(StringRef Line, ArrayRef<StringRef> Fields, RowTaker Take) {
  constexpr StringLiteral Tool = "DynamoRIO's view";
  size_t At = find(Fields, "byte(s)") - Fields.begin();
  if (At == Fields.size()) {
    MayGoOn |= Line.starts_with("View tool results");
    bool IsNote = Line.contains('<') || Line.starts_with("---");
    bool IsCut = is_contained(Fields, "read") || is_contained(Fields, "write");
    return IsNote || (MayGoOn && !IsCut) ? Error::success() : badRow(Tool);
  }
  if (At < 2)
    return badRow(Tool);
  StringRef Type = Fields[At - 2];
  MayGoOn = Type == "ifetch";
  if (MayGoOn || Type == "iflush" || Type.starts_with("pref-i"))
    return Error::success();
  if (Type == "dflush") {
    warnOnce("its flushes are ignored, as the simulators have none; expect "
             "fewer misses than the program had");
    return Error::success();
  }
  TextRow R;
  uint16_t Size = 0;
  std::optional<Operation> Does =
      TextColumns().parseType(Type.starts_with("pref") ? "prefetch" : Type);
  if (!Does || Fields.size() != At + 6 ||
      Fields[At - 1].getAsInteger(10, Size) ||
      !parseHex(Fields[At + 2], R.Address) || !parseHex(Fields[At + 5], R.PC))
    return badRow(Tool);
  if (At > 2)
    noteThread(Fields[At - 3]);
  R.Does = *Does;
  R.Size = Size;
  Take(R);
  return Error::success();
}

Error ExecLog::read(StringRef Line, ArrayRef<StringRef> Fields, RowTaker Take) {
  constexpr StringLiteral Tool = "QEMU's execlog";
  TextRow R;
  if (Fields.size() < 3 || Line.count('"') < 2 || !parseHex(Fields[1], R.PC))
    return badRow(Tool);
  SmallVector<StringRef> Rest;
  splitFields(Line.rsplit('"').second, Rest);
  // The name of a device or a changed register may stand among the accesses.
  for (auto [At, Word] : enumerate(Rest)) {
    if (Word != "load" && Word != "store")
      continue;
    if (At + 1 == Rest.size() || !parseHex(Rest[At + 1], R.Address))
      return badRow(Tool);
    noteThread(Fields[0]);
    R.Does = Word == "load" ? Operation::Read : Operation::Write;
    Take(R);
  }
  return Error::success();
}

std::unique_ptr<TextLog> carl::recognizeLog(StringRef Line,
                                            const LineReader &Lines,
                                            const TraceOptions &Options) {
  if (Regex("<record details>|<marker: |[0-9] byte[(]s[)] @ 0x").match(Line))
    return std::make_unique<ViewLog>(Lines, Options);
  if (Regex("^[0-9]+, 0x[0-9a-f]+, 0x[0-9a-f]+, \"").match(Line))
    return std::make_unique<ExecLog>(Lines, Options);
  return nullptr;
}
