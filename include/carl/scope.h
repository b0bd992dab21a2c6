/*===- scope.h - Marking and following scopes ---------------------*- C -*-===*/

#ifndef CARL_SCOPE_H
#define CARL_SCOPE_H

/* From here until another scope is entered, the run is in scope `number`, a
   constant from 1 to 65535. The loop nests of a function that has a marker are
   not scopes of their own. Without the plugin it emits no instruction. */
#define carl_scope(number)                                                     \
  do {                                                                         \
    (void)sizeof(char[(number) >= 1 && (number) <= 65535 ? 1 : -1]);           \
    __asm__ __volatile__(CARL_SCOPE_MARKER : : "i"(number) : "memory");        \
  } while (0)

#define CARL_SCOPE_MARKER "/* carl_scope */"

#ifdef __cplusplus
extern "C" {
#endif

/* A program whose leases have scopes calls this as it enters each, with the
   number that the scope has in the lease table. The compiler supplies a weak
   definition that does nothing; firmware defines its own to load the table. */
void carl_enter_scope(unsigned scope);

#ifdef __cplusplus
}
#endif

#endif /* CARL_SCOPE_H */
