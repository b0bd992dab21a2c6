//===- JSON.h - The layout of JSON output -----------------------*- C++ -*-===//

#ifndef CARL_REPORT_JSON_H
#define CARL_REPORT_JSON_H

#include "carl/Profile/Catalog.h"
#include "carl/Support/CacheGeometry.h"
#include <nlohmann/json.hpp>

namespace carl {

using JSON = nlohmann::ordered_json;

/// The version of the keys of all output but lease files.
constexpr int OutputVersion = 1;

/// Gives a line to each key of \p Root and to each element of its arrays, so
/// that a site is one line to grep or diff.
///
/// A long array can come last, as \p ListKey, with each of its \p Count
/// elements filled in only as it is printed.
void printJSON(const JSON &Root, llvm::raw_ostream &OS,
               llvm::StringRef ListKey = "", size_t Count = 0,
               llvm::function_ref<void(size_t, JSON &)> Fill = {});

JSON cacheToJSON(const CacheGeometry &Cache);
/// Adds to \p Row the keys that name and locate a site.
void addSiteName(const Catalog &Program, size_t Index, JSON &Row);

} // namespace carl

#endif // CARL_REPORT_JSON_H
