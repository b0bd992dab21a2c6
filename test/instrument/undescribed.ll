; What cannot be recorded is not passed over in silence.
; RUN: %opt -passes=carl-instrument -disable-output %s 2>&1 | FileCheck %s
; CHECK: warning: carl: {{.*}}: the accesses of 3 instruction(s) will not be recorded, the first being load in 'segment'

define i32 @segment(ptr addrspace(257) %p) {
  %value = load i32, ptr addrspace(257) %p
  ret i32 %value
}

define <vscale x 4 x i32> @first_faulting(ptr %p, <vscale x 4 x i1> %mask) {
  %value = call <vscale x 4 x i32> @llvm.aarch64.sve.ldff1(<vscale x 4 x i1> %mask, ptr %p)
  ret <vscale x 4 x i32> %value
}

define <vscale x 2 x i64> @no_pointer(<vscale x 2 x i64> %p, <vscale x 2 x i1> %mask) {
  %value = call <vscale x 2 x i64> @llvm.aarch64.sve.ld1.gather.scalar.offset(<vscale x 2 x i1> %mask, <vscale x 2 x i64> %p, i64 0)
  ret <vscale x 2 x i64> %value
}
