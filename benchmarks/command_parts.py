"""The parts of benchmarks/speed that measure the carl command."""

import json
import random
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from statistics import fmean

from bench import ROUNDS, WIDE, Bench, Subject
from catalog import ROOT, SEEDS
from suite import Word, output
from timing import Row, peak_megabytes, seconds

# Its test run makes 20 million accesses.
REPORTED = "pagerank"
# At these sizes each makes about 100 million.
LONG_SIZES = {"duktape": 5700, "sort-hash": 1050000}

LIVE_SAMPLE_RATE = 16
# The loop that is run live for billions of accesses.
LIVE_GROWN = "all-pairs"

# The program with many sites.
FUNCTIONS = 200
STORES = 100
TABLE_LINES = 65536
WIDE_ROUNDS = 2500

# Each pair in examples/, and the argument that it is timed with.
EXAMPLES = {"interchange": 300, "tiling": 50, "fusion": 200, "padding": 1000,
            "fields": 200, "prefetch": 5, "sharing": 20}


def assign(bench: Bench) -> Iterator[Row]:
    def slower(profile: Path) -> float:
        return 1000 * max(seconds(bench.carl, "assign", profile, "--json",
                                  f"--policy={policy}")
                          for policy in ("carl", "prl"))

    work = "Milliseconds for carl assign with the slower of CARL and PRL"
    yield from bench.rows(work, lambda s: slower(bench.record(s)[0]),
                          "kernels")
    if WIDE in bench.subjects:
        dice = random.Random(1)
        trace, profile = bench.path(WIDE, "txt"), bench.path(WIDE, "merged")
        trace.write_text("".join(
            f"{access // 20:x} {64 * int(dice.expovariate(.01)):x}\n"
            for access in range(2000000)))
        output(bench.carl, "merge", "--format=text", trace, "-o", profile)
        yield Row(f"{work}, 100,000 sites", {WIDE.name: slower(profile)})


def simulating(bench: Bench) -> Iterator[Row]:
    def simulate(subject: Subject, *options: str) -> list[Word]:
        return [bench.carl, "simulate", bench.trace(subject), *options]

    prl = "--policy=prl", "--ways=8"
    yield from bench.rows(
        "Simulating LRU over Cachegrind's time",
        lambda s: seconds(*simulate(s, "--policy=lru"))
        / bench.cachegrind(s)[0], "programs")
    yield from bench.rows(
        "Training and simulating PRL with 8 ways over LRU's time",
        lambda s: seconds(*simulate(s, *prl), repeats=1)
        / seconds(*simulate(s, "--policy=lru", "--ways=8")), "programs")
    yield from bench.rows(
        "  its megabytes in a 1M cache",
        lambda s: peak_megabytes(*simulate(s, *prl, "--cache-size=1M")),
        "programs")


def live(bench: Bench) -> Iterator[Row]:
    def run(subject: Subject, *options: str) -> list[Word]:
        caches = (["--machine=host"] if "explain" in options
                  else ["--cache-size=48K", "--ways=12"])
        return [bench.carl, *options, "--live", *caches, "--",
                *bench.command(subject, "instrument")]

    @cache
    def explained(subject: Subject, *options: str) -> tuple[int, object]:
        result = json.loads(output(*run(subject, "explain", "--json",
                                        *options)))
        return result["misses"], [(each["kind"], each["file"], each["line"])
                                  for each in result["findings"][:1]]

    groups = "programs", "held-out"
    sample = f"--sample={LIVE_SAMPLE_RATE}"
    for words in (("simulate", "--policy=lru"), ("explain",),
                  ("explain", sample)):
        yield from bench.rows(
            f"Cachegrind's elapsed time over that of {' '.join(words)} --live",
            lambda s: bench.cachegrind(s)[0] / seconds(*run(s, *words)),
            *groups)
    yield from bench.rows(
        "  its estimate of the misses over the true count",
        lambda s: explained(s, sample)[0] / explained(s)[0], *groups)
    if same := [explained(s, sample)[1] == explained(s)[1]
                for s in bench.subjects if s.group in groups]:
        yield Row("  programs whose first finding is the same",
                  {"all": sum(same)})

    for subject in bench.subjects:
        if subject.name != LIVE_GROWN:
            continue
        rounds = ROUNDS * 4 * 10**8 // bench.accesses(subject)
        short, long = (peak_megabytes(*run(
            replace(subject, arguments=(subject.name, str(count))), "explain"))
            for count in (rounds, 10 * rounds))
        yield Row("Peak memory of explain --live, 4 billion accesses over 400 "
                  "million", {subject.name: long / short})


def on_trace(bench: Bench, command: str, subject: Subject) -> list[Word]:
    words: list[Word] = [bench.carl, command, bench.trace(subject)]
    if command in ("merge", "report"):
        words += "-o", bench.path(subject, command)
    return words


def report(bench: Bench) -> Iterator[Row]:
    def time(build: Bench, command: str, subject: Subject) -> float:
        return seconds(*on_trace(build, command, subject), repeats=1)

    def speed(command: str, subject: Subject) -> float:
        ours = time(bench, command, subject)
        if bench.peer:
            # It records a trace of its own, since it may not read ours.
            return time(bench.peer, command, subject) / ours
        return bench.accesses(subject) / 1e6 / ours

    for subject in bench.subjects:
        if subject.name == REPORTED:
            yield Row("Seconds for the HTML report of 20 million accesses",
                      {subject.name: time(bench, "report", subject)})

    long = {s.name: replace(s, name=f"{s.name}.long", arguments=(
                str(LONG_SIZES[s.name]), str(SEEDS["test"])))
            for s in bench.subjects if s.name in LONG_SIZES}
    unit = ("the peer's time over ours" if bench.peer
            else "millions of accesses a second")
    for command in ("report", "curve") if long else ():
        yield Row(f"carl {command} on a long trace, {unit}",
                  {name: speed(command, long[name]) for name in long})


def estimates(bench: Bench) -> Iterator[Row]:
    """Compares the curves that the page estimates with those of carl curve."""
    errors: dict[str, list[float]] = {}
    for subject in bench.subjects:
        if subject.group != "programs":
            continue
        text = output(bench.carl, "report", bench.trace(subject), "-o", "-")
        page = json.loads(re.findall(r'\{.*"sizes":.*\}', text)[0])
        exact = json.loads(output(
            bench.carl, "curve", bench.trace(subject), "--json",
            "--blocks=" + ",".join(map(str, page["sizes"]))))["points"]
        for curve in page.get("sampled", ()):
            errors.setdefault(curve, []).extend(
                100 * abs(ratio - point[curve])
                for ratio, point in zip(page["curves"][curve], exact)
                if ratio is not None)
    for curve, each in errors.items():
        yield Row(f"Percentage points of error in the page's {curve}, mean",
                  {curve: fmean(each)})
        yield Row("  at the worst program and size", {curve: max(each)})


def wide_program() -> str:
    dice = random.Random(1)
    lines = [f"static _Alignas(64) volatile char Table[{TABLE_LINES}][64];"]
    for function in range(FUNCTIONS):
        lines += [f"__attribute__((noinline)) void store{function}(void) {{",
                  *(f"  Table[{dice.randrange(TABLE_LINES)}][0] = 1;"
                    for _ in range(STORES)),
                  "}"]
    lines += ["int main(void) {",
              f"  for (int Round = 0; Round < {WIDE_ROUNDS}; ++Round) {{",
              *(f"    store{function}();" for function in range(FUNCTIONS)),
              "  }",
              "}\n"]
    return "\n".join(lines)


def sites(bench: Bench) -> Iterator[Row]:
    if WIDE not in bench.subjects:
        return
    source = bench.path(WIDE, "c")
    source.write_text(wide_program())
    subject = replace(WIDE, compile_command=("clang-22", "-O2", source))
    for command in ("show", "assign", "merge", "simulate", "curve", "explain",
                    "report"):
        peak = peak_megabytes(*on_trace(bench, command, subject))
        yield Row(f"Peak megabytes of carl {command} with "
                  f"{FUNCTIONS * STORES:,} sites", {WIDE.name: peak})


def examples(bench: Bench) -> Iterator[Row]:
    def build(name: str, *flags: str) -> Path:
        output("clang-22", "-O2", *flags, ROOT / f"examples/{name}.c",
               "-o", bench.folder / name)
        return bench.folder / name

    for name, size in EXAMPLES.items():
        before, after = (seconds(build(f"{name}-{side}"), str(size))
                         for side in ("before", "after"))
        findings = json.loads(output(
            bench.carl, "explain", "--live", "--machine=host", "--json", "--",
            build(f"{name}-before", *bench.flags("instrument"))))["findings"]
        kind = findings[0]["kind"] if findings else "none"
        yield Row(f"Speed-up of the example {name}, whose first finding is "
                  f"{kind}", {name: before / after})
