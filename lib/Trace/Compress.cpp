//===- Compress.cpp - Writing a file compressed as its name says ----------===//

#include "carl/Trace/Compress.h"
#include "Streams.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;
using namespace carl;

namespace {

enum class Status { Going, Ended, Failed };
/// Drops from the front of In what it reads, and of Out what it fills. An empty
/// In is the end of the input.
using Encoder = function_ref<Status(StringRef &In, MutableArrayRef<char> &Out)>;

class EncodingStream final : public raw_ostream {
public:
  EncodingStream(raw_ostream &OS, Encoder Encode) : OS(OS), Encode(Encode) {
    SetBufferSize(Buffer.size());
  }

  /// Returns false if the encoder failed.
  bool finish() {
    flush();
    while (State == Status::Going) {
      StringRef None;
      step(None);
    }
    return State == Status::Ended;
  }

private:
  void step(StringRef &In) {
    MutableArrayRef<char> Room = Buffer;
    State = Encode(In, Room);
    OS.write(Buffer.data(), Buffer.size() - Room.size());
  }
  void write_impl(const char *Data, size_t Size) override {
    Position += Size;
    for (StringRef In(Data, Size); !In.empty() && State == Status::Going;)
      step(In);
  }
  uint64_t current_pos() const override { return Position; }

  raw_ostream &OS;
  Encoder Encode;
  std::vector<char> Buffer = std::vector<char>(size_t(1) << 16);
  Status State = Status::Going;
  uint64_t Position = 0;
};

} // namespace

static Status statusOf(bool IsGoing, bool HasEnded) {
  return HasEnded ? Status::Ended : IsGoing ? Status::Going : Status::Failed;
}

Error carl::writeCompressed(StringRef Path, Outputs::FallibleWriter Write) {
  auto WriteWith = [&](Encoder Encode) {
    return tryWriteFile(Path, [&](raw_ostream &OS) {
      EncodingStream Stream(OS, Encode);
      Error E = Write(Stream);
      if (Stream.finish() || E)
        return E;
      return fileError(Path,
                       "cannot be compressed; give a name with no suffix");
    });
  };
  // Higher levels would take longer than tracing does.
  constexpr int Level = 3;
  if (Path.ends_with("xz")) {
    lzma_stream S = LZMA_STREAM_INIT;
    scope_exit End([&] { lzma_end(&S); });
    bool Started = lzma_easy_encoder(&S, Level, LZMA_CHECK_CRC64) == LZMA_OK;
    return WriteWith([&](StringRef &In, MutableArrayRef<char> &Out) {
      lzma_ret Result = advance(S, In, Out, [&] {
        return lzma_code(&S, In.empty() ? LZMA_FINISH : LZMA_RUN);
      });
      return statusOf(Started && Result == LZMA_OK, Result == LZMA_STREAM_END);
    });
  }
  if (Path.ends_with("gz")) {
    z_stream S = {};
    scope_exit End([&] { deflateEnd(&S); });
    deflateInit2(&S, Level, Z_DEFLATED, GzipWindowBits, MAX_MEM_LEVEL,
                 Z_DEFAULT_STRATEGY);
    return WriteWith([&](StringRef &In, MutableArrayRef<char> &Out) {
      int Result = advance(S, In, Out, [&] {
        return deflate(&S, In.empty() ? Z_FINISH : Z_NO_FLUSH);
      });
      return statusOf(Result == Z_OK, Result == Z_STREAM_END);
    });
  }
  if (Path.ends_with(".zst")) {
    ZSTD_CCtx *Context = ZSTD_createCCtx();
    scope_exit End([&] { ZSTD_freeCCtx(Context); });
    return WriteWith([&](StringRef &In, MutableArrayRef<char> &Out) {
      ZSTD_EndDirective Mode = In.empty() ? ZSTD_e_end : ZSTD_e_continue;
      size_t Left = advanceZstd(In, Out, [&](auto *To, auto *From) {
        return ZSTD_compressStream2(Context, To, From, Mode);
      });
      return statusOf(!ZSTD_isError(Left), Mode == ZSTD_e_end && !Left);
    });
  }
  if (Path.ends_with("bz2"))
    return fileError(Path, "Carl does not write bzip2; name it .xz or .gz");
  return tryWriteFile(Path, Write);
}
