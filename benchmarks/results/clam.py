"""Figures 2, 3 and 6 and Tables 2 and 3 of Prechtl et al., "CLAM: Compiler
Lease of Cache Memory". Carl's default cache is the paper's."""

import random
from collections.abc import Sequence
from pathlib import Path

import charts
from charts import Figure
from results.papers import Run, beside, carl, label, panels
from results.part import Figures, Lab, Part
from suite import find_carl, output

BLOCKS = 128
POOL = 8
# Table 2: the FPGA's accesses, and LRU's misses.
TABLE_2 = {
    "atax": (491454, 924), "doitgen": (8885194, 941),
    "floyd-warshall": (116868071, 364160), "2mm": (6213792, 19447),
    "3mm": (10892247, 34990), "mvt": (491302, 15331),
    "nussinov": (20051779, 335369)}
# Table 3: the best uniform lease, and the share of LRU's misses it removes.
TABLE_3 = {"2mm": (1778, 0.0392), "3mm": (1905, 0.0562),
           "mvt": (2286, 0.8515), "nussinov": (3683, 0.6028)}
# Section 4.3: by PRL's phases, the share of evictions with no vacancy. CARL is
# PRL with one phase, and its highest share is given for no particular kernel.
NO_VACANCY = {"2mm": {2: 0.095, 20: 0}, "3mm": {2: 0.233, 20: 0.002},
              "mvt": {2: 0.219, 5: 0.055, 10: 0.076, 20: 0.346},
              "nussinov": {2: 0.608, 20: 0.39}}
HIGHEST_NO_VACANCY = 0.64
PHASES = [1, 2, 5, 10, 20]
LEASES = [1, 64, 128, 192, 256, 320, 384, 448, 512, 640, 768, 1024, 1536]
VICTIMS = {"Random": ["--victim=random"],
           "Shortest lease left": ["--victim=shortest", f"--pool={POOL}"],
           "Longest lease left": ["--victim=longest", f"--pool={POOL}"]}


def simulate(trace: Path, policy: str, *options: str) -> Figures:
    return dict(carl("simulate", trace, f"--policy={policy}",
                     *options)["results"][0])


def misses_among_expired(blocks: Sequence[int], lease: int,
                         lines: int = BLOCKS) -> int:
    """A uniform lease's misses if the victim is a random expired line. Carl
    takes the first, as in the paper's section 3.1, but its appendix A says
    that short leases act as random replacement. If none has expired, the
    victim has the longest lease left of a pool."""
    dice = random.Random(1)
    ends: dict[int, int] = {}
    misses = 0
    for now, block in enumerate(blocks):
        if block not in ends:
            misses += 1
            if len(ends) == lines:
                expired = [held for held, end in ends.items() if end < now]
                del ends[dice.choice(expired) if expired else max(
                    dice.choices(list(ends), k=POOL), key=ends.__getitem__)]
        ends[block] = now + lease
    return misses


def blocks_of(trace: Path) -> list[int]:
    rows = output(find_carl(), "export", "--to=text", trace).splitlines()[1:]
    return [int(row.split(",")[1], 16) // 64 for row in rows]


def by_phases(trace: Path, phases: int, lru: int) -> Figures:
    """Also gives the no-vacancy ratios of leases that were made for a cache an
    eighth smaller, and an eighth larger."""
    def with_budget(blocks: int) -> Figures:
        leases = trace.with_suffix(".json")
        output(find_carl(), "assign", trace, "--json", "-o", leases,
               "--policy=prl", f"--phases={phases}",
               f"--cache-blocks={blocks}")
        return simulate(trace, "prl", f"--leases={leases}",
                        f"--cache-blocks={BLOCKS}")

    less, own, more = (with_budget(BLOCKS * n // 8) for n in (7, 8, 9))
    return {"misses": own["misses"] / lru, "none": own["no_vacancy_ratio"],
            "several": own["multiple_vacancy_ratio"],
            "less": less["no_vacancy_ratio"], "more": more["no_vacancy_ratio"]}


def kernel(lab: Lab, name: str, leases: Sequence[int]) -> Figures:
    trace = Run(lab, name).record()
    run = carl("simulate", trace, "--policy=lru,plru,srrip,carl,prl")
    best = simulate(trace, "best-ful", *VICTIMS["Longest lease left"])
    lru = run["results"][0]["misses"]
    row = {
        "lru": lru, "cold": run["miss_kinds"]["cold"],
        "longer": TABLE_2[name][0] / run["accesses"],
        "lease": best["uniform_lease"],
        "misses": {each["policy"]: each["misses"] / lru
                   for each in [*run["results"][1:], best]},
        "sweeps": {victim: [round(simulate(
            trace, "ful", f"--uniform-lease={lease}", *options
        )["misses"] / lru, 3) for lease in leases]
            for victim, options in VICTIMS.items()}}
    if name in TABLE_3:
        row["phases"] = {str(phases): by_phases(trace, phases, lru)
                         for phases in PHASES}
        row["imitated"] = 1 - misses_among_expired(
            blocks_of(trace), round(TABLE_3[name][0] / row["longer"])) / lru
    return row


def measure(lab: Lab, kernels: Sequence[str] = tuple(TABLE_2),
            leases: Sequence[int] = tuple(LEASES)) -> Figures:
    rows = lab.each("CLAM", kernels,
                    lambda name: kernel(lab, name, leases))
    four = {name: row for name, row in rows.items() if name in TABLE_3}
    return {"leases": leases, "kernels": rows, "compared": {
        "lru": {name: beside(row["lru"], TABLE_2[name][1])
                for name, row in rows.items()},
        "lease": {name: beside(row["lease"], TABLE_3[name][0])
                  for name, row in four.items()},
        "removed": {name: beside(1 - row["misses"]["best-ful"],
                                 TABLE_3[name][1])
                    for name, row in four.items()},
        "imitated": {name: beside(row["imitated"], TABLE_3[name][1])
                     for name, row in four.items()},
        "no_vacancy": {
            f"{name} {phases}": beside(row["phases"][str(phases)]["none"],
                                       share, 0.001)
            for name, row in four.items()
            for phases, share in NO_VACANCY[name].items()},
        "highest": {"carl": beside(
            max(row["phases"]["1"]["none"] for row in four.values()),
            HIGHEST_NO_VACANCY)}}}


def mark_paper(axes: charts.Axes, across: Sequence[float],
               upward: Sequence[float], what: str) -> None:
    axes.plot(across, upward, "ko", fillstyle="none", markersize=8,
              label=f"{what} in the paper")


def draw_policies(figure: Figure, figures: Figures) -> None:
    axes, names = figure.subplots(), list(figures["kernels"])
    charts.dots(axes, {name: figures["kernels"][name]["misses"]
                       for name in names}, "Misses relative to LRU")
    removed = figures["compared"]["removed"]
    mark_paper(axes, [names.index(name) for name in removed],
               [1 - row["paper"] for row in removed.values()], "best-ful")
    charts.legend(axes)


def draw_phases(figure: Figure, figures: Figures) -> None:
    for name, axes in panels(figure, figures["compared"]["lease"], 4,
                             2.2).items():
        bars = figures["kernels"][name]["phases"]
        places = range(len(bars))
        misses, none, several, less, more = (
            [bar[key] for bar in bars.values()]
            for key in ("misses", "none", "several", "less", "more"))
        axes.bar(places, misses, color="#dddddd", label="Misses over LRU's")
        axes.plot(several, "C2s", markersize=3, label="Several vacancies")
        axes.plot(none, "C1o", markersize=4, label="No vacancy")
        axes.vlines(places, less, more, "C1")
        mark_paper(axes, [PHASES.index(count) for count in NO_VACANCY[name]],
                   list(NO_VACANCY[name].values()), "The same")
        axes.set_xticks(places, ["CARL", *list(bars)[1:]])
    label(figure, "PRL's phases", "Share")


def draw_sweeps(figure: Figure, figures: Figures) -> None:
    for name, axes in panels(figure, figures["kernels"], 4, 1.5).items():
        row = figures["kernels"][name]
        for victim, style in zip(VICTIMS, ["-", "--", ":"]):
            axes.plot(figures["leases"], row["sweeps"][victim], style,
                      label=victim)
        if name in TABLE_3:
            lease, removed = TABLE_3[name]
            mark_paper(axes, [lease / row["longer"]], [1 - removed], "Best")
        axes.set(yscale="log", ylim=(0.1, 20), xticks=[0, 750, 1500])
        axes.minorticks_off()
        axes.set_yticks([0.1, 1, 10], ["0.1", "1", "10"])
    label(figure, "Uniform lease, in Carl's accesses", "Misses over LRU's")


PARTS = [Part("clam", measure, {"clam-2": draw_policies, "clam-3": draw_phases,
                                "clam-6": draw_sweeps})]
