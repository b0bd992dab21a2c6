"""The parts of benchmarks/speed that measure the plugin and what it emits."""

import os
import statistics
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from bench import Bench, Subject, kernel_subject
from suite import assumption, output, sizes_of
from timing import Row, seconds


def section_sizes(binary: Path) -> dict[str, int]:
    rows = (line.split() for line in output("size", "-A", binary).splitlines())
    return {row[0]: int(row[1]) for row in rows
            if len(row) == 3 and row[1].isdigit()}


def added_seconds(subject: Subject, flags: list[str]) -> float:
    """What the flags add to a compile, which noise must not make negative."""
    command = [*subject.compile_command, "-c", "-o", os.devnull]
    return max(seconds(*command, *flags, repeats=1)
               - seconds(*command, repeats=1), 0.001)


def compiling(bench: Bench) -> Iterator[Row]:
    for work, kind in (("for profiling", "instrument"),
                       ("from a profile", "lease")):
        yield from bench.rows(
            f"Compiling {work} over a plain compile",
            lambda s: bench.build(s, kind)[1] / bench.build(s, "plain")[1],
            "programs", "kernels")


def size(bench: Bench) -> Iterator[Row]:
    source = bench.folder / "empty.c"
    source.write_text("int main(void) { return 0; }\n")
    empty = Subject("empty", "", ("clang-22", "-O2", source))

    def code(subject: Subject, kind: str) -> int:
        return section_sizes(bench.build(subject, kind)[0])[".text"]

    def instrumented(subject: Subject) -> float:
        runtime = code(empty, "instrument") - code(empty, "plain")
        return (code(subject, "instrument") - runtime) / code(subject, "plain")

    def table(subject: Subject) -> float:
        sizes = section_sizes(bench.build(subject, "lease")[0])
        return sum(size for name, size in sizes.items()
                   if name.startswith("carl_")) / sizes[".text"]

    yield from bench.rows("Instrumented code, less the runtime, over plain",
                          instrumented, "programs")
    yield from bench.rows("The table over the code", table, "programs",
                          "kernels")


def static(bench: Bench) -> Iterator[Row]:
    def added(subject: Subject) -> float:
        large = replace(kernel_subject(subject.name, "large"),
                        name=f"{subject.name}.large")
        sizes = sizes_of(bench.build(large, "plain")[0])
        return added_seconds(large, bench.flags(
            "lease", "--static", "--region=kernel", assumption(sizes)))

    for row in bench.rows("Seconds that static analysis adds, large dataset",
                          added, "kernels"):
        yield row
        yield Row("  their arithmetic mean",
                  {"mean": statistics.mean(row.values.values())})


def scaled(bench: Bench) -> Iterator[Row]:
    def instructions(subject: Subject, function: str) -> int:
        """Counted, since they take too little time to measure."""
        counts = bench.path(subject, "callgrind")
        output("valgrind", "--tool=callgrind",
               f"--callgrind-out-file={counts}",
               f"--toggle-collect={function}",
               *bench.command(subject, "scaled"))
        return int(counts.read_text().split("totals:")[1])

    yield from bench.rows(
        "Seconds that --scaled adds to a compile",
        lambda s: added_seconds(s, bench.flags("lease", "--scaled")),
        "kernels")
    for row in bench.rows("Instructions that work out the leases",
                          lambda s: instructions(s, "__carl_update*"),
                          "kernels"):
        work = row.values
        whole = bench.each(lambda s: instructions(s, "kernel"), "kernels")
        yield row
        yield Row("  as a percentage of the kernel's",
                  {name: 100 * work[name] / whole[name] for name in work})
        yield Row("  and of all the kernels' together",
                  {"all": 100 * sum(work.values()) / sum(whole.values())})
