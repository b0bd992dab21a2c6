"""Table 1 and Figure 5 of Chen et al., "Uniform Lease vs. LRU Cache: Analysis
and Evaluation"."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence

from charts import Figure
from results.papers import (ORDER, Curves, Run, beside, carl, curves,
                            draw_curves, height, label, lead, run_by_depth,
                            thinned)
from results.part import Figures, Lab, Part
from suite import KERNELS

# Table 1: the lease and the miss ratio in 256 blocks.
TABLE_1 = {
    "2mm": (905, 0.280), "3mm": (904, 0.280), "adi": (1651, 0.151),
    "atax": (5945, 0.031), "bicg": (7919, 0.031), "cholesky": (6054, 0.031),
    "correlation": (514, 0.495), "covariance": (513, 0.496),
    "deriche": (1043, 0.243), "doitgen": (6054, 0.031),
    "durbin": (6538, 0.002), "fdtd-2d": (3246, 0.077),
    "floyd-warshall": (6080, 0.041), "gemm": (905, 0.280),
    "gemver": (2157, 0.117), "gesummv": (8137, 0.000),
    "gramschmidt": (509, 0.500), "heat-3d": (4211, 0.044),
    "jacobi-1d": (4065, 0.000), "jacobi-2d": (3092, 0.081), "lu": (943, 0.247),
    "ludcmp": (474, 0.493), "mvt": (1598, 0.158), "nussinov": (943, 0.247),
    "seidel-2d": (6949, 0.036), "symm": (719, 0.349), "syr2k": (718, 0.349),
    "syrk": (7126, 0.031), "trisolv": (4093, 0.000), "trmm": (512, 0.492)}
# Section 5.5: where the uniform lease beats LRU, and the blocks at which each
# of them has dropped deriche's misses in its columns.
WINS = ["adi", "deriche", "gemver", "mvt"]
CLIFFS = {"ful": 1000, "lru": 2048}
# The paper gives no sizes. Its leases suggest these shares of the order.
SHRUNK = {"heat-3d": 4, "doitgen": 16}
# The array references in the main inner loops of PolyBench's source, over the
# accesses that are left of them once optimized. Otherwise the two are equal.
REFERENCES = {
    **dict.fromkeys(["2mm", "3mm", "cholesky", "correlation", "covariance",
                     "doitgen", "lu", "mvt", "nussinov", "trisolv", "trmm"],
                    4 / 3),
    "adi": 24 / 17, "atax": 8 / 7, "deriche": 20 / 16, "floyd-warshall": 6 / 4,
    "gemver": 14 / 12, "gramschmidt": 8 / 7, "heat-3d": 11 / 8,
    "seidel-2d": 10 / 4}


def recount(intervals: Mapping[int, int], accesses: int, blocks: int,
            references: float) -> tuple[float, float]:
    """The lease and miss ratio as the paper counts them. An access that is not
    reused neither takes room nor misses, and a lease need not be an interval.
    Each access stands for so many `references`, of which the others hit."""
    def cost(lease: int) -> int:
        return sum(min(interval, lease) * count
                   for interval, count in intervals.items())

    lease = bisect_right(range(1, max(intervals) + 1), blocks * accesses,
                         key=cost)
    misses = sum(count for interval, count in intervals.items()
                 if interval > lease)
    return lease * references, misses / accesses / references


def table_row(lab: Lab, name: str, order: int) -> Figures:
    profile = Run(lab, name, order // SHRUNK.get(name, 1)).record(traces=False)
    blocks = order // 4
    shown = carl("show", profile)
    intervals: Counter[int] = Counter()
    for site in shown["sites"]:
        intervals.update(dict(site["intervals"]))
    lease = carl("assign", profile, "--policy=ful",
                 f"--cache-blocks={blocks}")["uniform_lease"]
    row = {"carl": (lease, curves(profile, ["ful"], [blocks])["ful"][0]),
           "recounted": recount(intervals, shown["accesses"], blocks,
                                REFERENCES.get(name, 1))}
    return {f"{way}_{what}": beside(ours, paper, step)
            for way, values in row.items()
            for what, step, ours, paper
            in zip(["lease", "ratio"], [1, 0.001], values, TABLE_1[name])}


def capacity_curves(lab: Lab, name: str, order: int) -> Curves:
    drawn = curves(run_by_depth(lab, name, order).record(), ["lru", "ful"])
    # The largest cache holds every block, so LRU has only its cold misses.
    cold = drawn["lru"][-1]
    for curve in "lru", "ful":
        drawn[curve] = [max(ratio - cold, 0) for ratio in drawn[curve]]
    return drawn


def with_bound(drawn: Curves) -> Curves:
    """Adds the least that LRU's ratio could be if, as in the paper's footnote
    5, it were known only at powers of two."""
    lru = dict(zip(drawn["blocks"], drawn["lru"]))
    return {**drawn, "bound": [lru.get(1 << int(size).bit_length(), 0)
                               for size in lru]}


def cliff(drawn: Curves, curve: str, order: int) -> float:
    """The least size at which a curve is nearly as low as in a cache that
    holds four columns of a matrix."""
    points = list(zip(drawn["blocks"], drawn[curve]))
    floor = min(ratio for size, ratio in points if size <= 4 * order)
    return float(next(size for size, ratio in points
                      if ratio <= floor + height(drawn) / 10))


def measure(lab: Lab, order: int = ORDER,
            kernels: Sequence[str] = KERNELS) -> Figures:
    rows = lab.each("Table 1", kernels,
                    lambda name: table_row(lab, name, order))
    drawn = lab.each("Figure 5", kernels,
                     lambda name: capacity_curves(lab, name, order))
    return {
        "compared": {
            **{column: {name: row[column] for name, row in rows.items()}
               for column in rows[kernels[0]]},
            "cliffs": {curve: beside(cliff(drawn["deriche"], curve, order), at)
                       for curve, at in CLIFFS.items()}},
        "wins": WINS,
        "leads": {name: lead(each, "ful", "lru")
                  for name, each in drawn.items()},
        "sure_leads": {name: lead(with_bound(each), "ful", "bound")
                       for name, each in drawn.items()},
        "curves": {name: thinned(each) for name, each in drawn.items()}}


def draw_table(figure: Figure, figures: Figures) -> None:
    figure.set_figheight(4.4)
    for axes, what, words in zip(figure.subplots(2, sharex=True),
                                 ["lease", "ratio"], ["Lease", "Miss ratio"]):
        own, recounted = (figures["compared"][f"{way}_{what}"]
                          for way in ("carl", "recounted"))
        axes.plot([row["paper"] for row in own.values()], "ko", label="Paper",
                  fillstyle="none", markersize=8)
        axes.plot([row["ours"] for row in own.values()], "C0x", label="Carl")
        axes.plot([row["ours"] for row in recounted.values()], "C1.",
                  label="Carl, counted as in the paper")
        axes.set_ylabel(words)
    axes.set_xticks(range(len(own)), list(own), rotation=45, ha="right",
                    rotation_mode="anchor")
    label(figure, "", "")


def draw_figure(figure: Figure, figures: Figures) -> None:
    draw_curves(figure, figures["curves"],
                {"lru": ("LRU", "C0-"), "ful": ("Uniform lease", "C1--")},
                "Miss ratio, without cold misses")


PARTS = [Part("uniform-lease", measure, {"uniform-lease-table-1": draw_table,
                                         "uniform-lease-5": draw_figure})]
