//===- LeaseFile.h - Assignments as JSON ------------------------*- C++ -*-===//

#ifndef CARL_LEASE_LEASEFILE_H
#define CARL_LEASE_LEASEFILE_H

#include "carl/Lease/Assignment.h"

namespace carl {

/// An assignment together with the sites that it is for.
struct LeaseFile {
  Catalog Program;
  Assignment Leases;
};

/// Reads what `carl assign --json` wrote.
llvm::Expected<LeaseFile> readLeaseFile(llvm::StringRef Path);

} // namespace carl

#endif // CARL_LEASE_LEASEFILE_H
