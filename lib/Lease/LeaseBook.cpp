//===- LeaseBook.cpp - Leases by name -------------------------------------===//

#include "carl/Lease/LeaseBook.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace carl;

LeaseBook::LeaseBook(const Catalog &Program, const Assignment &Leases)
    : DefaultLease(Leases.DefaultLease), UniformLease(Leases.unprofiledLease()),
      Evict(Leases.Evict) {
  std::vector<SmallVector<Row, 1> *> Rows;
  for (auto [Index, Value] : enumerate(Leases.Sites)) {
    Rows.push_back(&Sites[Program.siteKey(Index)]);
    Rows.back()->push_back({0, Value});
  }
  for (const ScopeTable &Table : Leases.Tables) {
    Tables[{Program.scopeKey(Table.Scope),
            Program.Scopes[Table.Scope - 1].FirstIteration}] = Table.Number;
    for (const auto &[Site, Value] : Table.Sites)
      Rows[Site]->push_back({Table.Number, Value});
  }
}

LeaseBook LeaseBook::uniform(uint64_t Lease) {
  LeaseBook Book;
  Book.DefaultLease = Book.UniformLease = Lease;
  return Book;
}
