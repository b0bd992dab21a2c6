"""What a part is, and what it measures with."""

import json
import os
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from catalog import ROOT
from charts import Figure
from suite import Failure, Word

# Plain data, which JSON can hold.
Figures = dict[str, Any]
Row = TypeVar("Row")


@dataclass(frozen=True)
class Lab:
    # For binaries and traces. All parts share it, so few are made twice.
    folder: Path
    champsim: Path | None = None

    def tell(self, step: str) -> None:
        print(f"  {step}", file=sys.stderr, flush=True)

    def each(self, step: str, names: Iterable[str],
             measure: Callable[[str], Row]) -> dict[str, Row]:
        """Measures as many at once as there are cores."""
        def one(name: str) -> tuple[str, Row]:
            self.tell(f"{step}: {name}")
            try:
                return name, measure(name)
            except Failure as failure:
                raise Failure(f"{name}: {failure}") from failure

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return dict(pool.map(one, names))

    def script(self, name: str, *words: Word) -> Any:
        """Runs one of the project's scripts, and gives its JSON."""
        self.tell(shlex.join([name, *map(str, words)]))
        done = subprocess.run([ROOT / name, "--json", *words], cwd=ROOT,
                              stdout=subprocess.PIPE)
        if done.returncode:
            raise Failure(f"{name} failed; see its messages above")
        return json.loads(done.stdout)


@dataclass(frozen=True)
class Part:
    # The page's templates know its figures by this name, with _ for -.
    name: str
    measure: Callable[[Lab], Figures]
    # By the name of its file, what draws each chart from the figures.
    charts: Mapping[str, Callable[[Figure, Figures], None]] = field(
        default_factory=dict)
    needs_champsim: bool = False
