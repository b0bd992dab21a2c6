"""The programs, their inputs, and the caches that they are measured in."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ROOT / "benchmarks/programs"
SEEDS = {"train": 1, "test": 2}


@dataclass(frozen=True)
class Program:
    name: str
    # The sizes of the training and the test input, of which one has from 1.5
    # to 2.7 times the other's data. Those of a held-out program were chosen
    # for the length and footprint of a run alone.
    full: tuple[int, int]
    # The same for runs that are short enough to trace with Valgrind.
    short: tuple[int, int]
    # Clang's arguments for a library that is not all headers.
    library: Sequence[str] = ()
    # Nothing in Carl is ever fitted on such a program.
    is_held_out: bool = False

    def compile_command(self) -> list[str]:
        """Builds the program when run in ROOT, given -o and Carl's flags."""
        # The binary holds its sources' names. Were they to depend on where
        # the checkout is, so would the addresses of its data.
        return ["clang++-22", "-O2", "-ffile-compilation-dir=.",
                "-isystem/usr/include/eigen3", "-isystem/usr/share/duktape",
                *self.library,
                str(SOURCES.relative_to(ROOT) / f"{self.name}.cpp")]

    def arguments(self, role: str, short: bool = False) -> list[str]:
        """The input for a role, which is train or test."""
        sizes = dict(zip(SEEDS, self.short if short else self.full))
        return [str(sizes[role]), str(SEEDS[role])]

    def trace_name(self, role: str, short: bool = False) -> str:
        return f"{self.name}{'.short' if short else ''}.{role}.carltrace"


def c_library(folder: str, names: str, *flags: str) -> list[str]:
    """Clang's arguments for the C files of a folder."""
    return [f"-isystem{folder}", "-w", *flags, "-xc",
            *(f"{folder}/{name}.c" for name in names.split()), "-xnone"]


# Debian ships these two as source only inside their bindings to Go and Rust.
LMDB = c_library("/usr/share/gocode/src/github.com/bmatsuo/lmdb-go/lmdb",
                 "mdb midl")
# Left to itself, Lua seeds its hashes from the clock.
LUA = c_library(
    "/usr/share/cargo/registry/lua52-sys-0.1.2/lua/src",
    "lapi lauxlib lcode lctype ldebug ldo ldump lfunc lgc llex lmem lobject "
    "lopcodes lparser lstate lstring ltable ltm lundump lvm lzio",
    "-Dluai_makeseed()=1")
LZMA = c_library("/usr/include/lzma", "LzFind LzmaDec LzmaEnc", "-D_7ZIP_ST")

PROGRAMS = {program.name: program for program in [
    Program("duktape", (2200, 3800), (150, 300),
            ["-xc", "/usr/share/duktape/duktape.c", "-xnone"]),
    Program("image", (720, 1024), (224, 320)),
    Program("sparse-cg", (130, 200), (55, 85)),
    Program("dense-lu", (480, 640), (220, 300)),
    Program("dijkstra", (20000, 40000), (3000, 7000)),
    Program("pagerank", (160000, 100000), (24000, 14000)),
    Program("kd-tree", (120000, 190000), (10000, 22000)),
    Program("json", (6500, 4000), (900, 500)),
    Program("sort-hash", (150000, 400000), (20000, 50000)),
    Program("lmdb", (25000, 50000), (3000, 6000), LMDB, is_held_out=True),
    Program("lzma", (180000, 360000), (30000, 60000), LZMA, is_held_out=True),
    Program("luac", (7000, 4000), (800, 500), LUA, is_held_out=True),
    Program("lattice", (150, 220), (50, 75), is_held_out=True),
    Program("hnsw", (2800, 4800), (500, 900), is_held_out=True),
    Program("voronoi", (40000, 24000), (4000, 2400), is_held_out=True),
]}


SETS = {
    title: [name for name, program in PROGRAMS.items()
            if program.is_held_out == is_held_out]
    for title, is_held_out in [("held-out", True), ("tuned-on", False)]
}

# For each set, four groups of four programs that share a cache. They start
# at evenly spaced places in the set.
MIXES = ["+".join((names * 2)[start:start + 4])
         for names in SETS.values()
         for start in (len(names) * part // 4 for part in range(4))]


def setting(kilobytes: int, has_l2: bool) -> list[str]:
    """A cache of 16 ways, behind an L1 and perhaps an L2 of a quarter of its
    size."""
    return [f"--cache-size={kilobytes}K", "--ways=16", "--upper=48K:12",
            *[f"--upper={kilobytes // 4}K:8"] * has_l2]


def prefetching(has_l2: bool) -> dict[str, list[str]]:
    option = f"--prefetch=next-line,{'stride,' * has_l2}none"
    return {"": [], "-prefetch": [option],
            "-blind": [option, "--blind-prefetches"]}


GRID = {
    f"{size}-l{1 + has_l2}{kind}": setting(kilobytes, has_l2) + options
    for size, kilobytes in [("256K", 256), ("512K", 512), ("1M", 1024),
                            ("2M", 2048)]
    for has_l2 in (False, True)
    for kind, options in prefetching(has_l2).items()
}

MAIN = GRID["2M-l2-prefetch"]

CACHES = {
    "main": MAIN,
    "4M": ["--cache-size=4M", *MAIN[1:]],
    # Each cache of main has an eighth of its size, as the short inputs do.
    "eighth": ["--cache-size=256K", "--ways=16", "--upper=6K:12",
               "--upper=64K:8", *prefetching(has_l2=True)["-blind"]],
    "32K": ["--cache-size=32K", "--ways=8"],
    "256K": ["--cache-size=256K", "--ways=16", "--upper=32K:8"],
    "2M": ["--cache-size=2M", "--ways=16", "--upper=32K:8"],
    **GRID,
}
