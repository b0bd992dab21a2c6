//===- Values.h - The kinds of value that an option can have ----*- C++ -*-===//
//
// Each kind has a Type, and a parse() whose error does not name the option.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_OPTIONS_VALUES_H
#define CARL_OPTIONS_VALUES_H

#include "carl/Support/Hierarchy.h"
#include <map>
#include <optional>
#include <string>

namespace carl::value {

/// No text, "true" or "1" sets it; "false" or "0" clears it.
struct Flag {
  using Type = bool;
  static llvm::Error parse(llvm::StringRef Text, Type &Value);
};

struct Text {
  using Type = std::string;
  static llvm::Error parse(llvm::StringRef Text, Type &Value);
};

/// A file to write; none if empty.
struct Output : Text {};

/// A file to read. An empty name is refused, so that an unset variable in a
/// build script does not pass for "no file".
struct Input : Text {
  static llvm::Error parse(llvm::StringRef Text, Type &Value);
};

/// A FunctionPattern.
struct Glob : Text {
  static llvm::Error parse(llvm::StringRef Text, Type &Value);
};

/// A whole number: decimal, or hex after "0x".
struct Count {
  using Type = uint64_t;
  static llvm::Error parse(llvm::StringRef Text, Type &Value);
};

struct OptionalCount {
  using Type = std::optional<uint64_t>;
  static llvm::Error parse(llvm::StringRef Text, Type &Value);
};

/// Hex, with or without "0x".
struct Address : OptionalCount {
  static llvm::Error parse(llvm::StringRef Text, Type &Value);
};

/// Bytes, as in "4096" or "8K".
struct Size : OptionalCount {
  static llvm::Error parse(llvm::StringRef Text, Type &Value);
};

/// A Size that a cache's line can have.
struct LineSize : Size {
  static llvm::Error parse(llvm::StringRef Text, Type &Value);
};

struct Real {
  using Type = double;
  static llvm::Error parse(llvm::StringRef Text, Type &Value);
};

/// Each use of the option adds one word.
struct Word {
  using Type = std::vector<std::string>;
  static llvm::Error parse(llvm::StringRef Text, Type &Value);
};

/// Each use adds the words that a shell would make of the text.
struct Words : Word {
  static llvm::Error parse(llvm::StringRef Text, Type &Value);
};

/// "N=1,M=2". Each use of the option adds to the earlier ones.
struct Bindings {
  using Type = std::map<std::string, int64_t, std::less<>>;
  static llvm::Error parse(llvm::StringRef Text, Type &Value);
};

/// Upper levels, separated by commas. Each use of the option adds to the
/// earlier ones.
struct Levels {
  using Type = std::vector<UpperLevel>;
  static llvm::Error parse(llvm::StringRef Text, Type &Value);
};

/// Kinds of prefetcher, separated by commas.
struct Prefetchers {
  using Type = std::vector<PrefetchKind>;
  static llvm::Error parse(llvm::StringRef Text, Type &Value);
};

} // namespace carl::value

#endif // CARL_OPTIONS_VALUES_H
