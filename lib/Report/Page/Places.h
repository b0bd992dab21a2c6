//===- Places.h - The page's sites, groups and source -----------*- C++ -*-===//

#ifndef CARL_LIB_REPORT_PAGE_PLACES_H
#define CARL_LIB_REPORT_PAGE_PLACES_H

#include "../Runs/Sources.h"

namespace carl {

/// JSON that cannot end its script element.
std::string embed(const JSON &Value);

/// All of the page's data that names a place in the program, in about \p
/// MaxBytes at most. html/model.js reads it.
JSON placesToJSON(const SiteFigures &Report, const View &How, size_t MaxBytes);

} // namespace carl

#endif // CARL_LIB_REPORT_PAGE_PLACES_H
