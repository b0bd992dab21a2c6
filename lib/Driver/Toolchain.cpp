//===- Toolchain.cpp - Clang's arguments for Carl's builds ----------------===//
//
// Build tools rewrite flags. Meson and CMake drop a word that they have seen
// before, Meson and ccache move some, libtool leaves out those that it does not
// know when it links a library, and make may give them all twice. So no word
// occurs twice in clang's flags, and the whole may be repeated. What only the
// link needs is one word, which libtool is told to keep.
//
//===----------------------------------------------------------------------===//

#include "carl/Driver/Toolchain.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"
#include "llvm/TargetParser/Host.h"
#include "llvm/TargetParser/Triple.h"

using namespace llvm;
using namespace carl;

/// \p Relative in the folder that holds this executable's own.
static std::string installedPath(StringRef Relative) {
  static int Anchor;
  std::string Self = sys::fs::getMainExecutable("carl", &Anchor);
  SmallString<128> Path = sys::path::parent_path(sys::path::parent_path(Self));
  sys::path::append(Path, Relative);
  return Path.str().str();
}

static Expected<std::string> findInstalled(StringRef Relative) {
  std::string Path = installedPath(Relative);
  if (!sys::fs::exists(Path))
    return fileError(Path, "not found; build all of Carl, and keep its bin and "
                           "lib folders side by side");
  return Path;
}

/// Keeps clang from warning of \p Flags in a step that has no use for them.
static ArgumentList mayBeUnused(ArgumentList Flags, bool IsFlang) {
  if (IsFlang) {
    Flags.push_back("-Qunused-arguments");
    return Flags;
  }
  Flags.insert(Flags.begin(), "--start-no-unused-arguments");
  Flags.push_back("--end-no-unused-arguments");
  return Flags;
}

/// Has clang, if it links with lld, run a script that adds the plugin for LTO.
static std::string lldWrapperFlag() { return "-B" + installedPath("lib/carl"); }

/// As pluginFlags, with \p ForLink as the one flag that the link needs.
static Expected<ArgumentList> composeFlags(const Settings &Values,
                                           ArgumentList Options,
                                           const ArgumentList &Extra,
                                           const std::string &ForLink) {
  Expected<std::string> Plugin = findInstalled("lib/libCarl.so");
  if (!Plugin)
    return Plugin.takeError();
  // Meson takes a word that ends in .so for a library, even when it compiles.
  if (std::string Alias = installedPath("lib/carl/libCarl.so.link");
      sys::fs::exists(Alias))
    *Plugin = Alias;
  if (!Values.Region.empty())
    Options.push_back("region=" + Values.Region);
  if (Values.LineSize)
    Options.push_back("line-size=" + utostr(*Values.LineSize));

  bool IsFlang = isFlang(Values.Clang);
  ArgumentList Flags = {"-fpass-plugin=" + *Plugin};
  // ccache watches the file of -fplugin, but not that of -fpass-plugin. Libtool
  // keeps the word after -Xcompiler, which clang itself ignores.
  if (!IsFlang)
    append_values(Flags, "-fplugin=" + *Plugin, "-Xcompiler");
  Flags.push_back(ForLink);
  // A plain -mllvm also reaches the assembler, which loads no plugin.
  if (!Options.empty()) {
    std::string All = "-carl-options=-carl-" + join(Options, ",-carl-");
    if (IsFlang)
      append_values(Flags, "-Xflang", "-mllvm", "-Xflang", All);
    else
      append_values(Flags, "-Xclang=-mllvm", "-Xclang=" + All);
  }
  if (sys::fs::exists(installedPath("include/carl/lease_table.h")))
    Flags.push_back("-I" + installedPath("include"));
  append_range(Flags, Extra);
  return mayBeUnused(std::move(Flags), IsFlang);
}

Expected<ArgumentList> carl::pluginFlags(const Settings &Values,
                                         ArgumentList Options,
                                         ArgumentList Extra) {
  if (isFlang(Values.Clang))
    Extra.clear();
  return composeFlags(Values, std::move(Options), Extra, lldWrapperFlag());
}

ArgumentList carl::dependencyFlags(StringRef Input, bool WritesFile) {
  ArgumentList Flags;
  if (!Input.empty())
    Flags.push_back(("-Xclang=-fdepfile-entry=" + Input).str());
  // ccache reads every word, while clang keeps the one after -Xcuda-fatbinary
  // for a tool that only CUDA builds run. ccache leaves alone a command that
  // would write a compilation database, and hashes the contents of a blacklist.
  if (WritesFile || !Input.empty())
    append_values(Flags, "-Xcuda-fatbinary",
                  WritesFile ? "-MJ/dev/null"
                             : ("-fsanitize-blacklist=" + Input).str());
  return Flags;
}

/// What the names of the files for \p Target have before their extensions.
static std::string suffixFor(StringRef Target) {
  Triple::ArchType Arch = Triple(Target).getArch();
  if (Target.empty() || Arch == Triple(sys::getProcessTriple()).getArch())
    return "";
  return ("-" + Triple::getArchTypeName(Arch)).str();
}

static Expected<std::string> findRuntime(StringRef Target) {
  std::string Suffix = suffixFor(Target);
  if (Suffix.empty())
    return findInstalled("lib/libcarl_rt.a");
  std::string Path = installedPath("lib/libcarl_rt" + Suffix + ".a");
  if (!sys::fs::exists(Path))
    return fileError(Path, "not found; install the C library for " + Target +
                               ", and run 'scripts/build all'");
  return Path;
}

/// cmake/record.cfg.in has the same arguments, and the reasons for them.
static Expected<ArgumentList> runtimeFlags(StringRef Target) {
  Expected<std::string> Runtime = findRuntime(Target);
  if (!Runtime)
    return Runtime.takeError();
  ArgumentList Flags = {"-Wl,--undefined=__carl_register_module"};
  // -Wl would split a path at a comma.
  Flags.push_back(
      (StringRef(*Runtime).contains(',') ? "--for-linker=" : "-Wl,") +
      *Runtime);
  Flags.emplace_back("-Wl,--export-dynamic-symbol=__carl_*");
  return Flags;
}

Expected<ArgumentList> carl::linkFlags(StringRef Target) {
  Expected<ArgumentList> Flags = runtimeFlags(Target);
  if (Flags)
    Flags->insert(Flags->begin(), lldWrapperFlag());
  return Flags;
}

Expected<ArgumentList> carl::instrumentFlags(const Settings &Values) {
  ArgumentList Options = {"instrument"};
  for (const UpperLevel &Level : Values.UpperLevels)
    Options.push_back("upper=" + Level.str());
  if (Values.upper().WriteBacks)
    Options.emplace_back("upper-write-backs");
  Expected<ArgumentList> Runtime = runtimeFlags(Values.Target);
  if (!Runtime)
    return Runtime;
  // Reports need source lines. A later -g0 takes this back.
  ArgumentList Extra = {"-g"};
  std::string Config = installedPath("lib/carl/libcarl_rt" +
                                     suffixFor(Values.Target) + ".a.cfg");
  if (!isFlang(Values.Clang) && sys::fs::exists(Config))
    return composeFlags(Values, std::move(Options), Extra,
                        "--config=" + Config);
  append_range(Extra, *Runtime);
  return composeFlags(Values, std::move(Options), Extra, lldWrapperFlag());
}

bool carl::isFlang(StringRef Compiler) {
  return sys::path::filename(Compiler).contains("flang");
}

Expected<std::string> carl::findClang(StringRef Name, bool ForFortran) {
  StringRef Kind = ForFortran ? "flang" : "clang";
  std::string Versioned = (Kind + "-" + Twine(LLVM_VERSION_MAJOR)).str();
  if (Name.empty())
    Name = !ForFortran && sys::fs::can_execute(CARL_DEFAULT_CLANG)
               ? StringRef(CARL_DEFAULT_CLANG)
               : Versioned;
  ErrorOr<std::string> Path = sys::findProgramByName(Name);
  if (!Path || !sys::fs::can_execute(*Path))
    return fileError(Name, "no such compiler; give the path of " + Kind + " " +
                               Twine(LLVM_VERSION_MAJOR) + " with --clang");
  return *Path;
}

std::string carl::absolutePath(StringRef Path) {
  SmallString<128> Absolute = Path;
  if (sys::fs::make_absolute(Absolute))
    return Path.str();
  sys::path::remove_dots(Absolute);
  return Absolute.str().str();
}
