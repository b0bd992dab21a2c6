"""The kernels, and how to build and run them."""

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

HERE = Path(__file__).resolve().parent
KERNELS = sorted(path.stem for path in (HERE / "kernels").glob("*.c"))
DATASETS = ["mini", "small", "medium", "large"]
# Each load and store in the source stays one instruction.
SCALAR_FLAGS = (
    "-O2 -fno-vectorize -fno-slp-vectorize -fno-unroll-loops -fno-inline"
    " -fno-builtin"
)

Word = str | Path


class Failure(Exception):
    """Ends a script with a one-line message."""


def find_carl() -> str:
    built = HERE.parent / "build/bin/carl"
    found = os.environ.get("CARL") or (
        str(built) if built.exists() else shutil.which("carl")
    )
    if not found:
        raise Failure("carl is not built; run scripts/build")
    return found


def output(*command: Word, env: Mapping[str, str] | None = None,
           cwd: Path | None = None) -> str:
    """Runs a command, which must succeed, and gives its standard output."""
    try:
        done = subprocess.run(
            command,
            capture_output=True,
            text=True,
            cwd=cwd,
            env={**os.environ, **(env or {})},
        )
    except OSError as error:
        raise Failure(f"{command[0]}: {error.strerror}") from error
    if done.returncode:
        lines = done.stderr.splitlines()
        errors = [line for line in lines if "error" in line] or lines[-1:]
        raise Failure(
            errors[0] if errors
            else f"{command[0]} ended with status {done.returncode}"
        )
    return done.stdout


def prepare(script: str, *words: str) -> None:
    """Runs a script that installs or builds, and shows what it prints."""
    if subprocess.run([HERE.parent / script, *words],
                      stdout=sys.stderr).returncode:
        raise Failure(f"{script} failed; see its messages above")


def digest(parts: Iterable[str | Path]) -> str:
    """Sums up some words, and the contents of some files."""
    whole = hashlib.sha256()
    for part in parts:
        content = part.read_bytes() if isinstance(part, Path) else (
            part.encode())
        whole.update(hashlib.sha256(content).digest())
    return whole.hexdigest()


def choose_kernels(names: Sequence[str]) -> list[str]:
    chosen = [part for name in names for part in name.lower().split(",")]
    for name in chosen:
        if name not in KERNELS:
            raise ValueError(
                f"unknown kernel '{name}'; choose from {', '.join(KERNELS)}"
            )
    return list(dict.fromkeys(chosen)) or KERNELS


def sizes_of(program: Path, scale: Fraction = Fraction(1),
             skew: Fraction = Fraction(1)) -> list[str]:
    """A kernel's arguments, NAME=NUMBER, for its dataset at a scale. The skew
    multiplies its first dimension and divides its second."""
    sizes = []
    skews = iter([skew, 1 / skew])
    for line in output(program, "--sizes").split():
        name, number = line.split("=")
        size = int(number)
        if name != "steps":
            size = int(size * scale * next(skews, Fraction(1)))
        if not size:
            raise Failure(f"its size {line} scales to 0; give a larger scale")
        sizes.append(f"{name}={size}")
    return sizes


def assumption(sizes: Sequence[str]) -> str:
    """The option that tells static analysis a kernel's sizes."""
    return f"--assume={','.join(sizes)}"


@dataclass(frozen=True)
class Kernel:
    name: str
    dataset: str
    element: str
    flags: Sequence[str]

    def arguments(self) -> list[Word]:
        return [
            *self.flags,
            f"-DDATASET={DATASETS.index(self.dataset)}",
            f"-DREAL={self.element}",
            HERE / "kernels" / f"{self.name}.c",
        ]

    def build(self, program: Path, *extra: str) -> Path:
        output("clang-22", *self.arguments(), *extra, "-lm", "-o", program)
        return program
