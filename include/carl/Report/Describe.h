//===- Describe.h - What the reports say of a profile -----------*- C++ -*-===//

#ifndef CARL_REPORT_DESCRIBE_H
#define CARL_REPORT_DESCRIBE_H

#include "carl/Lease/Assignment.h"
#include "carl/Profile/Histogram.h"
#include "carl/Profile/Names.h"
#include "llvm/Support/raw_ostream.h"

namespace carl {

/// How many of a site's intervals a report shows.
constexpr size_t NumMainIntervals = 3;

/// The \p Count most frequent intervals, or all for zero, most frequent first.
std::vector<Histogram::Bucket> mainIntervals(const Histogram &H, size_t Count);

/// As in "7 (90.0%), 6135 (9.0%), never (1.0%)".
std::string describeIntervals(const Histogram &H, size_t Count);

/// The site's lease in each table that lists it.
llvm::SmallVector<Lease> leasesOfSite(const Assignment &Leases, uint32_t Site);

/// \p Value, with the number of its curve if \p Table is graded.
std::string describeLease(const TableHeader &Table, const Lease &Value);
/// The site's lease, or the range of its leases if they differ by scope.
std::string describeLease(const Assignment &Leases, uint32_t Site);

/// A clause on the instructions that ran and were not recorded, of which
/// \p Program must have some.
std::string describeUnrecorded(const Catalog &Program);

/// Prints a line for each reason that figures from \p P are not exact.
void printProfileNotes(const Profile &P, llvm::raw_ostream &OS);

/// Prints a line saying how many rows are not listed, if any.
void printOmitted(size_t Omitted, llvm::raw_ostream &OS,
                  llvm::StringRef Noun = "site");

} // namespace carl

#endif // CARL_REPORT_DESCRIBE_H
