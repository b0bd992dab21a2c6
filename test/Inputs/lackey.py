"""Holds a lackey trace of a leased kernel to the compiler's own trace.

Usage: lackey.py KERNEL-SOURCE POLICY [CLANG-FLAG...]
"""

import json
import sys

from carltest import carl, output

source, policy, *flags = sys.argv[1:]
run = carl(
    "run", "--trace", "--json", "--region=kernel", f"--policy={policy}",
    "--effort=0.1",
    "-o", "kernel", "--", "-O2", "-fno-vectorize", "-fno-slp-vectorize",
    "-fno-unroll-loops", "-fno-builtin", "-gdwarf-4", *flags, source, "-lm",
)
output("valgrind", "--tool=lackey", "--trace-mem=yes", "--log-file=lackey",
       "./kernel")
real = carl("simulate", "lackey", "--format=lackey", "--binary=kernel",
            "--region=kernel", "--json")
results = zip(json.loads(run)["results"], json.loads(real)["results"])
for expected, actual in results:
    print(expected["policy"], expected["misses"], actual["misses"])
    assert abs(actual["misses"] / expected["misses"] - 1) < 0.05
