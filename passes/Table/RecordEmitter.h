//===- RecordEmitter.h - Putting one record in the object -------*- C++ -*-===//

#ifndef CARL_PASSES_TABLE_RECORDEMITTER_H
#define CARL_PASSES_TABLE_RECORDEMITTER_H

#include "carl/lease_table.h"
#include "llvm/IR/GlobalVariable.h"
#include <array>

namespace carl {

/// Makes a record with a stream, the variable that holds the rest of the stream
/// after some fields, and its check. The linker keeps them only if it keeps the
/// owner. The fields must be added in the order of these functions.
class RecordEmitter {
public:
  /// \p Address may be null.
  RecordEmitter(llvm::GlobalObject &Owner, unsigned Flags,
                llvm::Constant *Address);

  void addPrefix(llvm::StringRef Text, llvm::Constant *Variable);
  void addPlan(llvm::Constant *Plan, llvm::Constant *State);
  void addRows(llvm::ArrayRef<llvm::Constant *> Labels);

  /// Returns the record and its check.
  std::array<llvm::GlobalValue *, 2>
  finish(carl_record_kind Kind, uint16_t Scope, std::vector<uint8_t> Stream);

private:
  /// A variable in the making.
  struct Fields {
    Fields(llvm::GlobalObject &Owner, llvm::StringRef Section,
           llvm::StringRef Name);
    /// The address of the next field.
    llvm::Constant *end() const;
    void add(llvm::Constant *Field);
    void addBytes(llvm::ArrayRef<uint8_t> Bytes);
    /// Adds a field of \p Size bytes that holds \p To less its own address.
    void addLink(llvm::Constant *To, unsigned Size);
    void finish();

    llvm::GlobalVariable *Variable;
    llvm::SmallVector<llvm::Constant *> Values;
    int64_t Size = 0;
  };

  void addRow(Fields &To, llvm::Constant *Label) const;
  llvm::Constant *sumOffsets(llvm::ArrayRef<llvm::Constant *> Labels) const;

  unsigned Flags;
  llvm::Constant *Address, *State = nullptr;
  llvm::StringRef Prefix;
  llvm::ArrayRef<llvm::Constant *> Rows;
  Fields Data, Record, Check;
};

/// The address that is \p Offset bytes after \p Start.
llvm::Constant *byteOf(llvm::Constant *Start, int64_t Offset);

/// Adds a variable with no contents yet to one of the table's sections.
llvm::GlobalVariable *addTableVariable(llvm::Module &M, llvm::StringRef Section,
                                       const llvm::Twine &Name);

} // namespace carl

#endif // CARL_PASSES_TABLE_RECORDEMITTER_H
