//===- Toolchain.cpp - Clang's arguments for Carl's builds ----------------===//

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
static ArgumentList mayBeUnused(ArgumentList Flags, bool IsFlang = false) {
  if (IsFlang) {
    Flags.push_back("-Qunused-arguments");
    return Flags;
  }
  Flags.insert(Flags.begin(), "--start-no-unused-arguments");
  Flags.push_back("--end-no-unused-arguments");
  return Flags;
}

/// Flags that show \p Option to a compiler cache, which reads every word, and
/// hide it from clang, which keeps it for a tool that only CUDA builds run.
static ArgumentList forCompilerCache(const Twine &Option) {
  return {"-Xcuda-fatbinary", Option.str()};
}

/// Flags that make ccache hash the contents of \p Path. Of most other files
/// that an option names it takes only the size and the time.
static ArgumentList cacheInputFlags(StringRef Path) {
  return forCompilerCache("-fsanitize-blacklist=" + Path);
}

/// Has clang, if it links with lld, run a script that adds the plugin for LTO.
static std::string lldWrapperFlag() { return "-B" + installedPath("lib/carl"); }

Expected<ArgumentList> carl::pluginFlags(const Settings &Values,
                                         ArgumentList Options) {
  Expected<std::string> Plugin = findInstalled("lib/libCarl.so");
  if (!Plugin)
    return Plugin.takeError();
  if (!Values.Region.empty())
    Options.push_back("region=" + Values.Region);
  if (Values.LineSize)
    Options.push_back("line-size=" + utostr(*Values.LineSize));

  ArgumentList Flags = {"-fpass-plugin=" + *Plugin, lldWrapperFlag()};
  if (!isFlang(Values.Clang))
    append_range(Flags, cacheInputFlags(*Plugin));
  // A plain -mllvm also reaches the assembler, which loads no plugin.
  const char *ToCompiler = isFlang(Values.Clang) ? "-Xflang" : "-Xclang";
  for (const std::string &Option : Options)
    append_values(Flags, ToCompiler, "-mllvm", ToCompiler, "-carl-" + Option);
  if (sys::fs::exists(installedPath("include/carl/lease_table.h")))
    Flags.push_back("-I" + installedPath("include"));
  return mayBeUnused(std::move(Flags), isFlang(Values.Clang));
}

ArgumentList carl::dependencyFlags(StringRef Path) {
  ArgumentList Flags = cacheInputFlags(Path);
  append_values(Flags, "-Xclang", ("-fdepfile-entry=" + Path).str());
  return mayBeUnused(std::move(Flags));
}

ArgumentList carl::uncachedFlags() {
  // ccache leaves alone a command that would write a compilation database.
  return mayBeUnused(forCompilerCache("-MJ/dev/null"));
}

static Expected<std::string> findRuntime(StringRef Target) {
  Triple::ArchType Arch = Triple(Target).getArch();
  if (Target.empty() || Arch == Triple(sys::getProcessTriple()).getArch())
    return findInstalled("lib/libcarl_rt.a");
  std::string Path = installedPath(
      ("lib/libcarl_rt-" + Triple::getArchTypeName(Arch) + ".a").str());
  if (!sys::fs::exists(Path))
    return fileError(Path, "not found; install the C library for " + Target +
                               ", and run 'scripts/build all'");
  return Path;
}

/// What the linker itself is to be given.
static Expected<ArgumentList> linkerArguments(StringRef Target) {
  Expected<std::string> Runtime = findRuntime(Target);
  if (!Runtime)
    return Runtime.takeError();
  // The undefined symbol pulls in the runtime even ahead of the objects. With
  // its symbols exported, shared libraries record into the executable's copy.
  return ArgumentList{"--undefined=__carl_register_module", *Runtime,
                      "--export-dynamic-symbol=__carl_*"};
}

Expected<ArgumentList> carl::linkFlags(StringRef Target) {
  Expected<ArgumentList> Arguments = linkerArguments(Target);
  if (!Arguments)
    return Arguments;
  ArgumentList Flags = {lldWrapperFlag()};
  for (const std::string &Argument : *Arguments) {
    // -Wl would split a path at a comma.
    if (StringRef(Argument).contains(','))
      append_values(Flags, "-Xlinker", Argument);
    else
      Flags.push_back("-Wl," + Argument);
  }
  return Flags;
}

Expected<ArgumentList> carl::instrumentFlags(const Settings &Values) {
  ArgumentList Options = {"instrument"};
  for (const UpperLevel &Level : Values.UpperLevels)
    Options.push_back("upper=" + Level.str());
  if (Values.upper().WriteBacks)
    Options.emplace_back("upper-write-backs");
  Expected<ArgumentList> Flags = pluginFlags(Values, std::move(Options));
  if (!Flags)
    return Flags;
  // Reports need source lines. A later -g0 takes this back.
  Flags->insert(Flags->end() - 1, "-g");
  Expected<ArgumentList> Link = isFlang(Values.Clang)
                                    ? linkFlags(Values.Target)
                                    : linkerArguments(Values.Target);
  if (!Link)
    return Link;
  if (isFlang(Values.Clang)) {
    append_range(*Flags, *Link);
    return Flags;
  }
  // Clang takes a bare linker argument for an input, and would then link where
  // it is only to precompile a header or print its version. Behind -Xarch_host
  // it counts only if there is a link. ccache would move a -Wl away from there.
  for (const std::string &Argument : *Link)
    Flags->insert(Flags->end() - 1,
                  {"-Xarch_host", "--for-linker=" + Argument});
  return Flags;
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
