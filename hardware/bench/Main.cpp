//===- Main.cpp - Plays steps through the Verilated cache -----------------===//
//
// hardware/run starts this with settings of the form NAME=VALUE, writes
// BenchSteps to its standard input, and reads its counts as JSON.
//
//===----------------------------------------------------------------------===//

#include "Harness.h"
#include <iostream>
#include <map>
#include <vector>
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

using namespace carl::hardware;

namespace {

class Player {
public:
  using Settings = std::map<std::string, std::string>;

  explicit Player(Settings Given);
  void play();

private:
  uint64_t number(const char *Name) const {
    return std::stoull(Given.at(Name));
  }
  void startThread();
  void endThread(const BenchStep &Last);
  void recordWaveform();

  Settings Given;
  VerilatedContext Context;
  std::optional<Vcarl_cache> Cache;
  std::optional<Harness> Bench;
  std::ofstream Samples;
  /// Which of the simulator's two caches this one must agree with, if either.
  std::optional<unsigned> Model;
  std::vector<BenchStep> Image;
  /// The cycle in which the thread began. Empty between threads.
  std::optional<uint64_t> Start;
  std::map<std::string, uint64_t> Counts;
};

} // namespace

static BenchStep readStep() {
  BenchStep::Bytes Bytes;
  if (std::fread(Bytes.data(), Bytes.size(), 1, stdin) != 1)
    throw Failure("the trace ends early");
  return BenchStep::decode(Bytes);
}

Player::Player(Settings Words) : Given(std::move(Words)) {
  // What a reset does not clear starts with random bits.
  Context.randReset(2);
  Context.randSeed(int(number("seed") % INT32_MAX) + 1);
  Context.traceEverOn(Given.count("waveform"));
  if (Given.count("samples"))
    Samples.open(Given["samples"]);
  if (Given.count("model"))
    Model = number("model");
  Bench.emplace(Cache.emplace(&Context),
                HarnessOptions{number("latency"), number("stalls"),
                               number("seed"), number("lfsr") != 0,
                               Given.count("samples") ? &Samples : nullptr});
  Image.resize(number("image"));
  std::generate(Image.begin(), Image.end(), readStep);
}

void Player::recordWaveform() {
#if VM_TRACE
  // Verilator's own report of a failure tries to flush, and hangs.
  static struct : VerilatedVcdFile {
    ssize_t write(const char *Bytes, ssize_t Size) override {
      ssize_t Done = VerilatedVcdFile::write(Bytes, Size);
      if (Done < 0) {
        std::perror("the waveform could not be written");
        std::_Exit(1);
      }
      return Done;
    }
  } Output;
  auto File = std::make_shared<VerilatedVcdC>(&Output);
  Cache->trace(File.get(), /*levels=*/99);
  File->open(Given["waveform"].c_str());
  if (!File->isOpen())
    throw Failure("the waveform could not be written");
  Bench->OnEdge = [File, Edges = 2 * number("waveform_cycles"),
                   Edge = uint64_t(0)]() mutable {
    if (Edge != Edges)
      File->dump(Edge++);
  };
#endif
}

void Player::startThread() {
  Bench->reset();
  for (const BenchStep &Each : Image)
    Bench->write(Each.Operands[0], Each.Operands[1]);
  if (Bench->read(RegStatus) != Version)
    throw Failure(
        "the image does not fit the cache that its comments describe");
  Start = Bench->cycle();
  if (Given.count("waveform") && !Bench->OnEdge)
    recordWaveform();
}

void Player::endThread(const BenchStep &Last) {
  Bench->awaitResponses();
  Counts["cycles"] += Bench->cycle() - *std::exchange(Start, std::nullopt);
  Bench->write(RegDrain, 0);
  Bench->flush();
  if (Counts["threads"]++ && Given.count("samples"))
    throw Failure("the sampler follows one cache, but each thread has its own");
  unsigned Address = RegCounters;
  for (std::string Name :
       {"hits", "misses", "bypasses", "write_backs", "listed"}) {
    uint64_t Count = Bench->read(Address++);
    Count |= uint64_t(Bench->read(Address++)) << 32;
    Counts[Name] += Count;
    if (Model && Name == "write_backs" && Count != Last.Operands[*Model])
      throw Failure("the hardware has " + std::to_string(Count) +
                    " write-backs, but the simulator " +
                    std::to_string(Last.Operands[*Model]));
  }
}

void Player::play() {
  bool Writes = number("writes");
  uint64_t LeastPC = number("least_pc"), GreatestPC = number("greatest_pc");
  uint64_t &InCode = Counts["in_code"], &Scopes = Counts["scopes"];
  BenchStep Next = readStep();
  for (; Next.Action != BenchStep::End; Next = readStep()) {
    if (!Start)
      startThread();
    auto [First, Second] = Next.Operands;
    if (Next.Action == BenchStep::Request) {
      InCode += LeastPC <= First && First <= GreatestPC;
      Bench->request(Next,
                     Model ? std::optional(Next.Misses[*Model]) : std::nullopt);
    } else if (Next.Action == BenchStep::Write && Writes) {
      if (First == RegScope && Second > UINT8_MAX && Given.count("samples"))
        throw Failure(
            "a sample has room for only 255 scopes; narrow the region");
      Scopes += First == RegScope;
      Bench->write(First, Second);
    } else if (Next.Action == BenchStep::EndThread) {
      endThread(Next);
    } else if (Next.Action == BenchStep::Reset) {
      Start.reset();
    }
  }
  Cache->final();
  if (Given.count("samples") && !Samples.flush())
    throw Failure("the samples could not be written");
  std::cout << "{\"accesses\": " << Next.Operands[0]
            << ", \"fetches\": " << Bench->fetches();
  for (const auto &[Name, Count] : Counts)
    std::cout << ", \"" << Name << "\": " << Count;
  std::cout << "}\n";
}

int main(int Count, char **Words) try {
  Player::Settings Given;
  for (std::string Word : std::vector(Words + 1, Words + Count))
    Given[Word.substr(0, Word.find('='))] = Word.substr(Word.find('=') + 1);
  Player(std::move(Given)).play();
} catch (const std::exception &Error) {
  std::cerr << Error.what() << '\n';
  return 1;
}
