"""What benchmarks/speed times. These parts need an idle machine."""

from results.part import Figures, Lab, Part


def rows(lab: Lab, parts: str, *names: str) -> Figures:
    """By the words that head each row, its value for each program."""
    result = lab.script("benchmarks/speed", f"--only={parts}", *names)
    figures: Figures = {}
    for row in result["rows"]:
        figures.setdefault(row["work"].strip(), {}).update(row["values"])
    return figures


def advice(lab: Lab) -> Figures:
    return {name: {"speed_up": value, "kind": work.split()[-1]}
            for work, values in rows(lab, "examples").items()
            for name, value in values.items()}


def recording(lab: Lab) -> Figures:
    return rows(lab, "profiling,tracing,sampling,live", "programs", "held-out")


def compiling(lab: Lab) -> Figures:
    return (rows(lab, "compiling,size", "programs")
            | rows(lab, "static,scaled", "kernels"))


def analysing(lab: Lab) -> Figures:
    return rows(lab, "simulating,report,estimates,sites", "programs", "wide")


PARTS = [Part(measure.__name__, measure)
         for measure in (advice, recording, compiling, analysing)]
