"""Seeded random steps for the test bench."""

import random

import rig  # noqa: F401
from image import END, END_THREAD, REQUEST, RESET, WRITE, Image, step
from verilated import build, play

# The registers, as carl_pkg.sv lists them.
SCOPE, FLUSH, DEFAULT, SHARES, TABLE, PC, LONG, CHANCE, LEASE, HINT = (
    1, 2, 4, 5, 6, 8, 9, 10, 11, 12)
CLAM = {"UNIT": 0, "ROWS": 32, "DUAL_LEASES": 16, "SCOPES": 8,
        "LEASE_BITS": 20, "PROBABILITY_BITS": 9}
ONE_SET = {"SETS": 1, "WAYS": 8, "LINE_BYTES": 64, "DATA_BITS": 64}
THREE_WAYS = {**ONE_SET, "SETS": 4, "WAYS": 3}
# A line is one word here, which a write-back fills with no fetch.
DIRECT = {"SETS": 8, "WAYS": 1, "LINE_BYTES": 4, "DATA_BITS": 32}
CACHES = [{**CLAM, **ONE_SET}, {**CLAM, **THREE_WAYS},
          {"UNIT": 2, **THREE_WAYS},
          {"UNIT": 1, "SWEEP_PERIOD": 16, **ONE_SET},
          {"UNIT": 1, "SWEEP_PERIOD": 1, **DIRECT}]


def tables(dice):
    writes = [(DEFAULT, dice.randrange(3)), (SHARES, dice.randrange(2))]
    for table in range(dice.randrange(1, 4)):
        writes += [(TABLE, table)]
        writes += [(HINT, dice.randrange(8)) for _ in range(8)]
        for pc in dice.sample(range(8), dice.randrange(8)):
            writes += [(PC, pc), (LONG, 40),
                       (CHANCE, dice.randrange(512) << 23),
                       (LEASE, dice.choice([0, 1, 5, 30]))]
    return writes + [(SCOPE, dice.randrange(5))]


def steps(dice, cache, resets):
    span = 3 * cache["SETS"] * cache["WAYS"] * cache["LINE_BYTES"]
    address = 0
    for _ in range(20000):
        chance = dice.randrange(1000)
        if chance < 4:
            yield from (step(WRITE, *write) for write in tables(dice))
        elif chance < 12:
            yield step(WRITE, SCOPE, dice.randrange(5))
        elif chance < 14:
            yield step(WRITE, FLUSH)
        elif chance < 17 and resets:
            yield step(dice.choice([RESET, END_THREAD]))
        if dice.randrange(4):
            address = dice.randrange(span) | dice.randrange(2) << 63
        kind = dice.choice([0] * 7 + [1, 2, 3])
        yield step(REQUEST, dice.randrange(8), address, kind,
                   kind == 3 or kind == 0 and dice.random() < 0.4)
    yield step(END_THREAD) + step(END)


def stress(cache, seed, sources=(), **more):
    dice = random.Random(seed)
    settings = {"latency": 1 + 3 * seed, "stalls": 25 * seed, "seed": seed,
                "lfsr": seed % 2, "writes": 1, **more}
    bench = build(cache, sources=sources)
    return play([(bench, Image(writes=tables(dice)), settings)],
                steps(dice, cache, "samples" not in more))[0]
