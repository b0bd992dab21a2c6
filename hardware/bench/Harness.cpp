//===- Harness.cpp - The Verilated cache, with a memory behind it ---------===//

#include "Harness.h"
#include <cinttypes>
#include <cstring>

using namespace carl;
using namespace carl::hardware;

// Verilator gives a port the type of an integer or of an array of them, as its
// width demands. Both are the port's bytes in order on a little-endian host.
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

template <typename Bytes, typename Port> static Bytes get(const Port &From) {
  Bytes Value;
  std::memcpy(Value.data(), &From, sizeof(Value));
  return Value;
}

template <typename Bytes, typename Port>
static void set(Port &To, const Bytes &Value) {
  std::memcpy(&To, Value.data(), sizeof(Value));
}

static std::string hex(uint64_t Value) {
  char Text[20];
  std::snprintf(Text, sizeof(Text), "0x%" PRIx64, Value);
  return Text;
}

Harness::Word Harness::Memory::load(uint64_t Address) const {
  if (auto Found = Written.find(Address); Found != Written.end())
    return Found->second;
  Word Value;
  Random Bytes(Address);
  for (uint8_t &Byte : Value)
    Byte = Bytes.below(256);
  return Value;
}

void Harness::Memory::store(uint64_t Address, const Word &Data,
                            const Strobe &Bytes) {
  Word Value = load(Address);
  for (size_t I = 0; I != Value.size(); ++I)
    if (Bytes[I / 8] >> I % 8 & 1)
      Value[I] = Data[I];
  Written[Address] = Value;
}

void Harness::takeResponse() {
  if (Responses.empty())
    throw Failure("the cache answered a request that was not made");
  const auto &[Asked, Misses, Value] = Responses.front();
  ++Answered;
  Fetches += !Cache.resp_hit && Asked.Kind != RequestKind::WriteBack;
  auto Fault = [&, Operands = Asked.Operands](const char *What) {
    return Failure("request " + std::to_string(Answered) + ", from PC " +
                   hex(Operands[0]) + " for " + hex(Operands[1]) + ", " + What);
  };
  if (!Asked.IsWrite && get<Word>(Cache.resp_data) != Value)
    throw Fault("did not return the value last stored");
  if (Misses && *Misses && Cache.resp_hit)
    throw Fault("hits in the hardware, but misses in the simulator");
  if (Misses && !*Misses && !Cache.resp_hit)
    throw Fault("misses in the hardware, but hits in the simulator");
  Responses.pop_front();
}

bool Harness::tick() {
  Cache.resp_ready = !stalls();
  Cache.sample_ready = !stalls();
  Cache.mem_ready = !stalls();
  Cache.mem_rvalid =
      !Reads.empty() && Reads.front().first <= Cycle && !stalls();
  if (Cache.mem_rvalid) {
    set(Cache.mem_rdata, Reads.front().second);
    Reads.pop_front();
  }
  Cache.clk = 0;
  Cache.eval();
  if (OnEdge)
    OnEdge();

  bool IsTaken = (Cache.req_valid && Cache.req_ready) ||
                 (Cache.reg_valid && Cache.reg_ready);
  bool DrawsLease = Cache.lease_draw, DrawsVictim = Cache.victim_draw;
  bool UsesMemory = !Cache.reset && Cache.mem_valid && Cache.mem_ready;
  RegisterValue = Cache.reg_rdata;
  if (!Cache.reset && Cache.resp_valid && Cache.resp_ready)
    takeResponse();
  if (UsesMemory && Cache.mem_write)
    Actual.store(Cache.mem_address, get<Word>(Cache.mem_wdata),
                 get<Strobe>(Cache.mem_strobe));
  else if (UsesMemory)
    Reads.emplace_back(Cycle + Options.Latency, Actual.load(Cache.mem_address));
  if (Options.Samples && !Cache.reset && Cache.sample_valid &&
      Cache.sample_ready) {
    char Row[48];
    std::snprintf(Row, sizeof(Row), "%08x,%08x,%08x,%" PRIu64 "\n",
                  Cache.sample_site, Cache.sample_interval, Cache.sample_block,
                  Cache.sample_time);
    *Options.Samples << Row;
  }

  Cache.clk = 1;
  Cache.eval();
  if (OnEdge)
    OnEdge();
  if (DrawsLease)
    Cache.given_lease_random = LeaseDice.next();
  if (DrawsVictim)
    Cache.given_victim_random = VictimDice.next();
  // The longest pause is a walk through all the sets.
  constexpr uint64_t MaxPause = 1 << 21;
  if (IsTaken || UsesMemory || !Reads.empty())
    LastProgress = Cycle;
  if (++Cycle - LastProgress > MaxPause)
    throw Failure("the cache hangs");
  return IsTaken;
}

void Harness::reset() {
  Cache.reset = 1;
  Cache.req_valid = Cache.reg_valid = 0;
  tick();
  Cache.reset = 0;
  Responses.clear();
  Reads.clear();
  Expected = Actual;
  // These are seeded as in PlainUnit.
  LeaseDice = Random(Options.Seed);
  VictimDice = Random(~Options.Seed);
  Cache.random_is_given = !Options.UsesLFSR;
  Cache.given_lease_random = LeaseDice.next();
  Cache.given_victim_random = VictimDice.next();
}

void Harness::request(const BenchStep &Asked, std::optional<bool> Misses) {
  while (stalls())
    tick();
  uint64_t Address = Asked.Operands[1] / sizeof(Word) * sizeof(Word);
  Word Data = {};
  if (Asked.IsWrite) {
    Strobe Bytes = {};
    for (size_t I = 0; I != Data.size(); ++I) {
      Data[I] = Dice.below(256);
      if (Asked.Kind == RequestKind::WriteBack || Dice.below(4))
        Bytes[I / 8] |= 1 << I % 8;
    }
    set(Cache.req_wdata, Data);
    set(Cache.req_strobe, Bytes);
    Expected.store(Address, Data, Bytes);
  } else {
    Data = Expected.load(Address);
  }
  Cache.req_pc = Asked.Operands[0];
  Cache.req_address = Asked.Operands[1];
  Cache.req_kind = uint8_t(Asked.Kind);
  Cache.req_write = Asked.IsWrite;
  Cache.req_valid = 1;
  while (!tick())
    ;
  Cache.req_valid = 0;
  Responses.push_back({Asked, Misses, Data});
}

void Harness::awaitResponses() {
  while (!Responses.empty())
    tick();
}

uint32_t Harness::access(uint64_t Address, bool IsWrite, uint32_t Value) {
  Cache.reg_address = Address % 32;
  Cache.reg_write = IsWrite;
  Cache.reg_wdata = Value;
  Cache.reg_valid = 1;
  while (!tick())
    ;
  Cache.reg_valid = 0;
  return RegisterValue;
}

void Harness::flush() {
  write(RegFlush, 0);
  read(RegStatus);
  for (const auto &[Address, Value] : Expected.Written)
    if (Actual.load(Address) != Value)
      throw Failure("after a flush, memory lacks the value last stored at " +
                    hex(Address));
}
