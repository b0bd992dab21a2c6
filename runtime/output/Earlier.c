/*===- Earlier.c - What objects of earlier releases refer to --------------===*\
|*
|* With these, such an object links, and is refused by name when it registers.
|* Its code finds recording off, or calls a function that does nothing.
|*
\*===----------------------------------------------------------------------===*/

#include "../system/System.h"

#pragma GCC visibility push(default)

int32_t __carl_recording, __carl_tracing;
intptr_t __carl_thread_offset;

__attribute__((used)) static void ignoreCall(void) {}

#define CARL_IGNORE(Name) void Name(void) __attribute__((alias("ignoreCall")))
CARL_IGNORE(__carl_access);
CARL_IGNORE(__carl_access_group);
CARL_IGNORE(__carl_access_lanes);
CARL_IGNORE(__carl_find_slots);
CARL_IGNORE(__carl_record1);
CARL_IGNORE(__carl_record2);
CARL_IGNORE(__carl_record3);
CARL_IGNORE(__carl_record4);
CARL_IGNORE(__carl_record_range);

#pragma GCC visibility pop
