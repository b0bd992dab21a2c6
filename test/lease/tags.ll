; A site's tag joins the alias scopes that it has, and no !noalias is added.
; RUN: %opt -passes=carl-lease -carl-uniform-lease=77 -S %s | FileCheck %s

target triple = "x86_64-unknown-linux-gnu"

; CHECK:      define void @copy({{.*}} !carl.leases ![[LEASES:[0-9]+]]
; CHECK-NEXT:   load i32, ptr %from, align 4, !alias.scope ![[BOTH:[0-9]+]]{{$}}
; CHECK-NEXT:   store i32 %value, ptr %to, align 4, !alias.scope ![[ONE:[0-9]+]]{{$}}
; CHECK-NEXT:   ret void
; CHECK-DAG:  ![[LEASES]] = {{.*}} i64 77, i64 77, i64 0, i64 0]
; CHECK-DAG:  ![[BOTH]] = !{!{{[0-9]+}}, !{{[0-9]+}}}
; CHECK-DAG:  ![[ONE]] = !{!{{[0-9]+}}}
define void @copy(ptr %from, ptr %to) {
  %value = load i32, ptr %from, !alias.scope !0
  store i32 %value, ptr %to
  ret void
}

!0 = !{!1}
!1 = distinct !{!1, !2}
!2 = distinct !{!2}
