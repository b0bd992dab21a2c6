"""What the papers' experiments share: kernels at the papers' sizes, and the
charts of their miss-ratio curves."""

import json
import math
import shlex
import tempfile
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import compress
from pathlib import Path
from typing import Any

from charts import Axes, Figure
from results.part import Figures, Lab
from suite import (SCALAR_FLAGS, Kernel, Word, assumption, digest, find_carl,
                   output, sizes_of)

# The sizes under "blocks", and the miss ratios under each curve's name.
Curves = dict[str, list[float]]

# The order of the papers' matrices, from which their other sizes follow.
ORDER = 1024
STEPS = 10
# Below so many blocks, a curve depends on how one statement was compiled.
LEAST_JUDGED = 16
TICKS = {10: "10", 1000: "10³", 100000: "10⁵"}
INTEGER_KERNELS = ["floyd-warshall", "nussinov"]
# How deep the loops of a kernel nest, if not three deep.
DEPTHS = {
    **dict.fromkeys(["atax", "bicg", "deriche", "durbin", "gemver", "gesummv",
                     "jacobi-1d", "mvt", "trisolv"], 2),
    **dict.fromkeys(["doitgen", "heat-3d"], 4)}


def carl(*words: Word) -> Any:
    return json.loads(output(find_carl(), *words, "--json"))


class Run:
    """A kernel at some sizes. With an `order`, that is every dimension, and a
    block has 8 elements. With none, it is the small dataset in floats."""

    def __init__(self, lab: Lab, name: str, order: int | None = None):
        self.folder = lab.folder / "papers"
        self.folder.mkdir(exist_ok=True)
        self.kernel = Kernel(name, "small", "double" if order else "float",
                             ["-g", *SCALAR_FLAGS.split()])
        line = 32 if order and name in INTEGER_KERNELS else 64
        self.options = ["--region=kernel", f"--line-size={line}"]
        self.program = self.build(f"{name}.{order}", "instrument")
        self.sizes = sizes_of(self.program)
        if order:
            self.sizes = [
                f"{size}={STEPS if size == 'steps' else order}"
                for size, _, _ in (each.partition("=") for each in self.sizes)]

    def build(self, file: str, step: str, *options: str) -> Path:
        flags = output(find_carl(), "flags", step, *self.options, *options)
        return self.kernel.build(self.folder / file, *shlex.split(flags))

    def record(self, traces: bool = True) -> Path:
        """Gives a trace or a profile, and makes none twice."""
        kind = "carltrace" if traces else "carlprof"
        stamp = digest([self.program, *self.sizes])[:12]
        kept = self.folder / f"{self.kernel.name}.{stamp}.{kind}"
        if not kept.exists():
            with tempfile.TemporaryDirectory(dir=self.folder) as scratch:
                output(self.program, *self.sizes, cwd=Path(scratch), env={
                    "CARL_PROFILE_FILE": "carlprof", "CARL_SAMPLE_RATE": "1",
                    "CARL_TRACE_FILE": "carltrace" if traces else ""})
                Path(scratch, kind).rename(kept)
        return kept

    def estimate(self) -> Path:
        """Gives a profile from static analysis."""
        profile = Path(f"{self.program}.static.carlprof")
        self.build(f"{self.program.name}.static", "lease",
                   assumption(self.sizes), f"--static-output={profile}")
        return profile


def run_by_depth(lab: Lab, name: str, order: int) -> Run:
    """The sizes of the CARL paper's section 5.1.3: each loop past the second
    divides the order by four."""
    return Run(lab, name, order // 4 ** (DEPTHS.get(name, 3) - 2))


def curves(file: Path, names: Sequence[str],
           sizes: Iterable[int] = ()) -> Curves:
    blocks = ",".join(map(str, sizes))
    points = carl("curve", file, f"--policy={','.join(names)}",
                  *([f"--blocks={blocks}"] if blocks else []))["points"]
    return {name: [point[name] for point in points]
            for name in ["blocks", *names]}


def beside(ours: float, paper: float, step: float = 0) -> Figures:
    """A figure and its published value, which was cut to a multiple of `step`.
    The page must explain each one under the key "compared" that differs."""
    return {"ours": ours, "paper": paper,
            "differs": abs(ours - paper) > paper / 10 + step}


def height(drawn: Curves) -> float:
    """LRU's miss ratio in the least cache that is judged. Gaps between
    curves are given as shares of this."""
    return drawn["lru"][drawn["blocks"].index(LEAST_JUDGED)]


def lead(drawn: Curves, name: str, rival: str) -> float:
    """How far one curve falls below another at most."""
    return max(theirs - own for size, own, theirs
               in zip(drawn["blocks"], drawn[name], drawn[rival])
               if size >= LEAST_JUDGED) / height(drawn)


def thinned(drawn: Curves) -> Curves:
    """Keeps three digits, at the last size and at two in each doubling."""
    sizes = drawn["blocks"]
    kept = [size == sizes[-1] or int(size) // (int(size) & -int(size)) <= 3
            for size in sizes]
    return {name: [value if name == "blocks" else float(f"{value:.3g}")
                   for value in compress(values, kept)]
            for name, values in drawn.items()}


def panels(figure: Figure, names: Collection[str], columns: int,
           rise: float) -> dict[str, Axes]:
    """Gives each name a small chart, `rise` inches high."""
    rows = math.ceil(len(names) / columns)
    figure.set_figheight(rows * rise + 0.6)
    every = {name: figure.add_subplot(rows, columns, place)
             for place, name in enumerate(names, 1)}
    for name, axes in every.items():
        axes.set_title(name, fontsize=8, pad=2)
        axes.tick_params(labelsize=7, pad=1)
        axes.grid(False)
    return every


def label(figure: Figure, across: str, upward: str) -> None:
    """Names the axes of all panels, and the series of any."""
    figure.supxlabel(across, fontsize=9)
    figure.supylabel(upward, fontsize=9)
    series = {name: line for axes in figure.axes
              for line, name in zip(*axes.get_legend_handles_labels())}
    figure.legend(series.values(), series, loc="upper center",
                  ncol=len(series))
    figure.get_layout_engine().set(
        rect=(0, 0, 1, 1 - 0.3 / figure.get_figheight()))


def draw_curves(figure: Figure, kernels: Mapping[str, Curves],
                styles: Mapping[str, tuple[str, str]], upward: str) -> None:
    """`styles` has each curve's label and format."""
    for name, axes in panels(figure, kernels, 6, 1.15).items():
        drawn = kernels[name]
        for curve, (words, style) in styles.items():
            axes.semilogx(drawn["blocks"], drawn[curve], style, label=words,
                          linewidth=1)
        ticks = [size for size in TICKS if size < drawn["blocks"][-1]]
        top = float(f"{height(drawn):.2g}")
        axes.minorticks_off()
        axes.set_xticks(ticks, [TICKS[size] for size in ticks])
        axes.set_yticks([0, top], ["0", str(top)])
        axes.set_ylim(0, 1.2 * top)
    label(figure, "Blocks", upward)
