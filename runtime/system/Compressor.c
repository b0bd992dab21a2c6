/*===- Compressor.c - Writing zstd's format -------------------------------===*\
|*
|* The zstd library calls malloc and memcpy by name, so the runtime cannot use
|* it. This writes the simplest part of its format (RFC 8878), which gains
|* nearly as much on a trace. A block is a list of sequences, each of which is
|* some literal bytes and then a match: a copy of earlier bytes. So "abcabcabc"
|* is the 3 literals "abc" and a match of 6 bytes at the distance 3.
|*
|* Literals are stored as they are. The three numbers of a sequence each have a
|* code and some extra bits, and the codes use the format's predefined tables.
|*
\*===----------------------------------------------------------------------===*/

#include "Compressor.h"

enum { BlockBytes = 1 << 16, MinMatch = 8, MatchHashBits = 15 };
enum { Literals, Distances, Matches, NumFields };

/* How many states of its table each code has, and how many extra bits (sections
   3.1.1.3.2.1.1 and 3.1.1.3.2.2). A code with 0 has one of the last states. */
static const struct {
  unsigned StateBits;
  const char *Shares;
  uint8_t ExtraBits[53];
} Fields[NumFields] = {{6,
                        "432222222222211122222222232111110000",
                        {[16] = 1, 1, 1, 1,  2,  2,  3,  3,  4,  6,
                         7,        8, 9, 10, 11, 12, 13, 14, 15, 16}},
                       {5,
                        "11111122211111111111111100000",
                        {0,  1,  2,  3,  4,  5,  6,  7,  8,  9, 10,
                         11, 12, 13, 14, 15, 16, 17, 18, 19, 20}},
                       {6,
                        "14322222211111111111111111111111111111111111110000000",
                        {[32] = 1, 1, 1, 1,  2,  2,  3,  3,  4,  4, 5,
                         7,        8, 9, 10, 11, 12, 13, 14, 15, 16}}};

static struct Coder {
  /* By code: its least value, and for each state that is to follow it, the
     state that stands for it and the bits that lead from one to the other. */
  uint32_t Least[53];
  struct Step {
    uint8_t State, NumBits;
  } Steps[53][64];
  uint8_t SmallCodes[128];
} Coders[NumFields];

/* Follows the decoder's construction of its table (section 4.1.1). */
static void makeCoder(unsigned Field) {
  struct Coder *Coder = &Coders[Field];
  const char *Shares = Fields[Field].Shares;
  unsigned Size = 1 << Fields[Field].StateBits, High = Size, At = 0, Least = 0;
  uint8_t CodeOf[64], Next[53];
  for (unsigned Code = 0; Shares[Code]; ++Code) {
    Coder->Least[Code] = Least;
    for (unsigned Value = Least; Value < sizeof(Coder->SmallCodes); ++Value)
      Coder->SmallCodes[Value] = Code;
    Least += 1 << Fields[Field].ExtraBits[Code];
    Next[Code] = Shares[Code] == '0' ? 1 : Shares[Code] - '0';
    if (Shares[Code] == '0')
      CodeOf[--High] = Code;
  }
  for (unsigned Code = 0; Shares[Code]; ++Code) {
    for (int Left = Shares[Code] - '0'; Left--;) {
      CodeOf[At] = Code;
      do
        At = (At + Size / 2 + Size / 8 + 3) % Size;
      while (At >= High);
    }
  }
  for (unsigned State = 0; State != Size; ++State) {
    unsigned Rank = Next[CodeOf[State]]++;
    unsigned NumBits = __builtin_clz(Rank) - __builtin_clz(Size);
    for (unsigned I = 0; I != 1U << NumBits; ++I)
      Coder->Steps[CodeOf[State]][(Rank << NumBits) - Size + I] =
          (struct Step){State, NumBits};
  }
}

/* Each value counts from the least that its field can have. */
CARL_INLINE unsigned codeOf(unsigned Field, uint32_t Value) {
  if (Field == Distances)
    return 31 - __builtin_clz(Value + 1);
  return Value < sizeof(Coders->SmallCodes)
             ? Coders[Field].SmallCodes[Value]
             : (Field == Literals ? 50 : 67) - __builtin_clz(Value);
}

struct BitWriter {
  uint8_t *Next;
  uint64_t Bits;
  unsigned Count;
};

CARL_INLINE void putBits(struct BitWriter *Out, uint64_t Value,
                         unsigned Count) {
  Out->Bits |= (Value & ((UINT64_C(1) << Count) - 1)) << Out->Count;
  Out->Count += Count;
}

/* Leaves room for 56 more bits. */
CARL_INLINE void flushBits(struct BitWriter *Out) {
  for (unsigned I = 0; I != sizeof(Out->Bits); ++I)
    Out->Next[I] = (uint8_t)(Out->Bits >> 8 * I);
  Out->Next += Out->Count / 8;
  Out->Bits >>= Out->Count / 8 * 8;
  Out->Count %= 8;
}

static uint8_t *putLittleEndian(uint8_t *To, uint64_t Value, unsigned Size) {
  for (; Size--; Value >>= 8)
    *To++ = (uint8_t)Value;
  return To;
}

static uint32_t Sequences[BlockBytes / MinMatch][NumFields];

/* The decoder reads these bits backwards, so all goes in reverse order. */
static uint8_t *putSequences(uint8_t *To, size_t Count) {
  if (Count >= 128)
    *To++ = (uint8_t)(128 + (Count >> 8));
  *To++ = (uint8_t)Count;
  if (!Count)
    return To;
  *To++ = 0;
  struct BitWriter Out = {To, 0, 0};
  unsigned States[NumFields] = {0};
  for (size_t I = Count; I--;) {
    unsigned Codes[NumFields];
#pragma GCC unroll 3
    for (unsigned J = 0; J != NumFields; ++J) {
      unsigned Field = (Distances + J) % NumFields;
      Codes[Field] = codeOf(Field, Sequences[I][Field]);
      struct Step Step = Coders[Field].Steps[Codes[Field]][States[Field]];
      putBits(&Out, States[Field], I + 1 == Count ? 0 : Step.NumBits);
      States[Field] = Step.State;
    }
    flushBits(&Out);
#pragma GCC unroll 3
    for (unsigned J = 0; J != NumFields; ++J) {
      unsigned Field = J * Matches % NumFields;
      putBits(&Out, Sequences[I][Field] - Coders[Field].Least[Codes[Field]],
              Fields[Field].ExtraBits[Codes[Field]]);
    }
    flushBits(&Out);
  }
  for (unsigned Field = NumFields; Field--;)
    putBits(&Out, States[Field], Fields[Field].StateBits);
  putBits(&Out, 1, 1);
  flushBits(&Out);
  return Out.Next + (Out.Count != 0);
}

CARL_INLINE uint64_t wordAt(const uint8_t *Bytes) {
  uint64_t Word;
  __builtin_memcpy(&Word, Bytes, sizeof(Word));
  return Word;
}

/* Where in the chunk each hash of MinMatch bytes was last seen. */
static uint32_t Seen[1 << MatchHashBits];

/* Compresses the chunk from `Done` until `End`. */
static uint8_t *putBlock(uint8_t *Start, const uint8_t *Chunk, size_t Done,
                         size_t End) {
  enum { HeaderSize = 3, RawLiterals = 0xc };
  uint8_t *To = Start + HeaderSize;
  size_t Count = 0;
  for (size_t At = Done; At + MinMatch <= End;) {
    uint64_t Word = wordAt(Chunk + At);
    uint32_t *Place = &Seen[Word * CARL_HASH_FACTOR >> (64 - MatchHashBits)];
    size_t Earlier = *Place, Length = MinMatch;
    *Place = (uint32_t)At;
    if (wordAt(Chunk + Earlier) != Word || Earlier >= At) {
      /* Bytes that do not repeat are passed over ever faster. */
      At += 1 + (At - Done) / 16;
      continue;
    }
    while (At + Length + 8 <= End &&
           wordAt(Chunk + Earlier + Length) == wordAt(Chunk + At + Length))
      Length += 8;
    while (At + Length != End && Chunk[Earlier + Length] == Chunk[At + Length])
      ++Length;
    for (; At != Done && Earlier && Chunk[Earlier - 1] == Chunk[At - 1];
         ++Length)
      --At, --Earlier;
    for (size_t I = 0; I < At - Done; I += 16)
      __builtin_memcpy(To + I, Chunk + Done + I, 16);
    To += At - Done;
    uint32_t *Values = Sequences[Count++];
    Values[Literals] = At - Done;
    Values[Distances] = At - Earlier + 2;
    Values[Matches] = Length - 3;
    Done = At += Length;
  }
  __builtin_memcpy(To, Chunk + Done, End - Done);
  To += End - Done;
  putLittleEndian(Start, (To - Start - HeaderSize) << 4 | RawLiterals,
                  HeaderSize);
  return putSequences(To, Count);
}

size_t carlCompress(uint8_t *Frame, const uint8_t *Chunk, size_t Size) {
  enum { HeaderSize = 3, Compressed = 4 };
  if (!Coders[Literals].Least[1])
    for (unsigned Field = 0; Field != NumFields; ++Field)
      makeCoder(Field);
  /* The magic number, no flags, and the size of the window. */
  uint8_t *To = putLittleEndian(Frame, 0xfd2fb528, 5);
  *To++ = (CarlMaxChunkBits - 10) << 3;
  for (size_t Done = 0, End; Done != Size; Done = End) {
    End = carlMin(Size, Done + BlockBytes);
    uint8_t *Next = putBlock(To + HeaderSize, Chunk, Done, End);
    putLittleEndian(To,
                    (Next - To - HeaderSize) << 3 | Compressed | (End == Size),
                    HeaderSize);
    To = Next;
  }
  return (size_t)(To - Frame);
}
