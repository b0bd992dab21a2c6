//===- Decompress.cpp - Reading zstd, xz and gzip streams -----------------===//

#include "Streams.h"
#include "carl/Support/Files.h"
#include "carl/Trace/ByteSource.h"

using namespace llvm;
using namespace carl;

/// The most history that a stream may ask its decoder to keep.
static constexpr int MaxWindowLog = 30;

namespace {

/// Reads any number of compressed streams, one after another.
class Decompressor : public ByteSource {
protected:
  Decompressor(std::unique_ptr<ByteSource> Input, StringRef Method)
      : ByteSource(Input->name()), Input(std::move(Input)), Method(Method) {}

  enum class Status { Inside, AtBoundary, Damaged };
  /// Drops from the front of \p In what it reads, and of \p Out what it fills.
  /// An empty \p In is the end of the input.
  virtual Status decode(StringRef &In, MutableArrayRef<char> &Out) = 0;

private:
  Expected<size_t> produce(MutableArrayRef<char> Out) final;
  Error failure(StringRef Cause) const {
    return fileError(name(), "its " + Method + " data is " + Cause +
                                 "; fetch or record the file again");
  }

  std::unique_ptr<ByteSource> Input;
  StringRef Method;
  Status State = Status::Inside;
};

class ZstdSource final : public Decompressor {
public:
  explicit ZstdSource(std::unique_ptr<ByteSource> Input)
      : Decompressor(std::move(Input), "zstd") {
    ZSTD_DCtx_setParameter(Context, ZSTD_d_windowLogMax, MaxWindowLog + 1);
  }
  ~ZstdSource() override { ZSTD_freeDCtx(Context); }

private:
  Status decode(StringRef &In, MutableArrayRef<char> &Out) override {
    size_t Left = advanceZstd(In, Out, [&](auto *To, auto *From) {
      return ZSTD_decompressStream(Context, To, From);
    });
    if (ZSTD_isError(Left))
      return Status::Damaged;
    return Left ? Status::Inside : Status::AtBoundary;
  }

  ZSTD_DCtx *Context = ZSTD_createDCtx();
};

class XzSource final : public Decompressor {
public:
  explicit XzSource(std::unique_ptr<ByteSource> Input)
      : Decompressor(std::move(Input), "xz"),
        Started(lzma_stream_decoder(&Stream, uint64_t(1) << MaxWindowLog,
                                    LZMA_CONCATENATED) == LZMA_OK) {}
  ~XzSource() override { lzma_end(&Stream); }

private:
  Status decode(StringRef &In, MutableArrayRef<char> &Out) override {
    if (!Started)
      return Status::Damaged;
    lzma_ret Result = advance(Stream, In, Out, [&] {
      return lzma_code(&Stream, In.empty() ? LZMA_FINISH : LZMA_RUN);
    });
    if (Result == LZMA_STREAM_END)
      return Status::AtBoundary;
    return Result == LZMA_OK || Result == LZMA_BUF_ERROR ? Status::Inside
                                                         : Status::Damaged;
  }

  lzma_stream Stream = LZMA_STREAM_INIT;
  bool Started;
};

class GzipSource final : public Decompressor {
public:
  explicit GzipSource(std::unique_ptr<ByteSource> Input)
      : Decompressor(std::move(Input), "gzip") {
    inflateInit2(&Stream, GzipWindowBits);
  }
  ~GzipSource() override { inflateEnd(&Stream); }

private:
  Status decode(StringRef &In, MutableArrayRef<char> &Out) override {
    int Result =
        advance(Stream, In, Out, [&] { return inflate(&Stream, Z_NO_FLUSH); });
    if (Result == Z_STREAM_END && inflateReset(&Stream) == Z_OK)
      return Status::AtBoundary;
    return Result == Z_OK || Result == Z_BUF_ERROR ? Status::Inside
                                                   : Status::Damaged;
  }

  z_stream Stream = {};
};

} // namespace

Expected<size_t> Decompressor::produce(MutableArrayRef<char> Out) {
  MutableArrayRef<char> Room = Out;
  while (Room.size() == Out.size()) {
    Expected<StringRef> In = Input->peek();
    if (!In)
      return In.takeError();
    if (In->empty() && State == Status::AtBoundary)
      break;
    // Tapes and some copiers pad a file with zeros. No stream starts with one.
    if (State == Status::AtBoundary && !In->front()) {
      Input->consume(In->size() - In->ltrim('\0').size());
      continue;
    }
    StringRef Rest = *In;
    State = decode(Rest, Room);
    Input->consume(In->size() - Rest.size());
    if (State == Status::Damaged)
      return failure("damaged");
    if (In->empty() && State == Status::Inside && Room.size() == Out.size())
      return failure("truncated");
  }
  return Out.size() - Room.size();
}

Expected<std::unique_ptr<ByteSource>>
carl::decompress(std::unique_ptr<ByteSource> Bytes) {
  Expected<StringRef> Start = Bytes->peek(10);
  if (!Start)
    return Start.takeError();
  // pzstd begins with a skippable frame.
  if (Start->starts_with("\x28\xb5\x2f\xfd") ||
      Start->starts_with("\x50\x2a\x4d\x18"))
    return std::make_unique<ZstdSource>(std::move(Bytes));
  if (Start->starts_with("\3757zXZ"))
    return std::make_unique<XzSource>(std::move(Bytes));
  if (Start->starts_with("\x1f\x8b\x08"))
    return std::make_unique<GzipSource>(std::move(Bytes));
  auto Refuse = [&](StringRef Kind, StringRef Command) {
    return fileError(Bytes->name(), "is compressed with " + Kind +
                                        "; pipe it through " + Command +
                                        " and give '-' as the file");
  };
  if (Start->starts_with("BZh") && Start->substr(4).starts_with("1AY&SY"))
    return Refuse("bzip2", "bzcat");
  if (Start->starts_with("\x04\x22\x4d\x18") ||
      Start->starts_with("\x02\x21\x4c\x18"))
    return Refuse("lz4", "lz4cat");
  if (Start->starts_with("PK\3\4"))
    return Refuse("zip", "'unzip -p'");
  if (Start->starts_with("7z\xbc\xaf\x27\x1c"))
    return Refuse("7-Zip", "'7z x -so'");
  if (Start->starts_with("LZIP\1"))
    return Refuse("lzip", "'lzip -dc'");
  return Bytes;
}
