"""Draws the charts of the docs. The same figures give the same file."""

import io
from collections.abc import Callable, Mapping
from typing import Any

import matplotlib
import matplotlib.figure

# Matplotlib's own classes, for which Debian has no types.
Figure = Any
Axes = Any

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9",
           "#555555"]
STYLE: Any = {
    "axes.axisbelow": True, "axes.grid": True, "axes.spines.right": False,
    "axes.prop_cycle": matplotlib.cycler(color=COLOURS),
    "axes.spines.top": False, "font.size": 9, "grid.color": "#e5e5e5",
    "legend.frameon": False, "svg.fonttype": "none", "svg.hashsalt": "carl"}


def svg(draw: Callable[[Figure], None]) -> str:
    """`draw` adds axes to an empty figure, whose size it may change."""
    with matplotlib.rc_context(STYLE):
        figure = matplotlib.figure.Figure((8.5, 3.2), layout="constrained")
        draw(figure)
        text = io.StringIO()
        figure.savefig(text, format="svg", metadata=dict.fromkeys(
            ["Creator", "Date", "Format", "Type"]))
    return text.getvalue()


def legend(axes: Axes) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def dots(axes: Axes, rows: Mapping[str, Mapping[str, float]],
         label: str) -> None:
    """Gives each row a column of dots, one for each of its ratios."""
    for series, marker in zip(next(iter(rows.values())), "osD^vP_"):
        axes.plot([row[series] for row in rows.values()], marker, label=series,
                  markersize=5, alpha=0.85)
    axes.axhline(1, color="#888888", linewidth=0.8)
    axes.set_xticks(range(len(rows)), list(rows), rotation=45, ha="right",
                    rotation_mode="anchor")
    axes.set_ylabel(label)
    legend(axes)


def by_scale(figure: Figure,
             lines: Mapping[str, Mapping[str, Mapping[str, float]]]) -> None:
    """Draws the lines that polybench/scales prints with --json."""
    axes = figure.subplots()
    axes.set_xscale("log")
    axes.minorticks_off()
    for label, line in lines.items():
        scales = list(map(float, line))
        axes.plot(scales, [point["mean"] for point in line.values()], "o-",
                  label=label, markersize=3)
        axes.set_xticks(scales, list(line))
    axes.axhline(1, color="#888888", linewidth=0.8)
    axes.set(xlabel="Scale of the run", ylabel="Misses relative to LRU")
    legend(axes)
