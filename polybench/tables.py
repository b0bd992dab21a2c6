"""Tables of misses, with a row for each program and a column for each
policy."""

import json
import statistics
import tempfile
from pathlib import Path
from typing import Any

from suite import find_carl, output

Misses = dict[str, dict[str, int]]


def means_of(misses: Misses, policies: list[str]) -> dict[str, float]:
    """The geometric mean of each policy's misses relative to LRU's. Behind a
    prefetcher there may be none, which counts as one."""
    if "lru" not in policies:
        return {}
    return {
        policy: statistics.geometric_mean(
            max(row[policy], 1) / row["lru"] for row in misses.values()
        )
        for policy in policies
    }


def print_table(heading: str, misses: Misses, policies: list[str]) -> None:
    means = means_of(misses, policies)
    rows = [[heading, *policies]]
    for name, row in misses.items():
        rows.append([name] + [
            f"{row[policy]:,}"
            + (f" ({row[policy] / row['lru']:.3f})" if means else "")
            for policy in policies
        ])
    if means:
        rows.append(["geometric mean"]
                    + [f"({mean:.3f})" for mean in means.values()])
    print_rows(rows)


def print_rows(rows: list[list[str]]) -> None:
    """Aligns the first column to the left, and the others to the right."""
    first, *widths = (max(map(len, column)) for column in zip(*rows))
    for name, *cells in rows:
        print(name.ljust(first), *map(str.rjust, cells, widths), sep="  ")


def write_chart(results: dict[str, Any], page: str) -> None:
    """Draws what a script prints with --json."""
    with tempfile.TemporaryDirectory() as scratch:
        document = Path(scratch, "results.json")
        document.write_text(json.dumps(results))
        output(find_carl(), "report", "--suite", document, f"--output={page}")
