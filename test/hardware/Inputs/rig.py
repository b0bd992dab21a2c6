"""What the hardware's tests share. Each new shape of cache takes seconds to
build, so they keep to a few."""

import json
import pathlib
import subprocess
import sys

from carltest import carl, output

ROOT = pathlib.Path(__file__).resolve().parents[3]
sys.path += [str(ROOT / "hardware"), str(ROOT / "polybench")]

SIZES = ["--table-rows=32", "--dual-leases=16", "--scopes=8",
         "--lease-bits=20"]
ONE_SET = ["--cache-blocks=8"]
THREE_WAYS = ["--cache-blocks=12", "--ways=3"]


def run(*words):
    return json.loads(output(ROOT / "hardware/run", "--json", *words))


def refusal(*words, status=1):
    done = subprocess.run([ROOT / "hardware/run", *words], text=True,
                          capture_output=True)
    assert (done.returncode, done.stdout) == (status, ""), done
    assert status == 2 or done.stderr.count("\n") == 1, done
    return done.stderr


def agree(*words, sizes=SIZES):
    """hardware/run compares each request with the simulator. This also holds
    the hardware's counters to what carl simulate prints."""
    got = run(*words, *sizes, "--policy=table", "--latency=2", "--stalls=10")
    wanted = json.loads(
        carl("simulate", "--json", *words, "--policy=table,lru"))
    assert got["accesses"] == wanted["accesses"]
    for mine, theirs in zip([got, got["lru"]], wanted["results"]):
        assert mine["matches_simulator"]
        for key in "misses", "fetches", "write_backs":
            assert mine[key] == theirs[key], (words, key, mine, theirs)
    assert got["misses"] != got["lru"]["misses"], (words, got)
    return got
