"""Reads an image, which include/carl/Format/HardwareFormat.h defines."""

import re
import struct
from collections.abc import Iterable
from dataclasses import dataclass, field

from suite import Failure

VERSION = 1
UNITS = ["clam", "compact", "lru"]
REQUEST, WRITE, END_THREAD, RESET, END = range(5)
REG_SCOPE, REG_TABLE, REG_LEASE = 1, 6, 11
# The least and the greatest value of each parameter that an image may give.
RANGES = {
    "UNIT": (0, 2), "SETS": (1, 2**20), "WAYS": (1, 1024),
    "LINE_BYTES": (1, 512), "SWEEP_PERIOD": (1, 2048), "ROWS": (1, 2**14),
    "DUAL_LEASES": (1, 2**14), "SCOPES": (1, 256), "LEASE_BITS": (1, 32),
    "PC_BITS": (1, 64), "PROBABILITY_BITS": (1, 32),
}
GEOMETRY = ["SETS", "WAYS", "LINE_BYTES"]


def step(action: int, first: int = 0, second: int = 0, kind: int = 0,
         is_write: bool = False) -> bytes:
    return struct.pack("<QQBB?xx", first, second, action, kind, is_write)


@dataclass
class Image:
    parameters: dict[str, int] = field(default_factory=dict)
    writes: list[tuple[int, int]] = field(default_factory=list)
    # Where its PCs come from.
    pcs: str = ""
    code: tuple[int, int] = (0, 2**64 - 1)
    # The options of carl that put its upper levels in front.
    upper: list[str] = field(default_factory=list)

    def steps(self) -> bytes:
        return b"".join(step(WRITE, *write) for write in self.writes)

    def has_rows(self) -> bool:
        return any(register == REG_LEASE for register, _ in self.writes)

    def has_scopes(self) -> bool:
        """Whether its tables differ."""
        tables: list[list[tuple[int, int]]] = []
        for register, value in self.writes:
            if register == REG_TABLE:
                tables.append([])
            elif tables and register != REG_SCOPE:
                tables[-1].append((register, value))
        return any(table != tables[0] for table in tables)

    def unit(self) -> str:
        return UNITS[self.parameters["UNIT"]]

    def options(self) -> list[str]:
        """Those that make carl simulate a cache of this shape."""
        sets, ways, line = (self.parameters[name] for name in GEOMETRY)
        return [f"--cache-blocks={sets * ways}", f"--ways={ways}",
                f"--line-size={line}", *self.upper]


def read_image(name: str, lines: Iterable[str]) -> Image:
    """Takes no line after the image's last."""
    again = "write it with 'carl export --to hardware'"
    rows = ((number, words) for number, line in enumerate(lines, 1)
            if (words := line.lower().replace("//", "// ").split()))
    _, first = next(rows, (0, []))
    if first[:2] != ["//", "carl-hardware-image"]:
        raise Failure(f"{name}: is not an image; {again}")
    if first[2:] != [str(VERSION)]:
        raise Failure(f"{name}: is not of version {VERSION}; upgrade Carl")
    image = Image()
    for number, words in rows:
        match words:
            case ["//", "end"] if {"UNIT", *GEOMETRY} <= set(image.parameters):
                return image
            case ["//", "pcs", source]:
                image.pcs = source
            case ["//", "code", low, high] if re.fullmatch(
                    "([0-9a-f]{1,16} ){2}", f"{low} {high} "):
                image.code = int(low, 16), int(high, 16)
            case ["//", "upper", level]:
                image.upper.append(f"--upper={level}")
            case ["//", "upper-write-backs"]:
                image.upper.append("--upper-write-backs")
            case ["//", "parameter", key, *value]:
                least, most = RANGES.get(key.upper(), (1, 0))
                if key == "dual_leases":
                    most = image.parameters.get("ROWS", most)
                text = " ".join(value)
                if not (re.fullmatch("[0-9]{1,9}", text)
                        and least <= int(text) <= most):
                    raise Failure(f"{name}:{number}: the cache cannot have "
                                  f"this parameter; {again}")
                image.parameters[key.upper()] = int(text)
            case ["//", *_]:
                pass
            case [word] | [word, "//", *_] if re.fullmatch(
                    "[01][0-9a-f]_[0-9a-f]{8}", word):
                image.writes.append((int(word[:2], 16), int(word[3:], 16)))
            case _:
                raise Failure(f"{name}:{number}: is not a register and its "
                              "value, as in 04_00000001")
    raise Failure(f"{name}: is cut short; {again}")
