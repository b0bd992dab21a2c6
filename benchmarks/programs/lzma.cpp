// The LZMA SDK compresses SIZE bytes of made-up prose, and expands them again.

#include "driver.h"
#include <array>
#include <lzma/LzmaDec.h>
#include <lzma/LzmaEnc.h>
#include <string>
#include <vector>

static double work(int Size, Random Numbers) {
  std::vector<std::string> Words(20000);
  for (std::string &Word : Words)
    for (int Left = 2 + Numbers.below(8); Left; --Left)
      Word += char('a' + Numbers.below(1 + Numbers.below(26)));
  std::vector<Byte> Text;
  while (Text.size() < size_t(Size)) {
    for (char Letter : Words[Numbers.skewedBelow(int(Words.size()))])
      Text.push_back(Letter);
    Text.push_back(Numbers.below(12) ? ' ' : '\n');
  }

  ISzAlloc Memory = {[](void *, size_t Bytes) { return std::malloc(Bytes); },
                     [](void *, void *Block) { std::free(Block); }};
  CLzmaEncProps Settings;
  LzmaEncProps_Init(&Settings);
  Settings.dictSize = 1 << 21;
  std::array<Byte, LZMA_PROPS_SIZE> Header;
  std::vector<Byte> Packed(2 * Text.size() + 64), Again(Text.size());
  SizeT HeaderSize = Header.size(), PackedSize = Packed.size();
  require(LzmaEncode(Packed.data(), &PackedSize, Text.data(), Text.size(),
                     &Settings, Header.data(), &HeaderSize, /*writeEndMark=*/0,
                     nullptr, &Memory, &Memory) == SZ_OK,
          "the text was not compressed");
  SizeT AgainSize = Again.size();
  ELzmaStatus Status;
  require(LzmaDecode(Again.data(), &AgainSize, Packed.data(), &PackedSize,
                     Header.data(), HeaderSize, LZMA_FINISH_ANY, &Status,
                     &Memory) == SZ_OK &&
              Again == Text,
          "the text did not come back");
  return double(PackedSize);
}

int main(int Count, char **Words) { return drive(Count, Words, work); }
