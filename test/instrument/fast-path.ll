; Accesses with no call between them share one test and one load of the clock,
; and are recorded inline. Instrumenting twice changes nothing.
; RUN: %opt -passes=carl-instrument,carl-instrument -S %s | FileCheck %s

; CHECK: @llvm.global_ctors = {{.*}} i32 0, ptr @__carl_register_module.call
; CHECK: @llvm.global_dtors = {{.*}} i32 0, ptr @__carl_release_module.call

; CHECK-LABEL: define void @copy(ptr %from, ptr %to) {
; CHECK-NEXT:    load i32, ptr %from
; CHECK-NEXT:    store i32 %value, ptr %to
; CHECK-NEXT:    load atomic i32, ptr @__carl_recording
; CHECK-NOT:     @__carl_recording
; CHECK:       carl.slow{{[0-9]*}}:
; CHECK-NEXT:    call i64 @__carl_access({{.*}}, i64 4)
; CHECK:       carl.slow{{[0-9]*}}:
; CHECK-NEXT:    call i64 @__carl_access({{.*}}, i64 4)
; CHECK-NOT:     @__carl_access
; CHECK:         call void @unknown()
; CHECK-NEXT:    store i32 0, ptr %to
; CHECK-NEXT:    load atomic i32, ptr @__carl_recording
define void @copy(ptr %from, ptr %to) memory(readwrite, inaccessiblemem: none) {
  %value = load i32, ptr %from
  store i32 %value, ptr %to
  call void @unknown()
  store i32 0, ptr %to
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
