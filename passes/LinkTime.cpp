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
// Named metadata would not serve: ThinLTO copies it into every module that
// imports a function, even one that was compiled without the plugin.
//
//===----------------------------------------------------------------------===//

#include "LinkTime.h"
#include "Options.h"
#include "Sites/Origin.h"
#include "Sites/Sites.h"
#include "carl/Support/Files.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;
using namespace carl;

static constexpr StringLiteral RequestKind = "carl.request";
static constexpr StringLiteral GuardName =
    "carl: LTO needs the plugin in the linker; link with -fuse-ld=lld and the "
    "output of 'carl flags', and for ThinLTO without -O0";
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

Error carl::addRequest(Module &M, const PluginOptions &Options, bool IsThin) {
  if (Error E = checkDeferrable(M, Options, IsThin))
    return E;
  Expected<std::string> Digest = digestInput(Options);
  if (!Digest)
    return Digest.takeError();
  std::vector<std::string> Words;
  for (const auto &[Option, Text] : Options.Given) {
    // The linker may run in another folder.
    SmallString<128> Value(Text);
    if ((Option->NamesInput || Option->NamesOutput) && !Text.empty())
      if (std::error_code Failure = sys::fs::make_absolute(Value))
        return fileError(Text, Failure.message());
    if (Option->Name != "digest")
      Words.push_back((Option->Name + "=" + Value).str());
  }

  // Bitcode may be compiled again.
  removeRequests(M);
  noteOrigins(M, nameUnit(M));
  keepHooks(M);

  LLVMContext &Context = M.getContext();
  GlobalVariable *Guard =
      M.getOrInsertGlobal(GuardName, Type::getInt8Ty(Context));
  // A shared library may leave other symbols undefined.
  Guard->setVisibility(GlobalValue::HiddenVisibility);
  SmallVector<Constant *> Needed = {Guard};
  // This takes the runtime from its archive while symbols are resolved.
  if (Options.Instrument)
    Needed.push_back(
        cast<Constant>(M.getOrInsertFunction("__carl_register_module",
                                             Type::getVoidTy(Context),
                                             PointerType::getUnqual(Context))
                           .getCallee()));
  Constant *Fields = ConstantStruct::getAnon(Needed);
  auto *Variable =
      new GlobalVariable(M, Fields->getType(), /*isConstant=*/true,
                         GlobalValue::PrivateLinkage, Fields, RequestKind);
  Request Contents = {M.getSourceFileName(), CARL_VERSION, *Digest,
                      to_vector_of<StringRef>(Words)};
  Variable->setMetadata(RequestKind, Contents.encode(Context));
  appendToUsed(M, Variable);
  return Error::success();
}

bool carl::hasRequest(const Module &M) {
  return any_of(M.globals(), isRequest);
}

static Expected<PluginOptions> parseRequest(const Request &Asked) {
  std::vector<Settings::Argument> Given;
  for (StringRef Word : Asked.Options) {
    StringRef Name, Text;
    std::tie(Name, Text) = Word.split('=');
    const OptionInfo *Option =
        find_if(allOptions(), [&](const OptionInfo &Each) {
          return Each.Name == Name && Each.isTakenBy(Taker::Plugin);
        });
    if (Option == allOptions().end())
      return fileError(Asked.Source, "was compiled with the unknown option "
                                     "-carl-" +
                                         Name + "; compile it again");
    Given.push_back({Option, Text.str()});
  }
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
    if (Each.Options != First.Options)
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
  if (!hasRequest(M))
    return;
  removeFromUsedLists(M, [](Constant *Used) {
    const auto *Variable = dyn_cast<GlobalVariable>(Used);
    return Variable && isRequest(*Variable);
  });
  for (GlobalVariable &Variable : make_early_inc_range(M.globals())) {
    if (!isRequest(Variable))
      continue;
    Variable.removeDeadConstantUsers();
    Variable.eraseFromParent();
  }
  if (GlobalVariable *Guard = M.getNamedGlobal(GuardName)) {
    Guard->removeDeadConstantUsers();
    if (Guard->use_empty())
      Guard->eraseFromParent();
  }
  dropUnusedHooks(M);
}
