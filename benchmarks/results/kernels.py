"""The misses of the kernels, and of leases that follow a program's sizes."""

import json

import charts
from catalog import CACHES, PROGRAMS, ROOT
from results.part import Figures, Lab, Part
from results.programs import relative
from suite import find_carl, output

POLICIES = "lru,carl,prl,static,shel,cshel,graded,opt"
SEARCHES = "best-ful,tuned,best"
CHARTED = ["carl", "prl", "best", "opt"]
SETTINGS = {
    "scalar": [f"--policy={POLICIES},{SEARCHES}"],
    "vectorized": [f"--policy={POLICIES}", "--cflags=-O2"],
    "ways": [f"--policy={POLICIES}", "--ways=8"],
    "larger": [f"--policy={POLICIES}", "--cache-size=32K"]}
# These have functions that scaled leases can follow.
SCALED = ["dense-lu", "sparse-cg"]


def kernels(lab: Lab) -> Figures:
    results = {name: lab.script("polybench/run", *words)
               for name, words in SETTINGS.items()}
    return {"misses": results["scalar"]["kernels"],
            **{name: each["geometric_means"]
               for name, each in results.items()}}


def draw_kernels(figure: charts.Figure, figures: Figures) -> None:
    charts.dots(figure.subplots(), {
        name: {policy: row[policy] for policy in CHARTED}
        for name, row in relative(figures["misses"]).items()},
        "Misses relative to LRU")


def scaled_program(lab: Lab, name: str) -> float:
    lab.tell(f"scaled leases for {name}")
    program = PROGRAMS[name]
    results = json.loads(output(
        find_carl(), "run", "--scaled", "--trace", "--json", *CACHES["32K"],
        "-o", lab.folder / f"{name}.scaled",
        *(f"--arg={word}" for word in program.arguments("test", short=True)),
        "--", *program.compile_command()[1:], cwd=ROOT))["results"]
    scaled, = (each["misses"] for each in results if each.get("scaled"))
    lru, = (each["misses"] for each in results if each["policy"] == "lru")
    return float(scaled / lru)


def scales(lab: Lab) -> Figures:
    return {"programs": {name: scaled_program(lab, name) for name in SCALED},
            "lines": lab.script("polybench/scales", "--cflags=-O2")["lines"]}


PARTS = [
    Part("kernels", kernels, {"kernels": draw_kernels}),
    Part("scales", scales, {"scales": lambda figure, figures: charts.by_scale(
        figure, figures["lines"])})]
