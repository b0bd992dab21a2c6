"""Keeps each part's figures in a file, and writes the results page, its charts
and the README's headline figures from those files alone."""

import json
import re
import statistics
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2

import charts
from results.part import Figures, Part
from suite import Failure

VERSION = 1
TEMPLATES = Path(__file__).resolve().parent / "page"
HEADLINES = re.compile(r"(<!-- benchmarks/reproduce writes from here -->\n).*"
                       r"(<!-- to here -->\n)", re.DOTALL)


def replace(path: Path, text: str) -> None:
    new = path.with_name(f".{path.name}.new")
    try:
        new.write_text(text)
        new.replace(path)
    finally:
        new.unlink(missing_ok=True)


def file_of(part: Part, root: Path) -> Path:
    return root / f"docs/results/{part.name}.json"


def keep(part: Part, root: Path, figures: Figures, **source: object) -> None:
    """`source` says how the figures came about."""
    kept = json.loads(
        json.dumps({"version": VERSION, **source, "figures": figures}),
        parse_float=lambda text: float(f"{float(text):.6g}"))
    # A list or an object of plain values takes one line.
    replace(file_of(part, root), re.sub(
        r"[\[{]\n[^][{}]*[]}]",
        lambda flat: re.sub(r"\n *", " ", flat[0]),
        json.dumps(kept, indent=1)) + "\n")


def load(part: Part, root: Path) -> dict[str, Any]:
    path = file_of(part, root)
    try:
        kept: dict[str, Any] = json.loads(path.read_bytes())
        if kept["version"] != VERSION:
            raise ValueError(f"version {kept['version']} is not known")
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise Failure(f"{path}: has no figures ({error}); measure the part "
                      f"{part.name} again") from error
    return kept


def fail(message: str) -> None:
    """Lets a template refuse figures that its words do not fit."""
    raise jinja2.TemplateError(message)


def environment() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES), trim_blocks=True,
        undefined=jinja2.StrictUndefined, keep_trailing_newline=True)
    templates.globals["fail"] = fail
    templates.filters.update(
        ratio=lambda value, digits=3: f"{value:.{digits}f}",
        commas=lambda value: f"{value:,.0f}",
        percent=lambda value, digits=0: f"{value:.{digits}%}",
        # To two significant digits, for times.
        rough=lambda value: f"{float(f'{value:.2g}'):,g}",
        mean=statistics.geometric_mean)
    return templates


def write(parts: Sequence[Part], root: Path) -> None:
    """Changes no file unless all of them can be made."""
    kept = {part.name: load(part, root) for part in parts}
    names = {name.replace("-", "_"): each["figures"]
             for name, each in kept.items()}
    try:
        page, headlines = (
            environment().get_template(name).render(names, parts=kept)
            for name in ("results.md", "readme.md"))
    except jinja2.TemplateError as error:
        raise Failure(f"{TEMPLATES}: does not fit the figures: {error}"
                      ) from error
    readme, found = HEADLINES.subn(
        lambda marks: marks[1] + headlines + marks[2],
        (root / "README.md").read_text())
    if not found:
        raise Failure(f"{root / 'README.md'}: lacks the two comments between "
                      "which its figures go; restore them")
    files = {"README.md": readme, "docs/results.md": page}
    for part in parts:
        for name, draw in part.charts.items():
            files[f"docs/results/{name}.svg"] = charts.svg(
                lambda figure: draw(figure, kept[part.name]["figures"]))
    for name, text in files.items():
        replace(root / name, text)
