//===- Sample.cpp - carl sample -------------------------------------------===//

#include "Input.h"
#include "carl/Analysis/Export.h"
#include "carl/Board/Board.h"

using namespace llvm;
using namespace carl;

static Error run(Arguments &Args) {
  HardwareSampler::Config Default;
  uint64_t Entries = Args.SamplerEntries.value_or(Default.Entries);
  uint64_t Bits = Args.SamplerBits.value_or(Default.Bits);
  if (!Entries || Bits < HardwareSampler::MinBits ||
      Bits > HardwareSampler::MaxBits)
    return usageError("give at least one entry, and from 2 to 20 bits");
  Args.LineSize = board::LineSize;
  Input In(Args);
  Expected<SiteAddressMap> Addresses = In.siteAddresses();
  auto File = Addresses ? In.open(Args.Operands[0]) : Addresses.takeError();
  if (!File)
    return File.takeError();

  std::string Rows;
  raw_string_ostream OS(Rows);
  HardwareSampler Sampler({Entries, unsigned(Bits), Args.Seed}, OS);
  if (Error E = sampleTrace(**File, {Args.BinaryFile, *Addresses}, Sampler))
    return E;
  Sampler.finish();
  return Args.write([&](raw_ostream &Out) { Out << Rows; });
}

const Command carl::SampleCommand = {
    "sample",
    Taker::Sample,
    run,
    "trace",
    "Write the sample file that the FPGA would for a trace",
    "[options] TRACE",
    "Models the board's sampler, whose LFSR starts from --seed. A site of "
    "Carl's own trace has its address in --binary, or else a made-up one.",
    "carl sample --entries 128 -o gemm.samples gemm.carltrace"};
