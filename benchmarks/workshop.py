"""Builds and traces the programs, keeping what can be used again."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from catalog import ROOT, Program
from suite import Failure, digest, output


class Stamp:
    """Says what a file was made from, so that a stale one is never used."""

    def __init__(self, product: Path, ingredients: Iterable[str | Path]):
        self.product = product
        self.path = Path(f"{product}.stamp")
        self.ingredients = digest(ingredients)

    def text(self) -> str:
        return digest([self.ingredients, self.product])

    def is_current(self) -> bool:
        return (self.product.exists() and self.path.exists()
                and self.path.read_text() == self.text())

    def write(self) -> None:
        self.path.write_text(self.text())


def fixed_addresses() -> list[str]:
    """What to put before a command to turn address randomization off."""
    prefix = [shutil.which("setarch") or "setarch", "--addr-no-randomize"]
    try:
        output(*prefix, "true")
    except Failure as failure:
        print("benchmarks/run: warning: addresses stay random, so the figures "
              f"will vary a little from run to run ({failure})",
              file=sys.stderr)
        return []
    return prefix


class Workshop:
    def __init__(self, carl: str, binaries: Path, traces: Path, short: bool):
        self.carl = carl
        self.binaries = binaries
        self.traces = traces
        self.short = short
        self.launcher = fixed_addresses()
        self.flags = shlex.split(output(carl, "flags", "instrument"))
        # The flags name the plugin and the runtime, after a "=" or a ",".
        words = [*self.flags, *shlex.split(output(carl, "flags", "link"))]
        named = (Path(word.removeprefix("-Wl,").split("=", 1)[-1])
                 for word in words)
        self.toolchain = digest([*filter(Path.is_file, named),
                                 output("clang++-22", "--version")])

    def build(self, program: Program) -> Path:
        """Gives the instrumented binary."""
        binary = self.binaries / f"{program.name}.instrumented"
        return self.compile(program, binary, self.flags)

    def build_leased(self, program: Program, leases: Path,
                     script: Path) -> Path:
        """Gives the binary for a lease file, linked by a linker script."""
        flags = output(self.carl, "flags", "lease", f"--leases={leases}")
        return self.compile(program, leases.with_suffix(".leased"),
                            [*shlex.split(flags), "-T", str(script)],
                            leases, script)

    def compile(self, program: Program, binary: Path, flags: Iterable[str],
                *inputs: Path) -> Path:
        command = [*program.compile_command(), *flags]
        # Each line of the rule ends in a backslash, which is no file.
        rule = output(*program.compile_command(), "-M", cwd=ROOT).split()
        sources = filter(Path.is_file, (ROOT / word for word in rule))
        stamp = Stamp(binary, [self.toolchain, *command, *sources, *inputs])
        if not stamp.is_current():
            with tempfile.TemporaryDirectory(dir=binary.parent) as scratch:
                output(*command, "-o", Path(scratch, "new"), cwd=ROOT)
                Path(scratch, "new").replace(binary)
            stamp.write()
        return binary

    def record(self, program: Program, binary: Path, role: str) -> Path:
        """Gives the trace of one input, and leaves its profile beside it."""
        trace = self.traces / program.trace_name(role, self.short)
        arguments = program.arguments(role, self.short)
        stamp = Stamp(trace, [binary, *arguments, *self.launcher])
        if stamp.is_current():
            return trace
        # The program's name and environment lie at the top of its stack, so
        # they are the same in every run, or its variables would move.
        with tempfile.TemporaryDirectory(dir=self.traces) as scratch:
            os.symlink(binary, Path(scratch, "program"))
            done = subprocess.run(
                [*self.launcher, "./program", *arguments], cwd=scratch,
                env={"CARL_PROFILE_FILE": "profile",
                     "CARL_TRACE_FILE": "trace"},
                capture_output=True, text=True)
            # A warning from the recorder means that the trace is not whole.
            if done.returncode or done.stderr:
                cause = done.stderr.strip() or f"status {done.returncode}"
                raise Failure(f"the {role} run failed: {cause}")
            Path(scratch, "profile").replace(trace.with_suffix(".carlprof"))
            Path(scratch, "trace").replace(trace)
        stamp.write()
        return trace
