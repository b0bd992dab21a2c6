"""Timing commands, and printing ratios."""

import os
import resource
import statistics
import subprocess
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from suite import Failure, Word


def processor_time() -> float:
    """Of all the commands that have ended so far."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def seconds(*command: Word, env: Mapping[str, str] | None = None,
            repeats: int = 3,
            clock: Callable[[], float] = time.perf_counter) -> float:
    """The least time of a few runs, or of one if it is long."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < 2:
        start = clock()
        done = subprocess.run(command, env={**os.environ, **(env or {})},
                              stdout=subprocess.DEVNULL,
                              stderr=subprocess.PIPE, text=True)
        times.append(clock() - start)
        if done.returncode:
            raise Failure(f"{command[0]} failed: {done.stderr.strip()}")
    return min(times)


def peak_megabytes(*command: Word,
                   env: Mapping[str, str] | None = None) -> float:
    # A child of this process would start from this process's own peak.
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command],
                          env={**os.environ, **(env or {})}, text=True,
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    if done.returncode:
        raise Failure(f"{command[0]} failed: {done.stderr.splitlines()[0]}")
    return int(done.stderr.split()[-1]) / 1024


@dataclass(frozen=True)
class Row:
    work: str
    values: Mapping[str, float]

    def __str__(self) -> str:
        values = self.values
        mean = (statistics.geometric_mean(values.values())
                if all(values.values()) else 0)
        text = f"{mean:.2f}"
        if len(values) > 1:
            least = min(values, key=values.__getitem__)
            most = max(values, key=values.__getitem__)
            text += (f" (from {values[least]:.2f} for {least}"
                     f" to {values[most]:.2f} for {most})")
        return f"{self.work}: {text}"
