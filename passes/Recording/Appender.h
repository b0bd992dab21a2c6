//===- Appender.h - The code that appends to a buffer -----------*- C++ -*-===//

#ifndef CARL_PASSES_RECORDING_APPENDER_H
#define CARL_PASSES_RECORDING_APPENDER_H

#include "llvm/ADT/StringMap.h"
#include "llvm/IR/IRBuilder.h"

namespace carl {

/// Emits for one module the code that RecorderABI.h describes. Each method
/// leaves the builder after that code, which may be in a new block.
class Appender {
public:
  struct Entry {
    llvm::Value *Address;
    /// Null if the tag holds it.
    llvm::Value *Size;
  };

  /// \p Descriptor is the module's CarlModule.
  explicit Appender(llvm::GlobalVariable &Descriptor)
      : Descriptor(Descriptor) {}

  /// Loads the member at \p Offset of the CarlModule.
  llvm::Value *loadMember(llvm::IRBuilder<> &B, llvm::Type *Ty,
                          size_t Offset) const;
  llvm::Value *isRecording(llvm::IRBuilder<> &B) const;

  /// \p Tags points at the tag of the first entry, and the others follow it.
  /// For a single entry it may be the tag itself.
  void emitInline(llvm::IRBuilder<> &B, llvm::Value *Tags,
                  llvm::ArrayRef<Entry> Group);
  /// The same through a call, which is smaller and slower.
  void emitCall(llvm::IRBuilder<> &B, llvm::Value *Tags,
                llvm::ArrayRef<Entry> Group);

  /// These are for code that runs only if the module's FirstCall is not zero.
  /// Gives the thread's leader.
  llvm::Value *emitLeader(llvm::IRBuilder<> &B);
  /// Appends a call, whose \p Tag is the module's. Unless it has a \p Data
  /// address or size, it becomes the leader, or else \p Leader does.
  void emitEvent(llvm::IRBuilder<> &B, uint32_t Tag, llvm::Value *Leader,
                 Entry Data);

private:
  llvm::Value *localMember(llvm::IRBuilder<> &B, size_t Offset) const;
  /// Moves the cursor if recording is on, and gives its old value. Goes on to
  /// \p Off if not, and otherwise to \p Room or \p Full.
  llvm::Value *reserve(llvm::IRBuilder<> &B, size_t NumEntries,
                       llvm::BasicBlock *Off, llvm::BasicBlock *Room,
                       llvm::BasicBlock *Full) const;
  /// Fills in a function that flushes until it can reserve, or else gives 0.
  void emitRetry(llvm::Function &Stub, size_t NumEntries) const;
  /// Calls a function that keeps its caller's registers. \p Fill emits its body
  /// the first time.
  llvm::Value *callStub(llvm::IRBuilder<> &B, const llvm::Twine &Name,
                        llvm::Type *Result, llvm::ArrayRef<llvm::Value *> Args,
                        llvm::function_ref<void(llvm::Function &)> Fill);

  llvm::GlobalVariable &Descriptor;
  llvm::StringMap<llvm::Function *> Stubs;
};

} // namespace carl

#endif // CARL_PASSES_RECORDING_APPENDER_H
