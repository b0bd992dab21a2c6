//===- LinkTime.cpp - Leaving a module's work to the linker ---------------===//
//
// With link-time optimization (LTO) the code is final only in the linker, so
// its sites must be found there. lld can load the plugin, but reads its command
// line before that, and so rejects the plugin's options. The compiler therefore
// leaves a request in each module: a variable with the options as its metadata.
//
//   @carl.request = private constant { ptr } { ptr @"carl: LTO needs ..." },
//                   !carl.request !0
//   !0 = !{!"main.c", !"0.3.0", !"<digest of /p>", !"profile=/p", !"ways=2"}
//
// The variable points to a symbol that nothing defines. The plugin removes it
// in the linker when the work is done, and any other link fails with that
// symbol's name for its message. The digest changes the module whenever the
// profile changes, which keeps ThinLTO's cache from returning old leases.
//
// Leased IR has the same kind of guard until the plugin generates its code,
// since no other code generator would write its table.
//
// Named metadata would not serve: ThinLTO copies it into every module that
// imports a function, even one that was compiled without the plugin.
//
//===----------------------------------------------------------------------===//

#include "LinkTime.h"
#include "Options.h"
#include "Placement/SiteLeases.h"
#include "Sites/Origin.h"
#include "Sites/Sites.h"
#include "carl/Support/Files.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;
using namespace carl;

static constexpr StringLiteral RequestKind = "carl.request",
                               GuardKind = "carl.guard",
                               MessagePrefix = "carl: ";
static constexpr StringLiteral HookNames[] = {"carl_enter_scope",
                                              "carl_leases_changed"};

namespace {
struct Request {
  StringRef Source;
  StringRef Version;
  /// Of the profile or lease file; empty if there is none.
  StringRef Digest;
  /// Each is NAME=VALUE.
  SmallVector<StringRef> Options;

  MDNode *encode(LLVMContext &Context) const;
  static Request decode(const MDNode &Node);
  bool asksSameAs(const Request &Other) const;
};
} // namespace

MDNode *Request::encode(LLVMContext &Context) const {
  SmallVector<Metadata *> Fields;
  for (StringRef Text : {Source, Version, Digest})
    Fields.push_back(MDString::get(Context, Text));
  for (StringRef Text : Options)
    Fields.push_back(MDString::get(Context, Text));
  return MDNode::get(Context, Fields);
}

Request Request::decode(const MDNode &Node) {
  constexpr size_t FixedFields = 3;
  SmallVector<StringRef> Texts;
  for (const MDOperand &Field : Node.operands())
    if (const auto *Text = dyn_cast_or_null<MDString>(Field))
      Texts.push_back(Text->getString());
  Texts.resize(std::max(Texts.size(), FixedFields));
  return {Texts[0], Texts[1], Texts[2],
          to_vector(drop_begin(Texts, FixedFields))};
}

/// A copy of a profile or lease file is as good as the file.
bool Request::asksSameAs(const Request &Other) const {
  return equal(Options, Other.Options, [&](StringRef A, StringRef B) {
    StringRef Name = A.split('=').first;
    return A == B || (Digest == Other.Digest && Name == B.split('=').first &&
                      (Name == "profile" || Name == "leases"));
  });
}

/// Adds a variable that fails any link with \p Message, until it is removed. It
/// has \p Contents as its metadata of \p Kind, and refers to \p Needed too.
static void addGuard(Module &M, StringRef Kind, MDNode *Contents,
                     StringRef Message, SmallVector<Constant *> Needed = {}) {
  GlobalVariable *Missing = M.getOrInsertGlobal(
      (MessagePrefix + Message).str(), Type::getInt8Ty(M.getContext()));
  // A shared library may leave other symbols undefined.
  Missing->setVisibility(GlobalValue::HiddenVisibility);
  Needed.push_back(Missing);
  Constant *Fields = ConstantStruct::getAnon(Needed);
  auto *Variable =
      new GlobalVariable(M, Fields->getType(), /*isConstant=*/true,
                         GlobalValue::PrivateLinkage, Fields, Kind);
  Variable->setMetadata(Kind, Contents);
  Variable->setNoSanitizeMetadata();
  appendToUsed(M, Variable);
}

/// Returns whether \p M had any of \p Kind.
static bool removeGuards(Module &M, StringRef Kind) {
  SmallVector<GlobalVariable *, 1> Guards;
  for (GlobalVariable &Variable : M.globals())
    if (Variable.getMetadata(Kind))
      Guards.push_back(&Variable);
  if (Guards.empty())
    return false;
  removeFromUsedLists(
      M, [&](Constant *Used) { return is_contained(Guards, Used); });
  for (GlobalVariable *Guard : Guards) {
    Guard->removeDeadConstantUsers();
    Guard->eraseFromParent();
  }
  for (GlobalVariable &Variable : make_early_inc_range(M.globals())) {
    if (!Variable.getName().starts_with(MessagePrefix))
      continue;
    Variable.removeDeadConstantUsers();
    if (Variable.use_empty())
      Variable.eraseFromParent();
  }
  return true;
}

void carl::guardLeases(Module &M) {
  if (any_of(M, hasAttachedLeases))
    addGuard(M, GuardKind, MDNode::get(M.getContext(), {}),
             "leased IR needs the plugin when its code is generated; give that "
             "step the output of 'carl flags', and replace -fembed-bitcode by "
             "-Xclang -fembed-bitcode=all");
}

bool carl::releaseLeases(Module &M) { return removeGuards(M, GuardKind); }

static bool isRequest(const GlobalVariable &Variable) {
  return Variable.getMetadata(RequestKind);
}

static Expected<std::string> digestInput(const Settings &Options) {
  std::string Path = Options.ProfileFile + Options.LeaseFile;
  if (Path.empty())
    return "";
  if (!sys::fs::is_regular_file(Path))
    return fileError(Path, "with LTO the linker reads it too, so it must be a "
                           "regular file that stays until then");
  ErrorOr<MD5::MD5Result> Sum = sys::fs::md5_contents(Path);
  if (!Sum)
    return fileError(Path, "cannot read: " + Sum.getError().message());
  return Sum->digest().str().str();
}

static bool isSanitized(const Function &F) {
  return any_of(ArrayRef<Attribute::AttrKind>{Attribute::SanitizeAddress,
                                              Attribute::SanitizeHWAddress,
                                              Attribute::SanitizeMemory,
                                              Attribute::SanitizeThread,
                                              Attribute::SanitizeType},
                [&](auto Kind) { return F.hasFnAttribute(Kind); });
}

static Error checkDeferrable(const Module &M, const Settings &Options,
                             bool IsThin) {
  if (IsThin && !(Options.ReportFile + Options.StaticOutput).empty())
    return createStringError(
        Twine(Options.ReportFile.empty() ? "-carl-static-output"
                                         : "-carl-report") +
        " does not work with ThinLTO, which compiles files at the same time "
        "or takes them from its cache; use -flto=full or -fno-lto");
  if (any_of(M, isSanitized))
    return createStringError("with LTO a sanitizer's own accesses would count "
                             "as the program's; drop -fsanitize or -flto");
  return Error::success();
}

/// Calls of the program's hooks appear only after the linker has dropped or
/// hidden what nothing calls. It spares a symbol that any module marks as used.
static void keepHooks(Module &M) {
  // This is the first hook's type. The other is never defined from it.
  FunctionType *Signature =
      FunctionType::get(Type::getVoidTy(M.getContext()),
                        Type::getInt32Ty(M.getContext()), /*isVarArg=*/false);
  for (StringRef Name : HookNames) {
    GlobalValue *Hook = M.getNamedValue(Name);
    if (!Hook)
      Hook = Function::Create(Signature, GlobalValue::ExternalWeakLinkage, Name,
                              M);
    appendToCompilerUsed(M, Hook);
  }
}

/// Undoes keepHooks for the hooks that \p M does not have.
static void dropUnusedHooks(Module &M) {
  for (StringRef Name : HookNames) {
    Function *Hook = M.getFunction(Name);
    if (!Hook || !Hook->isDeclaration())
      continue;
    removeFromUsedLists(M, [&](Constant *Used) { return Used == Hook; });
    Hook->removeDeadConstantUsers();
    if (Hook->use_empty())
      Hook->eraseFromParent();
  }
}

/// The one name of \p Path that holds in every folder of a build.
static Expected<std::string> resolveFolder(StringRef Path) {
  StringRef Folder = sys::path::parent_path(Path);
  SmallString<128> Real;
  if (std::error_code Failure =
          sys::fs::real_path(Folder.empty() ? "." : Folder, Real))
    return fileError(Path, Failure.message());
  sys::path::append(Real, sys::path::filename(Path));
  return Real.str().str();
}

Error carl::addRequest(Module &M, const PluginOptions &Options, bool IsThin) {
  if (Error E = checkDeferrable(M, Options, IsThin))
    return E;
  Expected<std::string> Digest = digestInput(Options);
  if (!Digest)
    return Digest.takeError();
  std::vector<std::string> Words;
  for (const auto &[Option, Text] : Options.Given) {
    std::string Value = Text;
    if ((Option->NamesInput || Option->NamesOutput) && !Text.empty() &&
        Text != "-")
      if (Error E = resolveFolder(Text).moveInto(Value))
        return E;
    if (Option->Name != "digest")
      Words.push_back((Option->Name + "=" + Value).str());
  }

  // Bitcode may be compiled again.
  removeRequests(M);
  noteOrigins(M, nameUnit(M));
  keepHooks(M);

  LLVMContext &Context = M.getContext();
  SmallVector<Constant *> Needed;
  // This takes the runtime from its archive while symbols are resolved.
  if (Options.Instrument)
    Needed.push_back(
        cast<Constant>(M.getOrInsertFunction("__carl_register_module",
                                             Type::getVoidTy(Context),
                                             PointerType::getUnqual(Context))
                           .getCallee()));
  Request Contents = {M.getSourceFileName(), CARL_VERSION, *Digest,
                      to_vector_of<StringRef>(Words)};
  addGuard(M, RequestKind, Contents.encode(Context),
           "LTO needs the plugin in the linker; link with -fuse-ld=lld and the "
           "output of 'carl flags', which -fthinlto-index needs too",
           std::move(Needed));
  return Error::success();
}

bool carl::hasRequest(const Module &M) {
  return any_of(M.globals(), isRequest);
}

static Expected<PluginOptions> parseRequest(const Request &Asked) {
  std::vector<Settings::Argument> Given;
  for (StringRef Word : Asked.Options)
    if (Error E = parseArgument(Word).moveInto(Given.emplace_back()))
      return fileError(Asked.Source,
                       toString(std::move(E)) + "; compile it again");
  return parseOptions(Given);
}

static std::string describeOptions(const Request &Asked) {
  std::string Text;
  for (StringRef Word : Asked.Options) {
    if (Word.count('=') == 1)
      Word.consume_back("=");
    Text += ((Text.empty() ? "-carl-" : " -carl-") + Word).str();
  }
  return Text.empty() ? "none" : Text;
}

Expected<PluginOptions> carl::readRequests(const Module &M) {
  SmallVector<Request, 1> Requests;
  for (const GlobalVariable &Each : make_filter_range(M.globals(), isRequest))
    Requests.push_back(Request::decode(*Each.getMetadata(RequestKind)));
  const Request &First = Requests.front();
  for (const Request &Each : Requests) {
    if (Each.Version != CARL_VERSION)
      return fileError(Each.Source,
                       "was compiled by another release of Carl than the "
                       "linker's, " CARL_VERSION "; compile it again");
    if (!Each.asksSameAs(First))
      return fileError(Each.Source,
                       "its options (" + describeOptions(Each) +
                           ") differ from those of " + First.Source + " (" +
                           describeOptions(First) +
                           "); full LTO needs the same for all files");
  }

  Expected<PluginOptions> Options = parseRequest(First);
  if (!Options)
    return Options;
  Expected<std::string> Digest = digestInput(*Options);
  if (!Digest)
    return Digest.takeError();
  for (const Request &Each : Requests)
    if (Each.Digest != *Digest)
      return fileError(Options->ProfileFile + Options->LeaseFile,
                       "has changed since " + Each.Source +
                           " was compiled; compile that again");
  return Options;
}

void carl::removeRequests(Module &M) {
  if (removeGuards(M, RequestKind))
    dropUnusedHooks(M);
}
