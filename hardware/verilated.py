"""Builds the cache with Verilator, and plays steps through it."""

import contextlib
import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from image import Image
from suite import Failure, digest, output

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILDS = ROOT / "build/hardware"
HEADERS = ["Format/HardwareFormat.h", "Support/Random.h",
           "Trace/RequestKind.h"]
# Traces have 64-bit addresses, whatever a real processor has.
WIDTHS = {"ADDRESS_BITS": 64, "PC_BITS": 64}


def design() -> list[Path]:
    """The cache's sources, with the package first."""
    return sorted((HERE / "rtl").glob("*.sv"),
                  key=lambda path: (path.stem != "carl_pkg", path))


def build(parameters: Mapping[str, int], waveform: bool = False,
          sources: Sequence[Path] = ()) -> Path:
    """Gives the bench for a cache, which is built only if it never was."""
    parameters = {**parameters, **WIDTHS}
    flags = [
        *(f"-G{name}={value}" for name, value in sorted(parameters.items())),
        *["--trace"] * waveform, "--cc", "--exe", "--build", "-O3",
        "--top-module", "carl_cache", "--x-initial", "unique",
        "-Wno-WIDTHCONCAT", "--unroll-count", "128",
        "--compiler", "clang", "-o", "bench", "-CFLAGS",
        f"-std=c++17 -I.. -DCARL_DATA_BITS={parameters['DATA_BITS']}",
        "-MAKEFLAGS", "CXX=clang++-22 LINK=clang++-22 OPT_FAST=-O2"]
    files = {path.name: path for path in
             [*(sources or design()), *sorted((HERE / "bench").glob("*"))]}
    files |= {f"carl/{name}": ROOT / "include/carl" / name for name in HEADERS}
    bench = BUILDS / digest([*flags, *files.values()])[:24]
    if bench.exists():
        return bench
    BUILDS.mkdir(parents=True, exist_ok=True)
    # Verilator's makefiles fail on a path with a space, as ROOT may have.
    with (tempfile.TemporaryDirectory() as scratch,
          tempfile.TemporaryDirectory(dir=BUILDS) as nearby):
        for name, path in files.items():
            Path(scratch, name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, Path(scratch, name))
        output("verilator", *flags, "-j", str(os.cpu_count()),
               *(name for name in files if not name.endswith(".h")),
               env={"OBJCACHE": shutil.which("ccache") or ""},
               cwd=Path(scratch))
        os.replace(shutil.copy(Path(scratch, "obj_dir/bench"), nearby), bench)
    return bench


Run = tuple[Path, Image, Mapping[str, object]]


def play(runs: Sequence[Run], steps: Iterable[bytes]) -> list[dict[str, int]]:
    """Gives the same steps to several benches, each with its image and its
    settings, and returns their counts."""
    with contextlib.ExitStack() as stack:
        benches = [stack.enter_context(subprocess.Popen(
            [bench, f"image={len(image.writes)}", f"least_pc={image.code[0]}",
             f"greatest_pc={image.code[1]}",
             *(f"{name}={value}" for name, value in settings.items())],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE)) for bench, image, settings in runs]
        pipes = [bench.stdin for bench in benches if bench.stdin]
        # A bench that stops reading says why.
        with contextlib.suppress(BrokenPipeError):
            for pipe, (_, image, _) in zip(pipes, runs):
                pipe.write(image.steps())
            for chunk in steps:
                for pipe in pipes:
                    pipe.write(chunk)
        answers = {bench: bench.communicate() for bench in benches}
    faults = [answers[bench][1].decode().strip()
              or f"the bench ended with status {bench.returncode}"
              for bench in benches if bench.returncode]
    if faults:
        raise Failure(min(faults, key=lambda text: "ends early" in text))
    return [json.loads(answers[bench][0]) for bench in benches]
