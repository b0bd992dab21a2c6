; Accesses with no call between them are appended together: by one call, or in a
; loop by inline code that moves the cursor once.
; Instrumenting twice changes nothing.
; RUN: %opt -passes=carl-instrument,carl-instrument -S %s | FileCheck %s

; A tag is the site times 512, plus 256, 64 for a store, and its size less one.
; CHECK: @__carl_tags = {{.*}} [i32 259, i32 835, i32 1347, i32 1795, i32 2371]
; CHECK: @llvm.global_ctors = {{.*}} i32 0, ptr @__carl_register_module.call
; CHECK: @llvm.global_dtors = {{.*}} i32 0, ptr @__carl_release_module.call

; A call's tag is its number times 512, plus 256 and 131.
; CHECK-LABEL: define void @copy(ptr %from, ptr %to) {
; CHECK-NOT:     {{br |call }}
; CHECK:         call void @__carl.append.aa(ptr @__carl_tags,
; CHECK:         br i1
; CHECK:         call void @__carl.call(i32 387)
; CHECK:         call void @unknown()
; CHECK-NOT:     {{br |call }}
; CHECK:         call void @__carl.append.a(
; CHECK-NEXT:    ret void
define void @copy(ptr %from, ptr %to) memory(readwrite, inaccessiblemem: none) {
  %value = load i32, ptr %from
  store i32 %value, ptr %to
  call void @unknown()
  store i32 0, ptr %to
  ret void
}

; CHECK-LABEL: define void @regular(
; CHECK:         store i32 %value, ptr %to
; CHECK:         [[CURSOR:%.+]] = atomicrmw add {{.*}}, i64 8 syncscope("singlethread")
; CHECK-NOT:     atomicrmw
; CHECK:         phi i64 [ [[CURSOR]],
; CHECK-COUNT-3: store volatile i64
; CHECK-NOT:     store
; CHECK:         call i64 @__carl.flush.2()
define void @regular(ptr %array, ptr %to) {
entry:
  br label %loop
loop:
  %i = phi i64 [ 0, %entry ], [ %next, %loop ]
  %from = getelementptr i32, ptr %array, i64 %i
  %value = load i32, ptr %from
  store i32 %value, ptr %to
  %next = add i64 %i, 1
  %done = icmp eq i64 %next, 100
  br i1 %done, label %exit, label %loop
exit:
  ret void
}

; CHECK-LABEL: define void @foreign(
; CHECK-NOT:     __carl
; CHECK:         ret void
define void @foreign(ptr %counter) {
  store i32 0, ptr %counter, !nosanitize !{}
  ret void
}

declare void @unknown()
