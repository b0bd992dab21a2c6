// host SETS WAYS first|lower|prefetching [CORE] < ROWS
//
// Stands in for one cache of ChampSim, with no timing. It plays the rows of
// `carl export --to text` on the last core, and prints the lines fetched. A row
// of the type PP is a prefetch from in front that has only a physical address.

#include "lease.h"
#include <cassert>
#include <iostream>
#include <map>

/// Returns whether the request missed.
static bool serve(CACHE &Cache, lease &Module, champsim::address PC,
                  champsim::address Address, access_type Type, bool IsOwn,
                  bool IsPhysical = false) {
  uint64_t Block = Address.Value / BLOCK_SIZE;
  uint32_t Core = NUM_CPUS - 1, Set = Block % Cache.NUM_SET, Way = 0;
  champsim::cache_block *Lines = &Cache.block[Set * Cache.NUM_WAY];
  while (Way != Cache.NUM_WAY && Lines[Way].valid && Lines[Way].Block != Block)
    ++Way;
  bool IsFull = Way == Cache.NUM_WAY, Hits = !IsFull && Lines[Way].valid;
  Module.update_replacement_state(Core, Set, Hits ? Way : Cache.NUM_WAY,
                                  Address, PC, {}, Type, Hits);
  if (Hits)
    return false;
  Cache.MSHR = {
      {Address, {IsPhysical ? 0 : Address.Value}, std::vector<int>(!IsOwn)}};
  // ChampSim asks again whenever it cannot write the victim back at once.
  for (uint64_t Try = 0; IsFull && Try <= Block % 3; ++Try)
    Way = Module.find_victim(Core, 0, Set, Lines, PC, Address, Type);
  assert(Way < Cache.NUM_WAY + (Type != access_type::WRITE));
  Module.replacement_cache_fill(Core, Set, Way, Address, PC, {}, Type);
  if (Way != Cache.NUM_WAY)
    Lines[Way] = {true, Block};
  return true;
}

int main(int Count, char **Words) { // NOLINT(bugprone-exception-escape)
  uint32_t Sets = std::stoi(Words[1]), Ways = std::stoi(Words[2]);
  std::string Level = Words[3], Row;
  NUM_CPUS = Count > 4 ? std::stoi(Words[4]) + 1 : 1;
  CACHE Cache = {"LLC", Sets, Ways, Level == "first", {}, {}};
  Cache.block.resize(Sets * Ways);
  lease Module(&Cache);
  Module.initialize_replacement();

  const std::map<std::string, access_type> Types = {
      {"R", access_type::LOAD},
      {"W", Level == "first" ? access_type::WRITE : access_type::RFO},
      {"P", access_type::PREFETCH},
      {"PP", access_type::PREFETCH},
      {"WB", access_type::WRITE}};
  std::map<uint64_t, uint64_t> LastAddresses;
  uint64_t Fetches = 0;
  for (std::cin >> Row; std::cin >> Row;) {
    std::string Type = Row.substr(Row.rfind(',') + 1);
    uint64_t PC = Type == "WB" ? 0 : std::stoull(Row, nullptr, 16);
    uint64_t Address = std::stoull(Row.substr(Row.find(',') + 1), nullptr, 16);
    Fetches += serve(Cache, Module, {PC}, {Address}, Types.at(Type),
                     /*IsOwn=*/false, Type == "PP") &&
               Type != "WB";
    if (Level == "prefetching" && LastAddresses[PC] != Address)
      Fetches += serve(Cache, Module, {}, {Address + BLOCK_SIZE},
                       access_type::PREFETCH, /*IsOwn=*/true);
    LastAddresses[PC] = Address;
  }
  Module.replacement_final_stats();
  std::cout << Fetches << '\n';
}
