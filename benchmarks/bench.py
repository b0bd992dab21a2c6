"""What benchmarks/speed measures, and the steps that its parts share."""

import json
import os
import shlex
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from catalog import PROGRAMS
from suite import KERNELS, SCALAR_FLAGS, Kernel, Word, output
from timing import Row, processor_time, seconds

LOOPS = ("sparse-product", "histogram", "mesh-edges", "butterflies",
         "transpose", "all-pairs")
ROUNDS = 50


@dataclass(frozen=True)
class Subject:
    name: str
    group: str
    compile_command: tuple[Word, ...] = ()
    arguments: tuple[str, ...] = ()


# It stands for the inputs with many sites, which their parts generate.
WIDE = Subject("wide", "generated")


def kernel_subject(name: str, dataset: str) -> Subject:
    kernel = Kernel(name, dataset, "float", SCALAR_FLAGS.split())
    return Subject(name, "kernels", ("clang-22", *kernel.arguments(), "-lm"))


def all_subjects(dataset: str) -> list[Subject]:
    loops = ("clang-22", "-O2", "benchmarks/loops/loops.c")
    return [
        *(Subject(name, "held-out" if program.is_held_out else "programs",
                  tuple(program.compile_command()),
                  tuple(program.arguments("test")))
          for name, program in PROGRAMS.items()),
        *(Subject(name, "loops", loops, (name, str(ROUNDS)))
          for name in LOOPS),
        *(kernel_subject(name, dataset) for name in KERNELS),
        WIDE,
    ]


class Bench:
    """One build of Carl at work. Each step is done once, and its time is kept
    for the rows to use."""

    def __init__(self, subjects: Sequence[Subject], folder: Path, carl: Word,
                 peer: "Bench | None" = None):
        self.subjects = subjects
        self.folder = folder
        self.carl = carl
        self.peer = peer
        folder.mkdir()

    def path(self, subject: Subject, suffix: str) -> Path:
        return self.folder / f"{subject.name}.{suffix}"

    def flags(self, *words: str) -> list[str]:
        return shlex.split(output(self.carl, "flags", *words))

    @cache
    def build(self, subject: Subject, kind: str) -> tuple[Path, float]:
        """The kind is plain, memprof, instrument, lease or scaled."""
        if kind == "lease":
            flags = self.flags(kind, f"--profile={self.record(subject)[0]}")
        elif kind == "scaled":
            flags = self.flags("lease", "--scaled")
        elif kind == "instrument":
            flags = self.flags(kind)
        else:
            flags = ["-fmemory-profile"] if kind == "memprof" else []
        binary = self.path(subject, kind)
        return binary, seconds(*subject.compile_command, *flags, "-o", binary)

    def command(self, subject: Subject, kind: str) -> list[Word]:
        return [self.build(subject, kind)[0], *subject.arguments]

    def time_recording(self, subject: Subject, rate: int = 1,
                       trace: Word = "") -> float:
        """In processor time. It is measured anew each time, so that two rivals
        can find the machine equally busy."""
        profile = self.path(subject, f"{rate}.carlprof")
        return seconds(*self.command(subject, "instrument"),
                       env={"CARL_PROFILE_FILE": str(profile),
                            "CARL_SAMPLE_RATE": str(rate),
                            "CARL_TRACE_FILE": str(trace)},
                       clock=processor_time)

    @cache
    def record(self, subject: Subject, rate: int = 1) -> tuple[Path, float]:
        """Profiles one access in every `rate`."""
        return (self.path(subject, f"{rate}.carlprof"),
                self.time_recording(subject, rate))

    def accesses(self, subject: Subject) -> int:
        shown = output(self.carl, "show", self.record(subject)[0], "--json")
        return int(json.loads(shown)["accesses"])

    @cache
    def trace(self, subject: Subject) -> Path:
        trace = self.path(subject, "carltrace")
        output(*self.command(subject, "instrument"),
               env={"CARL_PROFILE_FILE": os.devnull,
                    "CARL_TRACE_FILE": str(trace)})
        return trace

    @cache
    def cachegrind(self, subject: Subject) -> tuple[float, float]:
        """Its elapsed time, and its processor time."""
        command = self.command(subject, "plain")
        start = time.perf_counter()
        used = seconds("valgrind", "--tool=cachegrind", "--cache-sim=yes",
                       f"--cachegrind-out-file={os.devnull}", *command,
                       repeats=1, clock=processor_time)
        return time.perf_counter() - start, used

    def each(self, measure: Callable[[Subject], float],
             group: str) -> dict[str, float]:
        return {subject.name: measure(subject) for subject in self.subjects
                if subject.group == group}

    def rows(self, work: str, measure: Callable[[Subject], float],
             *groups: str) -> Iterator[Row]:
        for group in groups:
            if values := self.each(measure, group):
                yield Row(f"{work}, {group}", values)
