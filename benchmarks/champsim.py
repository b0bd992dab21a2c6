"""Runs the whole trace of a leased binary through builds of ChampSim."""

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from suite import Failure, find_carl, output


def export(binary: Path, arguments: Sequence[str], trace: Path) -> None:
    # The name and environment are fixed, as for the training run.
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copy(binary, Path(scratch, "program"))
        valgrind = Path(shutil.which("valgrind") or os.devnull)
        done = subprocess.run(
            [find_carl(), "export", "--to=champsim", "-o", trace, "--",
             "./program", *arguments],
            cwd=scratch, env={"LC_ALL": "C", "PATH": str(valgrind.parent)},
            capture_output=True, text=True)
    if done.returncode:
        raise Failure(done.stderr.strip())


def simulate(simulator: Path, trace: Path,
             leased: Path | None) -> dict[str, Any]:
    """Gives the counts of the last level, in the form of carl simulate. The
    speed is in instructions for each million cycles."""
    with tempfile.TemporaryDirectory() as scratch:
        table, figures = Path(scratch, "table"), Path(scratch, "figures")
        if leased:
            output(find_carl(), "export", "--to=champsim-table", "-o", table,
                   leased)
        output(simulator, f"--json={figures}", trace,
               env={"CARL_TABLES": str(table)})
        counts = json.loads(figures.read_text())[0]["roi"]
    core = counts["cores"][0]

    def missed(*kinds: str) -> int:
        return sum(counts["LLC"][kind]["miss"][0] for kind in kinds)

    return {"accesses": core["instructions"], "results": [{
        "misses": missed("LOAD", "RFO"),
        "fetches": missed("LOAD", "RFO", "PREFETCH", "TRANSLATION"),
        "speed": 10**6 * core["instructions"] // core["cycles"]}]}
