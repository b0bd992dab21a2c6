#!/usr/bin/env bash
# How the files in this folder were made: on x86-64, with the carl of commit
# 6c8de95 first on the path. Its tables have version 3 and no checks. They are
# never made again with a later Carl.
set -euo pipefail
cd "$(dirname "$0")"

compile() { clang-22 -O1 -c rows.c -o $1.o $(carl flags lease "${@:2}"); }
compile compact --static --policy compact --assume n=40
compile scaled --scaled --policy graded
for name in compact scaled; do
  ld.lld-22 -e sum --image-base=0 -Ttext=0x10000 $name.o -o leased
  carl table --json --assume n=40 leased > $name.json
done
rm leased
