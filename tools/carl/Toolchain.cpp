//===- Toolchain.cpp - Clang's arguments for Carl's builds ----------------===//

#include "Toolchain.h"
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
static ArgumentList mayBeUnused(ArgumentList Flags) {
  Flags.insert(Flags.begin(), "--start-no-unused-arguments");
  Flags.push_back("--end-no-unused-arguments");
  return Flags;
}

Expected<ArgumentList> carl::pluginFlags(const BuildSettings &Settings,
                                         ArgumentList Options) {
  Expected<std::string> Plugin = findInstalled("lib/libCarl.so");
  if (!Plugin)
    return Plugin.takeError();
  if (!Settings.Region.empty())
    Options.push_back("region=" + Settings.Region);
  if (Settings.LineSize)
    Options.push_back("line-size=" + utostr(*Settings.LineSize));

  ArgumentList Flags = {"-fpass-plugin=" + *Plugin};
  // A plain -mllvm also reaches the assembler, which loads no plugin.
  for (const std::string &Option : Options)
    append_values(Flags, "-Xclang", "-mllvm", "-Xclang", "-carl-" + Option);
  if (sys::fs::exists(installedPath("include/carl/lease_table.h")))
    Flags.push_back("-I" + installedPath("include"));
  return mayBeUnused(std::move(Flags));
}

ArgumentList carl::dependencyFlags(StringRef Path) {
  // Clang ignores a specs file, but ccache takes it for an input.
  return mayBeUnused({("--specs=" + Path).str(), "-Xclang",
                      ("-fdepfile-entry=" + Path).str()});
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

Expected<ArgumentList> carl::linkFlags(StringRef Target) {
  Expected<std::string> Runtime = findRuntime(Target);
  if (!Runtime)
    return Runtime.takeError();
  // The undefined symbol pulls in the runtime even ahead of the objects. Unlike
  // --whole-archive, it may be given twice.
  ArgumentList Flags = {"-Wl,-u,__carl_register_module"};
  // -Wl would split the path at a comma.
  if (StringRef(*Runtime).contains(','))
    append_values(Flags, "-Xlinker", *Runtime);
  else
    Flags.push_back("-Wl," + *Runtime);
  // Shared libraries then record into the executable's runtime.
  Flags.push_back("-Wl,--export-dynamic-symbol=__carl_*");
  return Flags;
}

Expected<ArgumentList> carl::instrumentFlags(const BuildSettings &Settings) {
  Expected<ArgumentList> Flags = pluginFlags(Settings, {"instrument"});
  if (!Flags)
    return Flags;
  Expected<ArgumentList> Link = linkFlags(Settings.Target);
  if (!Link)
    return Link;
  Flags->insert(Flags->end() - 1, Link->begin(), Link->end());
  return Flags;
}

Expected<std::string> carl::findClang(StringRef Name) {
  std::string Versioned = "clang-" + utostr(LLVM_VERSION_MAJOR);
  if (Name.empty())
    Name = sys::fs::can_execute(CARL_DEFAULT_CLANG)
               ? StringRef(CARL_DEFAULT_CLANG)
               : Versioned;
  ErrorOr<std::string> Path = sys::findProgramByName(Name);
  if (!Path || !sys::fs::can_execute(*Path))
    return fileError(Name, "no such compiler; give the path of clang " +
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
