; Each form of access ticks once for each line that it touches. The expected
; intervals are counted by hand from the times in the comments.
; RUN: %opt -passes=carl-instrument %s -o %t.bc
; RUN: %clang -w %t.bc %rt -o %t
; RUN: env CARL_PROFILE_FILE=%t.carlprof %t
; RUN: %histograms %t.carlprof | FileCheck --match-full-lines %s

@data = global [8 x [64 x i8]] zeroinitializer, align 64

; CHECK: 16 accesses
define i32 @main() {
  %end0 = getelementptr i8, ptr @data, i64 56
  %line1 = getelementptr i8, ptr @data, i64 64
  %line2 = getelementptr i8, ptr @data, i64 128

  ; Times 0 to 2: lines 0, 1, 2.
  ; CHECK-NEXT: main store: 3x2 4x1 never=0
  call void @llvm.memset(ptr @data, i8 0, i64 129, i1 false)
  call void @nothing()

  ; Times 3 and 4: lines 0 and 1.
  ; CHECK-NEXT: main load: 1x1 5x1 never=0
  %straddle = load <4 x i32>, ptr %end0, align 4

  ; Time 5: line 1.
  ; CHECK-NEXT: main store: 4x1 never=0
  %old = atomicrmw add ptr %line1, i32 1 seq_cst

  ; Time 6: line 2.
  ; CHECK-NEXT: main store: 1x1 never=0
  %pair = cmpxchg ptr %line2, i32 0, i32 1 seq_cst seq_cst

  ; Times 7 and 8: lines 2 and 0. Line 2 comes twice, and line 3 is masked off.
  ; CHECK-NEXT: main load: 2x1 7x1 never=0
  %pointers = getelementptr i8, ptr @data, <4 x i64> <i64 128, i64 192, i64 0, i64 132>
  %gathered = call <4 x i32> @llvm.masked.gather(<4 x ptr> align 4 %pointers, <4 x i1> <i1 1, i1 0, i1 1, i1 1>, <4 x i32> poison)

  ; Time 9: line 1, for the lanes in line 0 are masked off.
  ; CHECK-NEXT: main store: 3x1 never=0
  call void @llvm.masked.store(<4 x i32> %straddle, ptr align 4 %end0, <4 x i1> <i1 0, i1 0, i1 1, i1 1>)

  ; Time 10: line 0, which holds both of the packed lanes.
  ; CHECK-NEXT: main store: 1x1 never=0
  call void @llvm.masked.compressstore(<4 x i32> %gathered, ptr %end0, <4 x i1> <i1 0, i1 0, i1 1, i1 1>)

  ; Times 11 and 12: lines 0 and 1. Times 13 and 14: lines 3 and 2 follow.
  ; CHECK-NEXT: main load: never=2
  ; CHECK-NEXT: main store: 2x1 never=0
  %line3 = getelementptr i8, ptr @data, i64 192
  call void @llvm.memcpy(ptr %line3, ptr %end0, i64 16, i1 false)
  ; CHECK-NEXT: main load: never=1
  %last2 = load volatile i8, ptr %line2

  ; No bytes, no tick.
  call void @llvm.memset(ptr @data, i8 0, i64 0, i1 false)

  ; Time 15: line 3.
  ; CHECK-NEXT: main store: never=1
  store atomic i32 0, ptr %line3 release, align 4
  ret i32 0
}

define void @nothing() {
  ret void
}
