"""What benchmarks/run measured, as JSON, CSV or tables.

In the JSON, "caches" has an entry for each cache, with its "options", its
"programs" as {program: {policy: misses}}, and the "geometric_means" of the
misses relative to LRU's. "fetches" and "fetch_means" are the same for fetches,
and "sets" has both means for each set. The top level repeats all these for the
last cache, whose name is in "cache". "accesses" has the length of each test
run. With --champsim that is in instructions, and "speeds" and "speed_means"
give the instructions for each million cycles.
"""

import argparse
import csv
import json
import sys
from dataclasses import dataclass
from typing import Any

from catalog import CACHES, PROGRAMS, SETS
from tables import Misses, means_of, print_table

# For each count that carl gives, the keys of its table and of its means.
KEYS = {"misses": ("programs", "geometric_means"),
        "fetches": ("fetches", "fetch_means")}
CHAMPSIM_KEYS = {**KEYS, "speed": ("speeds", "speed_means")}


@dataclass
class Outcome:
    """What the test run of one program or mix gave."""
    accesses: int
    # By cache and policy, an element of carl's "results".
    results: dict[tuple[str, str], dict[str, Any]]


def by_set(counts: Misses) -> dict[str, Misses]:
    """A mix is held out only if all of its programs are."""
    sets: dict[str, Misses] = {title: {} for title in SETS}
    for name, row in counts.items():
        held = all(PROGRAMS[each].is_held_out for each in name.split("+"))
        sets["held-out" if held else "tuned-on"][name] = row
    return {title: rows for title, rows in sets.items() if rows}


def describe(outcomes: dict[str, Outcome],
             options: argparse.Namespace) -> dict[str, Any]:
    """The results, as --json prints them."""
    caches = {}
    keys = CHAMPSIM_KEYS if options.champsim else KEYS
    for cache in options.caches:
        part: dict[str, Any] = {"options": [*CACHES[cache], *options.passed],
                                "sets": {}}
        for count, (table, means) in keys.items():
            part[table] = {
                name: {policy: outcome.results[cache, policy][count]
                       for policy in options.policies}
                for name, outcome in outcomes.items()}
            part[means] = means_of(part[table], options.policies)
            for title, rows in by_set(part[table]).items():
                part["sets"].setdefault(title, {})[means] = means_of(
                    rows, options.policies)
        caches[cache] = part
    return {
        "version": 1,
        "inputs": "short" if options.short else "full",
        "checked": options.check,
        "wrong_table": options.wrong_table,
        "accesses": {name: each.accesses for name, each in outcomes.items()},
        "cache": options.caches[-1],
        **caches[options.caches[-1]],
        "caches": caches,
    }


def show(results: dict[str, Any], options: argparse.Namespace) -> None:
    if options.json:
        print(json.dumps(results, indent=2))
        return
    if options.csv:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(["cache", "program", *options.policies])
        writer.writerows([cache, name, *row.values()]
                         for cache, part in results["caches"].items()
                         for name, row in part["programs"].items())
        return
    whose = " of the leased binaries" if options.check else ""
    others = " of other programs" if options.wrong_table else ""
    print(f"Misses{whose} on the test inputs; leases are from the training "
          f"inputs{others}.")
    for cache, part in results["caches"].items():
        print(f"\n{cache} ({' '.join(part['options'])})")
        for title, rows in by_set(part["programs"]).items():
            print_table(f"program, {title}", rows, options.policies)
        if part["fetches"] != part["programs"]:
            for title, rows in by_set(part["fetches"]).items():
                print_table(f"fetches, {title}", rows, options.policies)
        for title, rows in by_set(part.get("speeds", {})).items():
            print_table(f"IPC in millionths, {title}", rows, options.policies)
