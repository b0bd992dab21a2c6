"""The parts of benchmarks/speed that measure a program as it is profiled."""

import json
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from bench import ROUNDS, Bench, Subject
from suite import output
from timing import Row, peak_megabytes, processor_time, seconds

SAMPLE_RATE = 64


def recorder_megabytes(bench: Bench, subject: Subject) -> float:
    return peak_megabytes(*bench.command(subject, "instrument"),
                          env={"CARL_PROFILE_FILE": os.devnull})


def beside_peer(bench: Bench, work: str, rate: int,
                *groups: str) -> Iterator[Row]:
    def ratio(subject: Subject) -> float:
        assert bench.peer
        return (bench.peer.time_recording(subject, rate)
                / bench.time_recording(subject, rate))

    if bench.peer:
        yield from bench.rows(f"{work}, the peer's time over ours", ratio,
                              *groups)


def profiling(bench: Bench) -> Iterator[Row]:
    groups = "programs", "held-out", "loops", "kernels"
    yield from bench.rows(
        "Cachegrind's time over profiling's",
        lambda s: bench.cachegrind(s)[1] / bench.record(s)[1], *groups)
    yield from beside_peer(bench, "Profiling", 1, *groups)


def tracing(bench: Bench) -> Iterator[Row]:
    yield from bench.rows(
        "Writing a trace too, time over profiling's",
        lambda s: bench.time_recording(s, trace=bench.path(s, "timed"))
        / bench.time_recording(s), "programs")


def memprof(bench: Bench) -> Iterator[Row]:
    env = {"MEMPROF_OPTIONS": f"log_path={bench.folder}/memprof"}
    yield from bench.rows(
        "Profiling's time over -fmemory-profile's",
        lambda s: bench.record(s)[1]
        / seconds(*bench.command(s, "memprof"), env=env,
                  clock=processor_time), "kernels")


def sampling(bench: Bench) -> Iterator[Row]:
    work = f"Sampling 1 in {SAMPLE_RATE}"
    yield from bench.rows(
        f"{work}, time over the plain binary's",
        lambda s: bench.record(s, SAMPLE_RATE)[1]
        / seconds(*bench.command(s, "plain"), clock=processor_time), "kernels")
    yield from bench.rows(
        f"{work}, time over exact profiling's",
        lambda s: bench.time_recording(s, SAMPLE_RATE)
        / bench.time_recording(s), "programs", "kernels")
    yield from beside_peer(bench, work, SAMPLE_RATE, "programs", "kernels")


def accuracy(bench: Bench) -> Iterator[Row]:
    def misses(subject: Subject, profile: Path) -> float:
        leases = bench.path(subject, "json")
        output(bench.carl, "assign", profile, "--json", "-o", leases)
        return float(json.loads(output(
            bench.carl, "simulate", bench.trace(subject), "--leases", leases,
            "--policy=table", "--json"))["results"][0]["misses"])

    yield from bench.rows(
        "Misses with sampled leases over those with exact ones",
        lambda s: misses(s, bench.record(s, SAMPLE_RATE)[0])
        / misses(s, bench.record(s)[0]), "kernels")


def memory(bench: Bench) -> Iterator[Row]:
    yield from bench.rows(
        "Megabytes that the recorder adds",
        lambda s: recorder_megabytes(bench, s)
        - peak_megabytes(*bench.command(s, "plain")), "kernels")


def growth(bench: Bench) -> Iterator[Row]:
    def longer(subject: Subject) -> Subject:
        return replace(subject, name=f"{subject.name}.long",
                       arguments=(subject.name, str(10 * ROUNDS)))

    def per_access(bench: Bench, subject: Subject) -> float:
        return bench.record(subject)[1] / bench.accesses(subject)

    for work, measure in (("Time for each access", per_access),
                          ("Peak memory", recorder_megabytes)):
        yield from bench.rows(
            f"{work} in a run ten times as long over the short one's",
            lambda s: measure(bench, longer(s)) / measure(bench, s), "loops")
