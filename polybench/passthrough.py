"""Hands options on to the carl commands that take them.

Each command's help says which options and policies it has, so that one added
to Carl needs no change here.
"""

import argparse
import re
from collections.abc import Sequence
from typing import Any

from suite import output

COMMANDS = ("simulate", "assign", "flags")
# Options of carl for its inputs and outputs, which a script chooses itself.
INPUTS_AND_OUTPUTS = (
    "--assume --binary --format --leases --load-address --profile --region"
    " --report --scaled --shared --static --static-output --target"
).split()
# An option's line in the help: its name, and the word for its value if any.
OPTION = re.compile(r"^  (--[\w-]+)(?: (\S+))?(?:  |$)", re.MULTILINE)
# The lines under --policy, and the policy that one of them describes.
POLICY_LINES = re.compile(r"^  --policy .*\n((?:   .*\n)*)", re.MULTILINE)
POLICY = re.compile(r"^ {26}(\S+)", re.MULTILINE)


class Keep(argparse.Action):
    """Keeps every use of an option in order, since some may be repeated."""

    def __call__(self, parser: argparse.ArgumentParser,
                 namespace: argparse.Namespace,
                 values: str | Sequence[Any] | None,
                 option_string: str | None = None) -> None:
        value = f"={values}" if isinstance(values, str) else ""
        namespace.passed = [*namespace.passed, f"{option_string}{value}"]


class Commands:
    """What the commands of one carl executable take."""

    def __init__(self, carl: str):
        helps = {name: output(carl, "help", name, "--all")
                 for name in COMMANDS}
        self.options = {name: dict(OPTION.findall(text))
                        for name, text in helps.items()}
        self.table_policies, self.simulated_policies = (
            POLICY.findall("".join(POLICY_LINES.findall(helps[name])))
            for name in ("assign", "simulate"))

    def add_to(self, parser: argparse.ArgumentParser,
               withheld: Sequence[str]) -> None:
        """Adds the options that are neither the parser's own nor withheld."""
        parser.set_defaults(passed=[])
        group = parser.add_argument_group("options that are passed to carl")
        for command, options in self.options.items():
            for name, value in options.items():
                if name in withheld:
                    continue
                arity: dict[str, Any] = (
                    {"metavar": value} if value else {"nargs": 0})
                try:
                    group.add_argument(
                        name, action=Keep, dest="passed", **arity,
                        help=f"as for carl {command}")
                except argparse.ArgumentError:
                    continue  # The parser has it already.

    def taken_by(self, command: str, words: Sequence[str]) -> list[str]:
        return [word for word in words
                if word.partition("=")[0] in self.options[command]]
