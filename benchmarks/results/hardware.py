"""The misses, cycles and size of the lease cache in hardware/."""

from catalog import CACHES, PROGRAMS, ROOT
from results.part import Figures, Lab, Part
from results.programs import run
from suite import find_carl, output

PLAYED = ["luac", "lmdb", "voronoi"]
# The hardware's prefetches always have a PC.
LOWER = [*(word for word in CACHES["eighth"] if word != "--blind-prefetches"),
         "--upper-write-backs"]
# For each, the policy and the cache.
SETTINGS = {"clam": ("prl", CACHES["32K"]),
            "compact": ("compact", CACHES["32K"]),
            "lower": ("compact", LOWER)}


def play(lab: Lab, name: str, setting: str) -> dict[str, float]:
    policy, cache = SETTINGS[setting]
    train, test = (lab.folder / PROGRAMS[name].trace_name(role, short=True)
                   for role in ("train", "test"))
    leases = lab.folder / f"{name}.hardware-{setting}.json"
    output(find_carl(), "assign", "--json", f"--policy={policy}", *cache,
           "-o", leases, train)
    result = lab.script("hardware/run", f"--leases={leases}", *cache, test)
    return {count: result[count] / result["lru"][count]
            for count in ("misses", "cycles")}


def cycles(lab: Lab) -> Figures:
    # This leaves the traces in the lab's folder.
    run(lab, *PLAYED, "--short", "--cache-size=32K", "--policy=lru,prl")
    return lab.each("Playing", PLAYED, lambda name: {
        setting: play(lab, name, setting) for setting in SETTINGS})


def closed_loop(lab: Lab) -> Figures:
    lab.tell("hardware/closed-loop")
    heading, *rows, _ = map(
        str.split, output(ROOT / "hardware/closed-loop").splitlines())
    return {row[0]: dict(zip(heading[1:4], map(int, row[1:4])))
            for row in rows}


def synthesis(lab: Lab) -> Figures:
    return {"designs": lab.script("hardware/synthesize")["designs"],
            "yosys": output("yosys", "-V").split()[1]}


PARTS = [Part("cycles", cycles), Part("closed-loop", closed_loop),
         Part("synthesis", synthesis)]
