"""Builds a test's program at several levels, and explains its functions."""

import json
import pathlib
import shlex

from carltest import carl, output

CACHE = "--cache-size=32K", "--ways=8"
MACHINE = ("--machine=32K:8,256K:8,2M:16",)


def builds(source, *flags):
    """Scalar code, vectors, and where the processor has them wide vectors."""
    levels = [["-O1"], ["-O2"]]
    if "avx2" in pathlib.Path("/proc/cpuinfo").read_text().split():
        levels.append(["-O3", "-mavx2", "-mfma"])
    recording = shlex.split(carl("flags", "instrument", "--region=work*"))
    for level in levels:
        program = f"./program{level[0]}"
        output("clang++" if source.endswith("pp") else "clang", *level, *flags,
               source, *recording, "-o", program)
        print(program)
        yield program


def explain(program, case, caches=CACHE):
    print(" ", case)
    return json.loads(carl("explain", "--json", "--live", *caches, "--",
                           program, case))


def line_of(source, mark):
    """The number of the line that ends in the comment `mark`."""
    lines = pathlib.Path(source).read_text().splitlines()
    [number] = [index + 1 for index, line in enumerate(lines)
                if line.endswith(f"// {mark}")]
    return number


def expect(finding, **wanted):
    """A pair of numbers stands for the range between them."""
    for key, value in wanted.items():
        found = finding.get(key)
        assert (value[0] <= found <= value[1] if isinstance(value, tuple)
                else found == value), (key, found, value, finding)


def changes(result, key=None):
    """The changes that are advised, or those under `key` of each finding."""
    return [each["change"] for finding in result["findings"]
            for each in (finding.get(key, []) if key else [finding])
            if each["change"] != "none"]
