"""Counts the misses of leased binaries in one run under Valgrind's lackey.

Binaries that differ only in their tables execute the same instructions at the
same addresses, provided that the table comes last in memory. So one of them is
run, and its log goes through pipes to a simulation for each table.
"""

import contextlib
import json
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from suite import Failure, digest, output

TABLE_LAST = (
    "SECTIONS { carl_leases : { *(carl_leases) }\n"
    "  carl_lease_data : { *(carl_lease_data) }\n"
    "  carl_lease_names : { *(carl_lease_names) }\n"
    "  carl_lease_checks : { *(carl_lease_checks) }\n"
    "  carl_owners : { *(carl_owners) } } INSERT AFTER .bss;\n")
# With these the log has all that carl needs to decode the libraries too.
OPTIONS = ["--tool=lackey", "--trace-mem=yes", "--basic-counts=no",
           "--vgdb=no", "--trace-redir=yes", "--vex-guest-max-insns=1"]
CHUNK = 1 << 16


def code_of(binary: Path) -> str:
    """Sums up a binary's instructions and their addresses."""
    dump = output("llvm-objdump-22", "--full-contents", "--section=.text",
                  binary)
    return digest([dump.partition("Contents of section")[2]])


def copy_log(log: int, readers: Sequence[subprocess.Popen[bytes]]) -> None:
    while chunk := os.read(log, CHUNK):
        for reader in readers:
            assert reader.stdin
            reader.stdin.write(chunk)
        # Lackey writes each line on its own, and waking for each is slow.
        if len(chunk) < CHUNK // 4:
            time.sleep(0.001)


def simulate(binary: Path, arguments: Sequence[str], launcher: Sequence[str],
             commands: Sequence[Sequence[str]]) -> list[dict[str, Any]]:
    """Runs the binary, and gives the JSON that each command makes of its log
    on standard input."""
    valgrind = shutil.which("valgrind")
    if not valgrind:
        raise Failure("--check needs valgrind; install it")
    with contextlib.ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        shutil.copy(binary, scratch / "program")
        readers = [stack.enter_context(subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE)) for command in commands]
        log, log_end = os.pipe()
        # The name and environment are fixed, as for the training run.
        run = stack.enter_context(subprocess.Popen(
            [*launcher, valgrind, *OPTIONS, f"--log-fd={log_end}",
             "./program", *arguments],
            cwd=scratch, env={"LC_ALL": "C"}, pass_fds=[log_end],
            stdout=subprocess.DEVNULL))
        os.close(log_end)
        stack.callback(os.close, log)
        try:
            copy_log(log, readers)
        except BrokenPipeError:
            run.kill()  # The reader that failed says why.
        answers = [reader.communicate() for reader in readers]
        for reader, (_, errors) in zip(readers, answers):
            if reader.returncode:
                raise Failure(errors.decode().strip() or "a simulation ended "
                              f"with status {reader.returncode}")
        if run.wait():
            raise Failure("under Valgrind the test run ended with status "
                          f"{run.returncode}")
    return [json.loads(report) for report, _ in answers]
