#!/usr/bin/env bash
# How the files in this folder were made from grid.c: on x86-64, with the carl
# of commit d8f73b5 first on the path. That is the second release, although it
# prints 0.1.0 as its version. They are never made again with a later Carl.
set -euo pipefail
cd "$(dirname "$0")"
compile=(clang-22 -O1 -g "-ffile-prefix-map=$PWD=." grid.c)
link=(ld.lld-22 -e main --image-base=0 -Ttext=0x10000)
cache=(--cache-blocks 16)

# All are of version 2 but leases.json, which has nothing that needs it.
"${compile[@]}" $(carl flags instrument --region work) -o recorded
CARL_PROFILE_FILE=grid.carlprof CARL_TRACE_FILE=grid.carltrace ./recorded
carl assign --json --policy shel "${cache[@]}" grid.carlprof -o leases.json
carl assign --json --expired oldest "${cache[@]}" grid.carlprof -o oldest.json
carl assign --json --policy graded "${cache[@]}" grid.carlprof -o graded.json
"${compile[@]}" $(carl flags lease --leases leases.json) -c -o grid.o
for name in oldest graded; do
  "${compile[@]}" $(carl flags lease --leases $name.json) -c -o $name.o
done

# What the release itself read from them.
"${link[@]}" grid.o -o leased
carl table --json leased > table.json
carl show --json --intervals 0 grid.carlprof > show.json
carl assign --json --policy prl "${cache[@]}" grid.carlprof -o prl.json
carl simulate --json --policy lru,opt "${cache[@]}" grid.carltrace > misses.json
for name in oldest graded; do
  "${link[@]}" $name.o -o leased
  carl table --json leased > $name-table.json
  carl simulate --json --policy table --leases $name.json grid.carltrace \
    > $name-misses.json
done
rm recorded leased
