"""The misses of the real programs, which benchmarks/run counts."""

from typing import Any

import charts
from catalog import GRID, MIXES, SETS
from results.part import Figures, Lab, Part

RIVALS = "--policy=lru,ship++,mockingjay,graded,compact"
CHARTED = ["mockingjay", "prl", "graded", "compact", "opt-bypass"]
# The other tuned-on programs would take ChampSim several hours more.
IN_CHAMPSIM = ["held-out", "sparse-cg", "dijkstra", "pagerank"]


def run(lab: Lab, *words: str) -> Any:
    return lab.script("benchmarks/run", f"--keep={lab.folder}", *words)


def relative(counts: dict[str, dict[str, int]]) -> dict[str, dict[str, float]]:
    return {name: {policy: count / row["lru"] for policy, count in row.items()
                   if policy != "lru"} for name, row in counts.items()}


def summary(cache: dict[str, Any]) -> Figures:
    """Each set's means of the fetches, and each policy's worst program."""
    rows = relative(cache["fetches"]).values()
    return {**{title: each["fetch_means"]
               for title, each in cache["sets"].items()},
            "worst": {policy: max(row[policy] for row in rows)
                      for policy in next(iter(rows))}}


def main_setting(lab: Lab) -> Figures:
    result = run(lab, "--cache-size=main")
    return {"accesses": result["accesses"], "fetches": result["fetches"],
            "misses": result["programs"], "sets": result["sets"]}


def draw_main(figure: charts.Figure, figures: Figures) -> None:
    ratios = relative(figures["fetches"])
    axes = figure.subplots()
    charts.dots(axes, {name: {each: ratios[name][each] for each in CHARTED}
                       for names in SETS.values() for name in names},
                "Fetches relative to LRU")
    axes.axvline(len(SETS["held-out"]) - 0.5, color="#888888", linestyle=":")
    axes.set_title("Held out", loc="left")
    axes.set_title("Tuned on", loc="right")


def grid(lab: Lab) -> Figures:
    caches = run(lab, "held-out", "--cache-size=grid",
                 "--policy=lru,mockingjay,graded,compact")["caches"]
    return {name: summary(caches[name]) for name in GRID}


def draw_grid(figure: charts.Figure, figures: Figures) -> None:
    charts.dots(figure.subplots(), {
        name: {policy: each["held-out"][policy] for policy in each["worst"]}
        for name, each in figures.items()}, "Fetches relative to LRU")


def hard_cases(lab: Lab) -> Figures:
    mixes = [mix for mix in MIXES if mix.split("+")[0] in SETS["held-out"]]
    return {name: summary(run(lab, RIVALS, *words)) for name, words in {
        "mixes": [*mixes, "--cache-size=4M"],
        "first": ["held-out", "--cache-size=32K"],
        "wrong": ["held-out", "--cache-size=main", "--wrong-table"]}.items()}


def binaries(lab: Lab) -> Figures:
    result = run(lab, "--check")
    return {"misses": result["programs"], **summary(result)}


def champsim(lab: Lab) -> Figures:
    result = run(lab, *IN_CHAMPSIM, f"--champsim={lab.champsim}")
    return {"programs": relative(result["speeds"]),
            **{title: each["speed_means"]
               for title, each in result["sets"].items()}}


def draw_champsim(figure: charts.Figure, figures: Figures) -> None:
    charts.dots(figure.subplots(), figures["programs"],
                "Speed relative to LRU")


PARTS = [
    Part("programs", main_setting, {"programs": draw_main}),
    Part("grid", grid, {"grid": draw_grid}),
    Part("hard-cases", hard_cases),
    Part("binaries", binaries),
    Part("champsim", champsim, {"champsim": draw_champsim},
         needs_champsim=True)]
