"""Figures 4, 5 and 8 of Ding et al., "CARL: Compiler Assigned Reference
Leasing"."""

from collections.abc import Sequence

import charts
from charts import Figure
from results.papers import (ORDER, Curves, Run, beside, curves, draw_curves,
                            lead, run_by_depth, thinned)
from results.part import Figures, Lab, Part
from results.uniform_lease import REFERENCES
from suite import KERNELS

# Section 5.2: where CARL's curve looks lower than OPT's, and where higher.
WINS = ["adi", "atax", "deriche", "doitgen", "gemver", "mvt", "syr2k",
        "trisolv"]
LOSSES = ["lu", "nussinov", "trmm"]
# Appendix B: on so many kernels a static profile gives the same curve.
OVERLAPS = 24
# Section 5.3: correlation's miss ratio and greatest size, in blocks, when it
# holds 3 on average. The paper gives these sizes as 64.19 KB and 0.19 KB.
AVERAGE, MISS_RATIO, MAXIMUM = 3, 0.5, 1027
# Curves overlap if no gap is a greater share of their height.
OVERLAP = 0.02
STYLES = {"lru": ("LRU", "C0-"), "opt": ("OPT", "C2-"),
          "carl-avg": ("RL-AVG", "C1-"), "static": ("RL-AVG, static", "k:"),
          "carl-max": ("RL-MAX", "C4--")}


def kernel_curves(lab: Lab, name: str, order: int) -> Curves:
    run = run_by_depth(lab, name, order)
    drawn = curves(run.record(), ["lru", "opt", "carl-avg", "carl-max"])
    drawn["static"] = curves(run.estimate(), ["carl-avg"],
                             map(int, drawn["blocks"]))["carl-avg"]
    return drawn


def least_size(drawn: Curves, curve: str, ratio: float) -> float:
    return next(size for size, own in zip(drawn["blocks"], drawn[curve])
                if own <= ratio)


def falls(drawn: Curves, curve: str) -> Curves:
    """The points at which a curve is lower than in the next smaller cache."""
    ratios = drawn[curve]
    at = [index for index, before in enumerate([1, *ratios[:-1]])
          if ratios[index] < before]
    return {"blocks": [drawn["blocks"][index] for index in at],
            "ratios": [round(ratios[index], 4) for index in at]}


def correlation(lab: Lab, order: int) -> Figures:
    lab.tell("Figure 5: correlation")
    drawn = curves(Run(lab, "correlation", order).record(),
                   ["carl-avg", "rl-99", "carl-max"],
                   range(1, order * 5 // 4 + 1))
    # The other curves round to whole misses, in over order ** 3 accesses.
    ratio = drawn["carl-avg"][AVERAGE - 1] + 0.5 / order ** 3
    return {"average": AVERAGE, "ratio": ratio,
            "usual": least_size(drawn, "rl-99", ratio),
            "maximum": least_size(drawn, "carl-max", ratio),
            "carl-avg": thinned({"blocks": drawn["blocks"],
                                 "ratios": drawn["carl-avg"]}),
            **{curve: falls(drawn, curve) for curve in ("rl-99", "carl-max")}}


def measure(lab: Lab, order: int = ORDER,
            kernels: Sequence[str] = KERNELS) -> Figures:
    drawn = lab.each("Figures 4 and 8", kernels,
                     lambda name: kernel_curves(lab, name, order))
    leads, lags = ({name: lead(each, *pair) for name, each in drawn.items()}
                   for pair in [("carl-avg", "opt"), ("opt", "carl-avg")])
    errors = [max(lead(each, "static", "carl-avg"),
                  lead(each, "carl-avg", "static")) for each in drawn.values()]
    burst = correlation(lab, order)
    return {
        "compared": {
            "overlaps": {"static": beside(
                sum(error <= OVERLAP for error in errors), OVERLAPS)},
            "correlation": {
                "ratio": beside(burst["ratio"], MISS_RATIO),
                "recounted": beside(
                    burst["ratio"] / REFERENCES["correlation"], MISS_RATIO),
                "maximum": beside(burst["maximum"], MAXIMUM)}},
        "wins": WINS, "leads": leads, "losses": LOSSES, "lags": lags,
        "static_error": max(errors), "correlation": burst,
        "curves": {name: thinned(each) for name, each in drawn.items()}}


def draw_kernels(figure: Figure, figures: Figures) -> None:
    draw_curves(figure, figures["curves"], STYLES, "Miss ratio")


def draw_correlation(figure: Figure, figures: Figures) -> None:
    figure.set_figheight(2.6)
    axes, burst = figure.subplots(), figures["correlation"]
    for curve, words, style in [("carl-avg", "RL-AVG", "C1-"),
                                ("rl-99", "RL-99%", "C0+"),
                                ("carl-max", "RL-MAX", "C4.")]:
        points = burst[curve]
        axes.semilogx(points["blocks"], points["ratios"], style, label=words)
    axes.plot(burst["maximum"], burst["ratio"], "C4.")
    axes.plot([AVERAGE, MAXIMUM], [MISS_RATIO] * 2, "ko", fillstyle="none",
              markersize=8, label="RL-AVG and RL-MAX\nin the paper")
    axes.minorticks_off()
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.set(xlabel="Blocks", ylabel="Miss ratio", ylim=(0, None))
    charts.legend(axes)


PARTS = [Part("carl-paper", measure, {"carl-paper-4": draw_kernels,
                                      "carl-paper-5": draw_correlation})]
