//===- Instructions.cpp - A whole trace for ChampSim ----------------------===//
//
// A record has an instruction's PC, its registers, whether it jumped, and the
// byte addresses of its loads and stores. The binary's PCs are those of its
// table, wherever it was loaded. Records follow ChampSim's own tracer, with
// three differences: a part of a register has the number of the whole
// (lib/Table/Decoding/X86.cpp), a gather with over four lanes takes several
// records, and a repeated string operation takes one for each line.
//
//===----------------------------------------------------------------------===//

#include "carl/Analysis/Export.h"
#include "carl/Format/ChampSimTrace.h"
#include "carl/Support/Files.h"

using namespace llvm;
using namespace carl;

static void writeStep(const Step &Done, raw_ostream &OS) {
  using Flow = DecodedInst::Flow;
  const DecodedInst &Code = Done.Decoded;
  ChampSimRecord Bare;
  Bare.PC = Done.PC;
  Bare.Reads = Code.Reads;
  Bare.Writes = Code.Writes;
  bool Jumps = Code ? Code.Control == Flow::Jump : Done.Jumped;
  Bare.IsBranch = Jumps || Code.Control == Flow::Conditional;
  Bare.IsTaken = Bare.IsBranch && (Jumps || Done.Jumped);
  if (!Code && Jumps)
    Bare.Writes = {DecodedInst::ProgramCounter};
  // A gather may have more lanes than a record has loads.
  ChampSimRecord Record = Bare;
  for (const Operand &Each : Done.Operands)
    while (!Record.add(Each.Address, Each.IsWrite))
      std::exchange(Record, Bare).write(OS);
  Record.write(OS);
}

Expected<uint64_t> carl::exportInstructions(std::unique_ptr<ByteSource> Log,
                                            TraceOptions Options, uint64_t Skip,
                                            uint64_t Limit, raw_ostream &OS) {
  uint64_t Seen = 0, Written = 0, Undecoded = 0, OfOthers = 0;
  unsigned Thread = 0;
  Options.OnStep = [&](const Step &Done) {
    Thread = Thread ? Thread : Done.Thread;
    if (Done.Thread != Thread) {
      OfOthers += Seen >= Skip;
    } else if (++Seen > Skip && Written != Limit) {
      ++Written;
      Undecoded += !Done.Decoded;
      writeStep(Done, OS);
    }
    return Written != Limit;
  };
  auto Reader = openTrace(std::move(Log), *Options.Format, Options);
  if (!Reader)
    return Reader.takeError();
  Expected<ArrayRef<Access>> Batch = (*Reader)->next();
  while (Batch && !Batch->empty())
    Batch = (*Reader)->next();
  if (!Batch && Written != Limit)
    return Batch.takeError();
  consumeError(Batch.takeError());
  StringRef Name = (*Reader)->name();
  if (!Written)
    return fileError(Name, "ran only " + Twine(Seen) +
                               " instructions; give a smaller --skip");
  if (OfOthers)
    Options.warn(Name + ": a ChampSim trace is of one thread, so " +
                 Twine(OfOthers) + " instructions of others are left out");
  if (Undecoded)
    Options.warn(Name + ": " + Twine(Undecoded) +
                 " instructions are in no file that can be decoded, and so "
                 "have no registers");
  return Written;
}
